package connected

import (
	"errors"
	"net/http"
	"net/url"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/server/internal/view"
)

// notConnectedPage shows a problem. What the service said is left out, since anyone can write a URL.
var notConnectedPage = view.NewPage[string]("not_connected")

func (h handlers) callback(w http.ResponseWriter, r *http.Request, login identity.Login) error {
	query := r.URL.Query()
	returnTo, err := h.service.complete(r.Context(), login.User, r.PathValue("type"), query.Get("state"), query.Get("code"))
	switch {
	case errors.Is(err, errBadState):
		return notConnectedPage.Render(w, r, http.StatusGone, "This request has expired, or was answered already.")
	case errors.Is(err, errOtherUser):
		return notConnectedPage.Render(w, r, http.StatusForbidden, "This request was made for someone else, and you are signed in as "+login.User.Name+".")
	case errors.Is(err, errDeclined) && returnTo == "":
		return notConnectedPage.Render(w, r, http.StatusForbidden, "The service did not give access. You may have declined, or it may not allow what was asked for.")
	case errors.Is(err, errDeclined):
		return web.Redirect(w, r, web.WithQuery(returnTo, url.Values{"error": {"access_denied"}}))
	case err != nil:
		return err
	case returnTo == "":
		return view.Redirect(w, r, "/profile?success=connected")
	}
	return web.Redirect(w, r, returnTo)
}
