package oauth

import (
	"context"
	"net/http"
	"time"

	"github.com/postern-auth/postern/identity"
)

// revokeToken is RFC 7009. A refresh token takes its whole grant with it.
func (p *Provider) revokeToken(w http.ResponseWriter, r *http.Request) error {
	if err := p.parseProtocolForm(r); err != nil {
		return err
	}
	client, err := p.authenticateClient(r)
	if err != nil {
		return err
	}
	value := r.Form.Get("token")
	if value == "" {
		return invalidRequest("The token parameter is missing")
	}
	ctx := actingFor(r.Context(), client.ID)
	ended, err := p.revocationOf(ctx, value)
	switch {
	case isBadToken(err):
		// RFC 7009 §2.2: an unknown token is still a success.
	case err != nil:
		return err
	case ended.grant.ClientID != client.ID:
		return newFailure(http.StatusBadRequest, "unauthorized_client", "The token belongs to another client")
	default:
		if err := p.revoke(ctx, client.Client, ended, "revoked"); err != nil {
			return err
		}
	}
	w.WriteHeader(http.StatusOK)
	return nil
}

// revocation names what is to end: a token, or all tokens of a grant.
type revocation struct {
	id    string
	grant Grant
	// expires is the token's own end, if that is known.
	expires time.Time
}

func wholeGrant(grant Grant) revocation { return revocation{id: grant.ID, grant: grant} }

// revocationOf returns what to revoke in order to end a token.
func (p *Provider) revocationOf(ctx context.Context, value string) (revocation, error) {
	claims, _, err := p.readAccessToken(ctx, value)
	if !isBadToken(err) {
		grant := Grant{ID: claims.GrantID, ClientID: claims.ClientID, UserID: claims.UserID}
		return revocation{id: claims.ID, grant: grant, expires: time.Unix(claims.Expires, 0)}, err
	}
	token, err := p.findRefreshToken(ctx, value)
	return wholeGrant(token.Grant), err
}

// revocationEnd is when the client's tokens of today will have expired. Its
// margin is for those from before a lifetime was shortened.
func revocationEnd(ctx context.Context, client Client) time.Time {
	const margin = 31 * 24 * time.Hour
	access, refresh := client.lifetimes(identity.ZoneOf(ctx).Settings.Tokens)
	return time.Now().Add(max(access, refresh) + margin)
}

// revokedGrant is how the audit trail shows whose tokens ended.
type revokedGrant struct {
	ClientID string `json:"client_id"`
	UserID   string `json:"user_id,omitempty"`
}

func (p *Provider) revoke(ctx context.Context, client Client, ended revocation, verb string) error {
	until := revocationEnd(ctx, client)
	if ended.expires.After(until) {
		until = ended.expires
	}
	return p.store.Atomically(ctx, func(ctx context.Context) error {
		if err := p.store.Revoke(ctx, ended.id, until); err != nil {
			return err
		}
		holder := revokedGrant{ClientID: ended.grant.ClientID, UserID: ended.grant.UserID}
		return identity.Change[revokedGrant]{Target: identity.Target{Type: "token", ID: ended.id}, Verb: verb, Before: &holder}.Record(ctx, p.store)
	})
}
