package oauth

import (
	"context"
	"encoding/json"
	"net/url"

	"github.com/postern-auth/postern/identity"
)

// passwordGrant is RFC 6749 §4.3. It counts as the user's consent to every scope.
func (p *Provider) passwordGrant(ctx context.Context, flow *issuance) error {
	form := flow.request.Form
	requested := splitScopes(form.Get("scope"))
	// A request that cannot succeed should not cost the user a try.
	if err := flow.client.checkRequested(requested); err != nil {
		return err
	}
	login, err := p.login(ctx, flow)
	if err != nil {
		return err
	}
	scopes, err := flow.client.userScopes(requested, login.Standing)
	if err != nil {
		return err
	}
	p.begin(flow, GrantPassword, scopes, &login)
	return nil
}

func (p *Provider) login(ctx context.Context, flow *issuance) (identity.Login, error) {
	form := flow.request.Form
	if form.Get("passcode") != "" {
		return p.loginByPasscode(ctx, flow)
	}
	origin, _ := ParseLoginHint(form.Get("login_hint"))
	attempt := identity.Attempt{
		Credentials:    identity.Credentials{Login: form.Get("username"), Password: form.Get("password")},
		Hint:           origin,
		AllowedOrigins: flow.client.AllowedOrigins,
		Request:        flow.request,
	}
	if form.Has("username") && form.Has("password") {
		return p.chain.Login(ctx, attempt)
	}
	login, claimed, err := p.chain.LoginByRequest(ctx, attempt)
	if err == nil && !claimed {
		err = invalidRequest("The password grant needs username and password, or a passcode")
	}
	return login, err
}

// ParseLoginHint reads a login_hint. UAA's form is {"origin":"ldap"}, which its
// clients often encode twice; OpenID Connect's is the person's name.
func ParseLoginHint(hint string) (origin, login string) {
	decoded := hint
	if unescaped, err := url.QueryUnescape(hint); err == nil {
		decoded = unescaped
	}
	if decoded == "" || decoded[0] != '{' {
		return "", hint
	}
	var parsed struct {
		Origin string `json:"origin"`
	}
	if json.Unmarshal([]byte(decoded), &parsed) != nil {
		return "", ""
	}
	return parsed.Origin, ""
}
