package oauth

import (
	"context"
	"net/http"
	"slices"

	"github.com/postern-auth/postern/identity"
)

// refreshGrant is RFC 6749 §6. It asks the user's directory again, and scopes
// that the user or the client has lost drop out.
func (p *Provider) refreshGrant(ctx context.Context, flow *issuance) error {
	err := p.refresh(ctx, flow)
	if isRefusal(err) {
		err = badToken("The user can no longer log in")
	}
	if isBadToken(err) {
		return invalidRefreshToken(err)
	}
	return err
}

func invalidRefreshToken(cause error) error {
	return invalidGrant("%v", cause).inUAA(http.StatusUnauthorized, "invalid_token")
}

func (p *Provider) refresh(ctx context.Context, flow *issuance) error {
	token, err := p.presentedRefreshToken(ctx, flow)
	if err != nil {
		return err
	}
	standing, err := p.chain.Recheck(ctx, token.Grant.UserID, token.Grant.Origin)
	if err != nil {
		return err
	}
	grant, err := p.renew(ctx, token.Grant, flow.client.Client, standing)
	if err != nil {
		return err
	}
	if requested := splitScopes(flow.request.Form.Get("scope")); len(requested) > 0 {
		if grant.Scopes, err = narrow(token.Grant.Scopes, grant.Scopes, requested); err != nil {
			return err
		}
	}
	flow.refreshed, flow.grant, flow.user = &token, grant, standing.User
	// As in UAA, an opaque refresh token passes its revocability on.
	flow.revocable = flow.revocable || token.Opaque
	return nil
}

func (p *Provider) presentedRefreshToken(ctx context.Context, flow *issuance) (Token, error) {
	value := flow.request.Form.Get("refresh_token")
	if value == "" {
		return Token{}, invalidRequest("The refresh_token parameter is missing")
	}
	token, err := p.findRefreshToken(ctx, value)
	switch {
	case err != nil:
		return Token{}, err
	case token.Grant.ClientID != flow.client.ID:
		return Token{}, invalidGrant("The refresh token belongs to another client")
	case !flow.client.proof.confidential() && token.Grant.ClientAuthMethod != authMethodNone:
		return Token{}, invalidClient("This refresh token was issued to a client that authenticated, so it must do so again")
	case !token.Rotated.IsZero() && flow.now.Sub(token.Rotated) > p.rotationGrace:
		// Two parties hold the family, and nothing tells which is the thief (RFC 9700 §4.14.2).
		if err := p.revoke(ctx, flow.client.Client, wholeGrant(token.Grant), "refresh_replayed"); err != nil {
			return Token{}, err
		}
		return Token{}, badToken("The refresh token was already exchanged, so all tokens that came with it are revoked")
	}
	return token, nil
}

// renew returns a grant with the scopes that still stand, or a *tokenError.
func (p *Provider) renew(ctx context.Context, grant Grant, client Client, user identity.Standing) (Grant, error) {
	switch {
	case grant.RevSig != p.revSig(client, user.User):
		return Grant{}, errRevoked
	case !client.allowsOrigin(grant.Origin) || client.missingGroup(user) != "":
		return Grant{}, errUserNotAllowed
	}
	approved, err := p.approvedScopes(ctx, client, grant.Type, grant.UserID, grant.Scopes)
	if err != nil {
		return Grant{}, err
	}
	grant.Scopes = keep(approved, func(scope string) bool { return user.Holds(scope) && matchAny(client.Scopes, scope) })
	if len(grant.Scopes) == 0 {
		return Grant{}, badToken("None of the scopes that were granted is still held and approved")
	}
	return grant, nil
}

// narrow returns the standing scopes that a refresh asks for. Scopes never grow.
func narrow(original, standing, requested []string) ([]string, error) {
	for _, pattern := range requested {
		if !slices.ContainsFunc(original, func(scope string) bool { return MatchScope(pattern, scope) }) {
			return nil, invalidScope(standing, "The scope %s was not part of the original grant", pattern)
		}
	}
	scopes := keep(standing, func(scope string) bool { return matchAny(requested, scope) })
	if len(scopes) == 0 {
		return nil, invalidScope(standing, "The user no longer holds any of the requested scopes")
	}
	return scopes, nil
}
