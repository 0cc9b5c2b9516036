package oauth

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
)

// readHint notes whom the request's id_token_hint names.
func (e authorizeEndpoint) readHint(ctx context.Context, request *authorization) error {
	token := request.sent.Get("id_token_hint")
	if token == "" {
		return nil
	}
	hint, err := e.ReadIDTokenHint(ctx, token)
	if invalid := (*identity.InvalidError)(nil); errors.As(err, &invalid) {
		return invalidRequest("%s", invalid.Message)
	}
	request.hintedUser = hint.UserID
	return err
}

// currentLogin returns errLoginNeeded if a new login would satisfy the request.
func (e authorizeEndpoint) currentLogin(request *authorization) (identity.Login, error) {
	login, err := e.presentedLogin(request)
	if isNotFound(err) {
		return identity.Login{}, errLoginNeeded
	} else if err != nil {
		return identity.Login{}, err
	}
	stale := request.maxAge >= 0 && time.Since(login.At) > request.maxAge
	switch {
	case stale || request.prompted("login") || request.prompted("select_account") || !request.client.allowsOrigin(login.Origin):
		return identity.Login{}, errLoginNeeded
	case request.hintedUser != "" && request.hintedUser != login.User.ID:
		// Never tokens for another user (OpenID Connect Core §3.1.2.2).
		return identity.Login{}, errOtherUser
	}
	return login, nil
}

// presentedLogin is the browser's login, or that of a bearer token, which UAA
// lets stand in when asking for a code. The code gets no scope that the token lacks.
func (e authorizeEndpoint) presentedLogin(request *authorization) (identity.Login, error) {
	if _, hasBearer := bearerHeader(request.request); !hasBearer {
		return e.browser.CurrentLogin(request.request)
	}
	token, err := e.checkBearer(request.request)
	if err != nil {
		return identity.Login{}, err
	}
	if request.returnsTokens() || token.claims.UserID == "" || !slices.Contains(token.claims.Scope, scopeUser) {
		return identity.Login{}, web.InsufficientScope(scopeUser)
	}
	ctx, user := request.request.Context(), token.user.User
	login := identity.Login{Origin: cmp.Or(user.MethodIn(identity.ZoneOf(ctx)), user.Origin)}
	// Or each token could be traded for a newer one, and the directory never asked again.
	if login.Standing, err = e.chain.Recheck(ctx, user.ID, login.Origin); isRefusal(err) || err == nil && login.User.Stamp != user.Stamp {
		return identity.Login{}, web.BearerError(http.StatusUnauthorized, "invalid_token", "The user can no longer log in")
	} else if err != nil {
		return identity.Login{}, err
	}
	if token.claims.AuthTime != 0 {
		login.At = time.Unix(token.claims.AuthTime, 0)
	}
	login.Scopes = keep(login.Scopes, func(scope string) bool { return slices.Contains(token.claims.Scope, scope) })
	return login, nil
}
