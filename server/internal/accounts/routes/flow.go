package routes

import (
	"errors"
	"net/http"

	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/server/internal/accounts"
	"github.com/postern-auth/postern/server/internal/view"
)

// notice is a page that says how things stand and where to go next.
type notice struct {
	Title, Problem, Text string
	// Next is a path below the site.
	Next, NextLabel string
}

var noticePage = view.NewPage[notice]("notice")

// flow is what to tell someone who cannot go on.
type flow struct {
	// task ends the sentence "Ask your administrator to".
	task string
	// renewal says how to get another link.
	renewal notice
}

var (
	resetFlow      = flow{"reset your password", notice{Text: "Only the newest link works, once.", Next: pathForgot, NextLabel: "Get a new link"}}
	confirmFlow    = flow{"confirm your email address", notice{Text: "If you have confirmed your address, just sign in.", Next: pathResend, NextLabel: "Get a new link"}}
	emailFlow      = flow{"change your email address", notice{Text: "Only the newest link works, once.", Next: pathChangeEmail, NextLabel: "Get a new link"}}
	invitationFlow = flow{"invite you again", notice{Text: "If you have accepted, just sign in. If not, ask whoever invited you for a new invitation.", Next: "/login", NextLabel: "Sign in"}}
)

// page checks a posted form against forgery, and explains the errors that end a flow.
func (f flow) page(handle web.Handler) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		parse := web.ParseForm
		if r.Method == http.MethodPost {
			parse = view.CheckForm
		}
		if err := parse(r); err != nil {
			return err
		}
		return f.explain(w, r, handle(w, r))
	}
}

func (f flow) explain(w http.ResponseWriter, r *http.Request, err error) error {
	page := notice{Title: "Not available here", Text: "Ask your administrator to " + f.task + ".", Next: "/", NextLabel: "Go to the start page"}
	switch {
	case errors.Is(err, accounts.ErrBadLink):
		page = f.renewal
		page.Title, page.Problem = "This link no longer works", "It has expired, was used already, or was not copied whole."
		return noticePage.Render(w, r, http.StatusGone, page)
	case errors.Is(err, accounts.ErrNoMail):
		page.Problem = "This server is not set up to send email."
	case errors.Is(err, accounts.ErrNoSelfService):
		page.Problem = "Self-service is turned off."
	case errors.Is(err, accounts.ErrNotLocal):
		page.Problem = "Your account is managed in your organisation's directory."
	case errors.Is(err, accounts.ErrNeedsOwnLink):
		page.Title, page.Problem = "This link is not enough", "The account was given access after this link was handed out."
		page.Text = "If this server mailed you an invitation, use the link in that. If not, ask your administrator to " + f.task + "."
	default:
		return err
	}
	return noticePage.Render(w, r, http.StatusForbidden, page)
}
