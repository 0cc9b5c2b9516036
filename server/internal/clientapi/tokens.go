package clientapi

import (
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/oauth"
)

// What a token needs in order to list and revoke tokens.
var (
	listTokens      = web.AnyOf("tokens.list")
	RevokeTokens    = web.AnyOf("tokens.revoke")
	revokeOwnTokens = RevokeTokens.OrSelf("user")
)

// TokenRoutes returns UAA's routes for listing and revoking tokens. Any
// valid token may call a route that has been through forAnyToken.
func TokenRoutes(tokens *oauth.TokenAdmin, forAnyToken func(web.Route) web.Route) []web.Route {
	ofUser := revoking(func(r *http.Request) error { return tokens.RevokeUser(r.Context(), r.PathValue("user")) })
	ofClient := revoking(func(r *http.Request) error { return tokens.RevokeClient(r.Context(), r.PathValue("client")) })
	ofBoth := revoking(func(r *http.Request) error {
		return tokens.RevokeGrants(r.Context(), r.PathValue("user"), r.PathValue("client"))
	})
	one := revoking(func(r *http.Request) error { return tokens.RevokeToken(r.Context(), r.PathValue("token")) })

	routes := []web.Route{
		{Method: http.MethodGet, Path: "/oauth/token/list/user/{id}", Access: listTokens, Handle: listingTokens(tokens.OfUser)},
		{Method: http.MethodGet, Path: "/oauth/token/list/client/{id}", Access: listTokens, Handle: listingTokens(tokens.OfClient)},
		forAnyToken(web.Route{Method: http.MethodDelete, Path: "/oauth/token/revoke/{token}", Handle: one}),
	}
	// UAA documents GET for these, and takes the other methods too.
	for _, method := range []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete} {
		routes = append(routes,
			web.Route{Method: method, Path: "/oauth/token/revoke/user/{user}", Access: revokeOwnTokens, Handle: ofUser},
			web.Route{Method: method, Path: "/oauth/token/revoke/client/{client}", Access: RevokeTokens, Handle: ofClient},
			web.Route{Method: method, Path: "/oauth/token/revoke/user/{user}/client/{client}", Access: revokeOwnTokens, Handle: ofBoth},
		)
	}
	return web.FailingWith(writeTokenError, routes...)
}

func revoking(revoke func(r *http.Request) error) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if err := revoke(r); err != nil {
			return err
		}
		w.WriteHeader(http.StatusOK)
		return nil
	}
}

func listingTokens(list func(ctx context.Context, id string) ([]oauth.Token, error)) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		tokens, err := list(r.Context(), r.PathValue("id"))
		if err != nil {
			return err
		}
		bodies := make([]tokenBody, len(tokens))
		for i, token := range tokens {
			bodies[i] = newTokenBody(identity.ZoneOf(r.Context()).ID, token)
		}
		return web.WriteJSON(w, http.StatusOK, bodies)
	}
}

type tokenBody struct {
	// TokenID is a digest where UAA has the opaque token itself.
	TokenID      string `json:"tokenId"`
	ClientID     string `json:"clientId"`
	UserID       string `json:"userId,omitempty"`
	ZoneID       string `json:"zoneId"`
	Format       string `json:"format"`
	ResponseType string `json:"responseType"`
	IssuedAt     int64  `json:"issuedAt"`
	ExpiresAt    int64  `json:"expiresAt"`
	Scope        string `json:"scope"`
}

func newTokenBody(zoneID string, token oauth.Token) tokenBody {
	body := tokenBody{
		TokenID: token.ID, ClientID: token.Grant.ClientID, UserID: token.Grant.UserID, ZoneID: zoneID,
		Format: "jwt", ResponseType: "ACCESS_TOKEN", IssuedAt: token.Issued.UnixMilli(), ExpiresAt: token.Expires.UnixMilli(),
		Scope: "[" + strings.Join(token.Grant.Scopes, ", ") + "]",
	}
	if token.Opaque {
		body.Format = "opaque"
	}
	if token.Refresh {
		body.ResponseType = "REFRESH_TOKEN"
	}
	return body
}

func writeTokenError(w http.ResponseWriter, r *http.Request, failure *web.Error) {
	if errors.Is(failure, identity.ErrNotFound) {
		failure = web.Errorf(http.StatusNotFound, "invalid_token", "There is no such user, client or token")
	}
	web.WriteError(w, r, failure)
}
