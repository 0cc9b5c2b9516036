package pages

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/server/internal/view"
)

// changeData is the form for a new password. It asks for the current one each
// time, so it needs no session and nothing is kept between its two requests.
type changeData struct {
	Username  string
	Origin    string
	AccountID string
	ReturnTo  string
	// Why says what brought the form up. It is Optional unless the login needs the change.
	Why      string
	Optional bool
	SkipURL  string
	Problems changeProblems
}

type changeProblems struct {
	Form, Current string
	NewPasswordProblems
}

func (p changeProblems) None() bool { return p == changeProblems{} }

var changePage = view.NewPage[changeData]("change_password", "new_password")

func renderChange(w http.ResponseWriter, r *http.Request, status int, data changeData) error {
	data.SkipURL = web.SiteOf(r.Context()).Link(data.ReturnTo)
	return changePage.Render(w, r, status, data)
}

func changeFor(login identity.Login, returnTo string) changeData {
	data := changeData{Username: cmp.Or(login.TypedName, login.User.Name), Origin: login.Origin, ReturnTo: returnTo, Optional: true}
	if login.Origin != identity.LocalOrigin {
		data.AccountID = login.User.Account.ID
	}
	return data
}

func (p *Pages) showChange(w http.ResponseWriter, r *http.Request, login identity.Login) error {
	return renderChange(w, r, http.StatusOK, changeFor(login, "/"))
}

func (p *Pages) offerChange(w http.ResponseWriter, r *http.Request, login identity.Login, returnTo string) error {
	data := changeFor(login, returnTo)
	data.Why = warningText(*login.Warning)
	return renderChange(w, r, http.StatusOK, data)
}

func (p *Pages) demandChange(w http.ResponseWriter, r *http.Request, refusal *identity.Refusal, name, returnTo string) error {
	data := changeData{Username: name, Origin: refusal.Origin, ReturnTo: returnTo, Why: "Your password was reset. Choose one of your own to continue."}
	if refusal.Reason == identity.PasswordExpired {
		data.Why = "Your password has expired. Choose a new one to continue."
	}
	return renderChange(w, r, http.StatusOK, data)
}

func (p *Pages) change(w http.ResponseWriter, r *http.Request) error {
	if err := view.CheckForm(r); err != nil {
		return err
	}
	data, err := p.postedChange(r)
	if errors.Is(err, identity.ErrNotFound) {
		return p.AskLogin(w, r, "/change_password")
	} else if err != nil {
		return err
	}
	attempt := identity.Attempt{
		Credentials: identity.Credentials{Login: data.Username, Password: r.PostForm.Get("current_password"), AccountID: data.AccountID},
		Hint:        data.Origin,
	}
	data.Problems.NewPasswordProblems, err = WithNewPassword(r, func(password string) error { return p.Chain.ChangePassword(r.Context(), attempt, password) })
	if err != nil || data.Problems.Any() {
		return showChangeFailure(w, r, data, err)
	}

	attempt.Password = r.PostForm.Get("new_password")
	login, err := p.Chain.Login(r.Context(), attempt)
	if err != nil {
		// The change stands. A replica may not know of it yet, so the person signs in by hand.
		nameCookie.Set(w, r, data.Username)
		return view.Redirect(w, r, loginPath(url.Values{"success": {"password_changed"}}, data.ReturnTo))
	}
	if err := p.StartSession(w, r, login); err != nil {
		return err
	}
	if data.ReturnTo == "/" {
		return view.Redirect(w, r, "/?success=password_changed")
	}
	return view.Redirect(w, r, data.ReturnTo)
}

// postedChange reads whose password the form is about. UAA's form names
// nobody, and means whoever is signed in.
func (p *Pages) postedChange(r *http.Request) (changeData, error) {
	form := r.PostForm
	if form.Get("origin") == "" {
		login, err := p.CurrentLogin(r)
		return changeFor(login, "/"), err
	}
	return changeData{
		Username: form.Get("username"), Origin: form.Get("origin"), AccountID: form.Get("account"),
		ReturnTo: returnTarget(r), Optional: form.Has("optional"),
	}, nil
}

func showChangeFailure(w http.ResponseWriter, r *http.Request, data changeData, failure error) error {
	var refusal *identity.Refusal
	status := http.StatusUnprocessableEntity
	switch {
	case errors.Is(failure, identity.ErrUnavailable):
		status, data.Problems.Form = http.StatusServiceUnavailable, "We could not confirm the change. Try again in a minute; if your current password then fails, the new one is in force."
	case errors.Is(failure, identity.ErrBadPassword):
		data.Problems.Current = "That is not your current password."
	case errors.As(failure, &refusal):
		data.Problems.Form = RefusalText(refusal)
	case failure != nil:
		return failure
	}
	return renderChange(w, r, status, data)
}
