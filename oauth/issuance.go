package oauth

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/ory/fosite"
	"github.com/ory/fosite/handler/openid"

	"github.com/postern-auth/postern/identity"
)

// issuance is the state of one request to the token or authorization endpoint.
// It is fosite's session, and travels in the context to our strategy and storage.
type issuance struct {
	*openid.DefaultSession
	request *http.Request
	client  caller
	// key signs every token of the request, so that at_hash fits the ID token's algorithm.
	key Key
	now time.Time
	// redirectURI is where an authorization request returns to, and
	// sentRedirectURI the same or empty if the request named none.
	redirectURI     string
	sentRedirectURI string

	grant Grant
	user  identity.User
	// opaque and revocable say what kind of access token is wanted, and accessID names it.
	opaque    bool
	revocable bool
	accessID  string

	// What the flow has read, and what it wants written.
	redeemed  *Code
	refreshed *Token
	passcode  string
	newCode   *Code
	newTokens []Token
}

type issuanceKey struct{}

func (p *Provider) newIssuance(r *http.Request, client caller) (context.Context, *issuance, error) {
	ctx := actingFor(r.Context(), client.ID)
	key, err := p.keys.active(ctx)
	if err != nil {
		return nil, nil, err
	}
	flow := &issuance{
		DefaultSession: openid.NewDefaultSession(), request: r, client: client, key: key, now: time.Now(),
		opaque:    r.Form.Get("token_format") == "opaque",
		revocable: identity.ZoneOf(ctx).Settings.Tokens.Revocable,
	}
	flow.IDTokenHeaders().Add("alg", key.Algorithm)
	return context.WithValue(ctx, issuanceKey{}, flow), flow, nil
}

// issuanceOf panics outside a flow, where fosite is never called.
func issuanceOf(ctx context.Context) *issuance {
	return ctx.Value(issuanceKey{}).(*issuance) //nolint:forcetypeassert // See above.
}

// begin starts a new grant for the scopes, to a user if login is not nil.
func (p *Provider) begin(flow *issuance, grantType string, scopes []string, login *identity.Login) {
	form := flow.request.Form
	flow.grant = Grant{
		ID: newTokenID(), Type: grantType, ClientID: flow.client.ID, Scopes: scopes, Audience: audience(flow.client.ID, scopes),
		ClientAuthMethod: flow.client.proof.claim(), Attributes: requestedAttributes(form),
	}
	if login != nil {
		flow.user = login.User
		flow.grant.UserID, flow.grant.Origin, flow.grant.Nonce = login.User.ID, login.Origin, form.Get("nonce")
		if !login.At.IsZero() {
			flow.grant.AuthTime = login.At.Unix()
		}
		flow.IDTokenClaims().Subject = login.User.ID
	}
	flow.grant.RevSig = p.revSig(flow.client.Client, flow.user)
}

// requestedAttributes reads UAA's authorities={"az_attr":{...}}. As there, any other value is ignored.
func requestedAttributes(form url.Values) map[string]string {
	var parameter struct {
		Attributes map[string]string `json:"az_attr"`
	}
	if text := form.Get("authorities"); text == "" || json.Unmarshal([]byte(text), &parameter) != nil {
		return nil
	}
	return parameter.Attributes
}

func (i *issuance) tellScopes(request fosite.Requester) {
	for _, scope := range i.grant.Scopes {
		request.GrantScope(scope)
	}
}

// accessToken describes the flow's access token, all but its ID.
func (i *issuance) accessToken(ctx context.Context) Token {
	lifetime, _ := i.client.lifetimes(identity.ZoneOf(ctx).Settings.Tokens)
	issued := i.now.Truncate(time.Second)
	return Token{Opaque: i.opaque, Grant: i.grant, Issued: issued, Expires: issued.Add(lifetime)}
}

// refreshToken describes the flow's new refresh token, if it gets one.
func (i *issuance) refreshToken(ctx context.Context) (Token, bool) {
	policy := identity.ZoneOf(ctx).Settings.Tokens
	_, lifetime := i.client.lifetimes(policy)
	issued := i.now.Truncate(time.Second)
	token := Token{Refresh: true, Opaque: i.opaque || !policy.RefreshAsJWT, Grant: i.grant, Issued: issued, Expires: issued.Add(lifetime)}
	if i.refreshed != nil {
		// Rotation changes neither the scopes nor the end.
		token.Grant, token.Expires = i.refreshed.Grant, i.refreshed.Expires
		return token, i.rotates(policy)
	}
	token.Grant.Nonce = ""
	allowed := !policy.RestrictRefresh || slices.Contains(i.grant.Scopes, scopeOffline)
	return token, allowed && i.grant.UserID != "" && i.client.hasGrant(GrantRefreshToken)
}

// rotates is always true for public clients (RFC 9700 §4.14.2), also for one
// that has the empty secret as well.
func (i *issuance) rotates(policy identity.TokenPolicy) bool {
	return policy.RotateRefresh || i.client.AllowPublic && !i.client.proof.confidential()
}

// newTokenID returns 128 random bits as UAA spells them.
func newTokenID() string {
	var id [16]byte
	_, _ = rand.Read(id[:]) // It never fails.
	return hex.EncodeToString(id[:])
}
