package routes

import (
	"errors"
	"net/http"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/server/internal/accounts"
	"github.com/postern-auth/postern/server/internal/pages"
	"github.com/postern-auth/postern/server/internal/view"
)

type invitationData struct {
	Code, Email string
	// AskLogin is for a directory invitee, who gets AskNewPassword too if the directory demands a change.
	AskLogin, AskNewPassword bool
	UserName                 string
	Problem                  string
	Problems                 pages.NewPasswordProblems
}

var invitationPage = view.NewPage[invitationData]("invitation", "new_password")

func newInvitationData(r *http.Request, link accounts.Link) invitationData {
	return invitationData{
		Code: r.Form.Get("code"), Email: link.Email, UserName: r.PostForm.Get("username"),
		AskLogin: !link.SetsPassword(), AskNewPassword: link.SetsPassword() || r.PostForm.Has("new_password"),
	}
}

func (h handlers) showInvitation(w http.ResponseWriter, r *http.Request) error {
	link, err := h.accounts.InvitationLink(r.Context(), r.Form.Get("code"))
	if err != nil {
		return err
	}
	return invitationPage.Render(w, r, http.StatusOK, newInvitationData(r, link))
}

func (h handlers) acceptInvitation(w http.ResponseWriter, r *http.Request) error {
	link, err := h.accounts.InvitationLink(r.Context(), r.Form.Get("code"))
	if err != nil {
		return err
	}
	data := newInvitationData(r, link)
	var login identity.Login
	data.Problems, err = pages.WithNewPassword(r, func(newPassword string) (err error) {
		if link.SetsPassword() {
			login, err = h.accounts.AcceptWithPassword(r.Context(), data.Code, newPassword)
		} else {
			typed := accounts.DirectoryLogin{Name: data.UserName, Password: r.PostForm.Get("password"), NewPassword: newPassword}
			login, err = h.accounts.AcceptByLogin(r.Context(), data.Code, typed)
		}
		return err
	})
	if err != nil || data.Problems.Any() {
		return showInvitationFailure(w, r, data, err)
	}
	if err := h.browser.StartSession(w, r, login); err != nil {
		return err
	}
	if link.RedirectURI != "" {
		return web.Redirect(w, r, link.RedirectURI)
	}
	return view.Redirect(w, r, "/")
}

func showInvitationFailure(w http.ResponseWriter, r *http.Request, data invitationData, failure error) error {
	var refusal *identity.Refusal
	switch {
	case errors.Is(failure, accounts.ErrOtherPerson):
		data.AskNewPassword = false
		data.Problem = "That account does not have the invited address. Sign in with the one that does, or ask for an invitation to your own address."
	case errors.As(failure, &refusal):
		data.AskNewPassword = data.AskNewPassword || refusal.Reason.NeedsNewPassword()
		data.Problem = pages.RefusalText(refusal)
	case failure != nil:
		return failure
	}
	return invitationPage.Render(w, r, http.StatusUnprocessableEntity, data)
}
