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

type confirmData struct{ Path, Code, UserName, Email string }

type emailData struct {
	Current, Email                string
	EmailProblem, PasswordProblem string
}

var (
	confirmPage = view.NewPage[confirmData]("confirm_email")
	emailPage   = view.NewPage[emailData]("change_email")
)

func renderConfirm(w http.ResponseWriter, r *http.Request, path string, link accounts.Link) error {
	return confirmPage.Render(w, r, http.StatusOK, confirmData{Path: path, Code: r.Form.Get("code"), UserName: link.User.Name, Email: link.Email})
}

func (h handlers) showConfirm(w http.ResponseWriter, r *http.Request) error {
	link, err := h.accounts.ConfirmationLink(r.Context(), r.Form.Get("code"))
	if err != nil {
		return err
	}
	return renderConfirm(w, r, accounts.PathConfirm, link)
}

func (h handlers) confirm(w http.ResponseWriter, r *http.Request) error {
	link, err := h.accounts.Confirm(r.Context(), r.Form.Get("code"))
	switch {
	case err != nil:
		return err
	case link.RedirectURI != "":
		return web.Redirect(w, r, link.RedirectURI)
	}
	return noticePage.Render(w, r, http.StatusOK, notice{Title: "Your address is confirmed", Text: "You can sign in now.", Next: "/login", NextLabel: "Sign in"})
}

func (h handlers) showEmailForm(w http.ResponseWriter, r *http.Request, login identity.Login) error {
	if err := h.accounts.CheckEmailChange(r.Context(), login.User); err != nil {
		return err
	}
	if r.Form.Has("sent") {
		return noticePage.Render(w, r, http.StatusOK, notice{
			Title: "Check your email", Text: "A link is on its way to your new address. Nothing changes until you follow it.", Next: "/profile", NextLabel: "Back to your profile",
		})
	}
	return emailPage.Render(w, r, http.StatusOK, emailData{Current: login.User.Email})
}

func (h handlers) requestEmailChange(w http.ResponseWriter, r *http.Request, login identity.Login) error {
	data := emailData{Current: login.User.Email, Email: r.PostForm.Get("email")}
	var (
		invalid *identity.InvalidError
		refusal *identity.Refusal
	)
	switch err := h.accounts.RequestEmailChange(r.Context(), login.User, r.PostForm.Get("password"), data.Email); {
	case err == nil:
		return view.Redirect(w, r, pathChangeEmail+"?sent")
	case errors.As(err, &invalid):
		data.EmailProblem = invalid.Message
	case errors.Is(err, identity.ErrBadPassword):
		data.PasswordProblem = "That is not your password."
	case errors.As(err, &refusal):
		data.PasswordProblem = pages.RefusalText(refusal)
	default:
		return err
	}
	return emailPage.Render(w, r, http.StatusUnprocessableEntity, data)
}

func (h handlers) showEmailChange(w http.ResponseWriter, r *http.Request) error {
	link, err := h.accounts.EmailChangeLink(r.Context(), r.Form.Get("code"))
	if err != nil {
		return err
	}
	return renderConfirm(w, r, accounts.PathChangeEmail, link)
}

func (h handlers) changeEmail(w http.ResponseWriter, r *http.Request) error {
	user, err := h.accounts.ChangeEmail(r.Context(), r.Form.Get("code"))
	if errors.Is(err, identity.ErrExists) {
		return noticePage.Render(w, r, http.StatusConflict, notice{
			Title: "Nothing was changed", Problem: "Another account has this address.",
			Text: "Sign in to that account, or choose a different address.", Next: pathChangeEmail, NextLabel: "Choose another address",
		})
	} else if err != nil {
		return err
	}
	return noticePage.Render(w, r, http.StatusOK, notice{
		Title: "Your address was changed", Text: "It is now " + user.Email + ". You have been signed out everywhere.", Next: "/login", NextLabel: "Sign in",
	})
}
