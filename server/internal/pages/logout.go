package pages

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/oauth"
	"github.com/postern-auth/postern/server/internal/view"
)

const pathLogout = "/logout.do"

// logout is OpenID Connect's RP-initiated logout. It ends the browser's session, and no token.
func (p *Pages) logout(w http.ResponseWriter, r *http.Request) error {
	if err := web.ParseForm(r); err != nil {
		return err
	}
	if r.Method == http.MethodPost && sessionCookie.Get(r) == "" {
		// A post from another site comes without our cookie, and the GET with it.
		return view.Redirect(w, r, pathLogout+"?"+r.Form.Encode())
	}
	hint, err := p.logoutHint(r)
	if err != nil {
		return err
	}
	if another, err := p.signedInAsAnother(r, hint); err != nil {
		return err
	} else if another {
		// The home page says who is signed in, and leaves the choice to them.
		return view.Redirect(w, r, "/")
	}
	if err := p.endSession(r); err != nil {
		return err
	}
	sessionCookie.Take(w, r)

	target, err := p.logoutTarget(r, hint)
	if err != nil {
		return err
	}
	if target == "" {
		target = cmp.Or(identity.ZoneOf(r.Context()).Settings.LogoutRedirect, pathLogin)
	}
	if strings.HasPrefix(target, "/") {
		return view.Redirect(w, r, localPath(target))
	}
	return web.Redirect(w, r, target)
}

// logoutTarget returns the address that the request asks for, if it may have it.
func (p *Pages) logoutTarget(r *http.Request, hint oauth.IDTokenHint) (string, error) {
	ctx := r.Context()
	target := cmp.Or(r.Form.Get("post_logout_redirect_uri"), r.Form.Get("redirect"))
	if target == "" || localPath(target) == target {
		return target, nil
	}
	client, err := p.logoutClient(r, hint)
	if err != nil {
		return "", err
	}
	below, onSite := strings.CutPrefix(target, web.SiteOf(ctx).URL)
	onSite = onSite && (below == "" || localPath(below) == below)
	if !onSite && !oauth.MatchRedirect(slices.Concat(identity.ZoneOf(ctx).Settings.LogoutAllowlist, client.RedirectURIs), target) {
		return "", nil
	}
	if state := r.Form.Get("state"); state != "" {
		target = web.WithQuery(target, url.Values{"state": {state}})
	}
	return target, nil
}

// logoutClient returns the zero Client unless the request names one, consistently.
func (p *Pages) logoutClient(r *http.Request, hint oauth.IDTokenHint) (oauth.Client, error) {
	id := cmp.Or(r.Form.Get("client_id"), hint.ClientID)
	if r.Form.Get("id_token_hint") != "" && id != hint.ClientID {
		return oauth.Client{}, nil
	}
	client, err := p.Clients.Get(r.Context(), id)
	if errors.Is(err, identity.ErrNotFound) {
		return oauth.Client{}, nil
	}
	return client, err
}

// logoutHint returns the zero value for an id_token_hint that is absent or not ours.
func (p *Pages) logoutHint(r *http.Request) (oauth.IDTokenHint, error) {
	hint, err := p.Provider.ReadIDTokenHint(r.Context(), r.Form.Get("id_token_hint"))
	if invalid := (*identity.InvalidError)(nil); errors.As(err, &invalid) {
		return oauth.IDTokenHint{}, nil
	}
	return hint, err
}

// signedInAsAnother asks no directory, since a logout must work in an outage.
func (p *Pages) signedInAsAnother(r *http.Request, hint oauth.IDTokenHint) (bool, error) {
	if hint.UserID == "" {
		return false, nil
	}
	session, err := p.Store.Session(r.Context(), identity.Digest(sessionCookie.Get(r)))
	if errors.Is(err, identity.ErrNotFound) {
		return false, nil
	}
	return session.UserID != hint.UserID, err
}
