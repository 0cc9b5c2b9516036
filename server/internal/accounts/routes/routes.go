// Package routes serves the pages and the API of package accounts. A link's GET
// only shows a form, because mail scanners follow links; the POST does the work.
package routes

import (
	"net/http"

	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/server/internal/accounts"
	"github.com/postern-auth/postern/server/internal/pages"
	"github.com/postern-auth/postern/server/internal/view"
)

const (
	pathForgot      = "/forgot_password"
	pathResend      = "/resend_verification"
	pathChangeEmail = "/change_email"
)

type handlers struct {
	accounts *accounts.Service
	browser  *pages.Pages
}

// New returns the routes.
func New(service *accounts.Service, browser *pages.Pages) []web.Route {
	const get, post = http.MethodGet, http.MethodPost
	h := handlers{accounts: service, browser: browser}
	forgot, resend := h.forgotForm(), h.resendForm()
	return append(h.api(), web.FailingWith(view.WriteError,
		web.Route{Method: get, Path: pathForgot, Handle: resetFlow.page(forgot.show)},
		web.Route{Method: post, Path: pathForgot + ".do", Handle: resetFlow.page(forgot.submit)},
		web.Route{Method: get, Path: accounts.PathReset, Handle: resetFlow.page(h.showReset)},
		web.Route{Method: post, Path: accounts.PathReset + ".do", Handle: resetFlow.page(h.reset)},

		web.Route{Method: get, Path: pathResend, Handle: confirmFlow.page(resend.show)},
		web.Route{Method: post, Path: pathResend + ".do", Handle: confirmFlow.page(resend.submit)},
		web.Route{Method: get, Path: accounts.PathConfirm, Handle: confirmFlow.page(h.showConfirm)},
		web.Route{Method: post, Path: accounts.PathConfirm + ".do", Handle: confirmFlow.page(h.confirm)},

		web.Route{Method: get, Path: pathChangeEmail, Handle: emailFlow.page(browser.SignedIn(h.showEmailForm))},
		web.Route{Method: post, Path: pathChangeEmail + ".do", Handle: emailFlow.page(browser.SignedIn(h.requestEmailChange)), TakesPasswords: true},
		web.Route{Method: get, Path: accounts.PathChangeEmail, Handle: emailFlow.page(h.showEmailChange)},
		web.Route{Method: post, Path: accounts.PathChangeEmail + ".do", Handle: emailFlow.page(h.changeEmail)},

		web.Route{Method: get, Path: accounts.PathInvitation, Handle: invitationFlow.page(h.showInvitation)},
		web.Route{Method: post, Path: accounts.PathInvitation + ".do", Handle: invitationFlow.page(h.acceptInvitation), TakesPasswords: true},
	)...)
}
