package connected

import (
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/server/internal/pages"
	"github.com/postern-auth/postern/server/internal/view"
)

// Who may call the API.
var (
	readConfigAccess  = web.AnyOf("external.config.read")
	writeConfigAccess = web.AnyOf("external.config.write")
	listAccess        = web.AnyOf("external.list")
	linkAccess        = web.AnyOf("external.link")
	tokenAccess       = web.AnyOf("external.token")
	unlinkAccess      = web.AnyOf("external.unlink")
)

type handlers struct{ service *Service }

// Routes returns the API, and the page to which outside services send people back.
func Routes(service *Service, browser *pages.Pages) []web.Route {
	const config, account = "/external/{type}/config", "/Users/{id}/external/{type}"
	h := handlers{service}
	return []web.Route{
		{Method: http.MethodGet, Path: "/external", Access: readConfigAccess, Handle: h.listConfigs},
		{Method: http.MethodGet, Path: config, Access: readConfigAccess, Handle: h.getConfig},
		{Method: http.MethodPut, Path: config, Access: writeConfigAccess, Handle: h.putConfig},
		{Method: http.MethodDelete, Path: config, Access: writeConfigAccess, Handle: h.deleteConfig},
		{Method: http.MethodGet, Path: "/Users/{id}/external", Access: listAccess, Handle: h.list},
		{Method: http.MethodPost, Path: account, Access: linkAccess, Handle: h.link},
		{Method: http.MethodGet, Path: account, Access: tokenAccess, Handle: h.token},
		{Method: http.MethodDelete, Path: account, Access: unlinkAccess, Handle: h.unlink},
		{Method: http.MethodGet, Path: "/external/{type}/callback", Handle: browser.SignedIn(h.callback), Fail: view.WriteError},
	}
}

type configReply struct {
	identity.ConnectedService
	// RedirectURI is what to register at the service.
	RedirectURI string `json:"redirect_uri"`
}

func newConfigReply(r *http.Request, service identity.ConnectedService) configReply {
	return configReply{ConnectedService: service, RedirectURI: callbackURL(r.Context(), service.Type)}
}

func (h handlers) listConfigs(w http.ResponseWriter, r *http.Request) error {
	services, err := h.service.Services(r.Context())
	if err != nil {
		return err
	}
	replies := make([]configReply, len(services))
	for i, service := range services {
		replies[i] = newConfigReply(r, service)
	}
	return web.WriteJSON(w, http.StatusOK, replies)
}

func (h handlers) getConfig(w http.ResponseWriter, r *http.Request) error {
	service, err := h.service.Settings(r.Context(), r.PathValue("type"))
	if err != nil {
		return err
	}
	return web.WriteJSON(w, http.StatusOK, newConfigReply(r, service))
}

func (h handlers) putConfig(w http.ResponseWriter, r *http.Request) error {
	var body struct {
		identity.ConnectedService
		Secret *string `json:"client_secret"`
	}
	if err := web.ReadJSON(r, &body); err != nil {
		return err
	}
	if body.Type = r.PathValue("type"); body.Secret != nil {
		body.ClientSecret = *body.Secret
	}
	service, err := h.service.Configure(r.Context(), body.ConnectedService, body.Secret == nil)
	if err != nil {
		return err
	}
	return web.WriteJSON(w, http.StatusOK, newConfigReply(r, service))
}

func (h handlers) deleteConfig(w http.ResponseWriter, r *http.Request) error {
	return noContent(w, h.service.Remove(r.Context(), r.PathValue("type")))
}

func (h handlers) list(w http.ResponseWriter, r *http.Request) error {
	statuses, err := h.service.Statuses(r.Context(), r.PathValue("id"))
	if err != nil {
		return err
	}
	return web.WriteJSON(w, http.StatusOK, slices.DeleteFunc(statuses, func(status Status) bool { return status.Connected.IsZero() }))
}

func (h handlers) link(w http.ResponseWriter, r *http.Request) error {
	if err := web.ParseForm(r); err != nil {
		return err
	}
	address, err := h.service.Begin(r.Context(), r.PathValue("id"), r.PathValue("type"), r.Form.Get("redirect_uri"))
	if err != nil {
		return err
	}
	return web.WriteJSON(w, http.StatusOK, struct {
		URL string `json:"authorization_url"`
	}{address})
}

type tokenReply struct {
	AccessToken string `json:"access_token"`
	Type        string `json:"token_type"`
	ExpiresIn   *int   `json:"expires_in,omitempty"`
	Scope       string `json:"scope"`
}

func (h handlers) token(w http.ResponseWriter, r *http.Request) error {
	token, err := h.service.Token(r.Context(), r.PathValue("id"), r.PathValue("type"))
	if err != nil {
		return err
	}
	reply := tokenReply{AccessToken: token.Value, Type: token.Type, Scope: strings.Join(token.Scopes, " ")}
	if !token.Expires.IsZero() {
		reply.ExpiresIn = new(max(0, int(time.Until(token.Expires).Seconds())))
	}
	return web.WriteJSON(w, http.StatusOK, reply)
}

func (h handlers) unlink(w http.ResponseWriter, r *http.Request) error {
	return noContent(w, h.service.Disconnect(r.Context(), r.PathValue("id"), r.PathValue("type")))
}

func noContent(w http.ResponseWriter, err error) error {
	if err == nil {
		w.WriteHeader(http.StatusNoContent)
	}
	return err
}
