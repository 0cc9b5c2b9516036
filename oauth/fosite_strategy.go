package oauth

import (
	"context"
	"crypto/rand"
	"time"

	"github.com/ory/fosite"
	"github.com/ory/fosite/handler/oauth2"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
)

// refreshSuffix ends the ID of every refresh token, as in UAA.
const refreshSuffix = "-r"

// strategy makes codes and tokens for fosite's flows. fosite is never asked to
// validate a token, which Provider.check does, so those methods stay with the
// nil embedded interface.
type strategy struct {
	oauth2.CoreStrategy
	provider *Provider
}

func (strategy) GenerateAuthorizeCode(context.Context, fosite.Requester) (code, signature string, err error) {
	code = rand.Text()
	return code, identity.Digest(code), nil
}

func (strategy) AuthorizeCodeSignature(_ context.Context, code string) string {
	return identity.Digest(code)
}

func (strategy) ValidateAuthorizeCode(ctx context.Context, _ fosite.Requester, _ string) error {
	if flow := issuanceOf(ctx); flow.redeemed.Expires.Before(flow.now) {
		return invalidGrant("The authorization code has expired")
	}
	return nil
}

func (strategy) GenerateAccessToken(ctx context.Context, _ fosite.Requester) (value, signature string, err error) {
	flow := issuanceOf(ctx)
	token := flow.accessToken(ctx)
	flow.accessID = newTokenID()
	flow.SetExpiresAt(fosite.AccessToken, token.Expires)
	return flow.mint(ctx, flow.accessID, token, flow.opaque || flow.revocable)
}

// GenerateRefreshToken returns nothing when the flow gets no new refresh token.
func (strategy) GenerateRefreshToken(ctx context.Context, _ fosite.Requester) (value, signature string, err error) {
	flow := issuanceOf(ctx)
	token, wanted := flow.refreshToken(ctx)
	if !wanted {
		return "", "", nil
	}
	return flow.mint(ctx, newTokenID()+refreshSuffix, token, true)
}

// mint returns a token's value and its record's ID, and has the record stored if asked.
func (i *issuance) mint(ctx context.Context, id string, token Token, stored bool) (value, recordID string, err error) {
	if token.Opaque {
		value, token.ID = id, identity.Digest(id)
	} else {
		claims := newAccessClaims(ctx, id, token, i.client.Client, i.user)
		claims.Revocable = stored
		payload, err := claims.encode(ctx)
		if err != nil {
			return "", "", err
		}
		if value, err = i.key.sign(payload, web.SiteOf(ctx).URL+pathKeys); err != nil {
			return "", "", err
		}
		token.ID = id
	}
	if stored {
		i.newTokens = append(i.newTokens, token)
	}
	return value, token.ID, nil
}

// codeLifetime is UAA's.
const codeLifetime = 5 * time.Minute
