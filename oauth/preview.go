package oauth

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"time"

	"github.com/ory/fosite/handler/openid"

	"github.com/postern-auth/postern/identity"
)

// Preview is what a client would be given for a login. Nothing is signed or stored.
type Preview struct {
	// Refusal, if not empty, says why the client would get no token.
	Refusal string
	// Requested are the scopes or patterns that were asked for, even if they are refused.
	Requested []string
	Scopes    []string
	// AccessClaims and IDClaims are JSON. IDClaims is nil if there would be no ID token.
	AccessClaims json.RawMessage
	IDClaims     json.RawMessage
}

// Preview runs the rules of the client's password or code grant on a login. The scope is as a request would spell it.
func (p *Provider) Preview(ctx context.Context, client Client, login identity.Login, scope string) (Preview, error) {
	requested := splitScopes(scope)
	scopes, err := client.userScopes(requested, login.Standing)
	if refusal := (*failure)(nil); errors.As(err, &refusal) {
		return Preview{Refusal: refusal.standard.Description, Requested: requested}, nil
	} else if err != nil {
		return Preview{}, err
	}
	flow := &issuance{DefaultSession: openid.NewDefaultSession(), request: &http.Request{}, client: caller{client, sharedSecret}, now: time.Now()}
	grantType := GrantPassword
	if !client.hasGrant(GrantPassword) && client.hasGrant(GrantAuthorizationCode) {
		grantType = GrantAuthorizationCode
	}
	p.begin(flow, grantType, scopes, &login)
	flow.accessID = newTokenID()

	preview := Preview{Requested: requested, Scopes: scopes}
	preview.AccessClaims, err = newAccessClaims(ctx, flow.accessID, flow.accessToken(ctx), client, login.User).encode(ctx)
	if err == nil && flow.wantsIDToken() {
		preview.IDClaims, err = p.idClaims(ctx, flow)
	}
	return preview, err
}
