package connected

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/store"
)

const (
	// refreshMargin is how long before its end a token is replaced, so that its receiver has time to use it.
	refreshMargin = time.Minute
	// refreshLease runs out only if an instance dies.
	refreshLease = callAndSave
	// failurePause spares a failing service a call for each who asks.
	failurePause = 2 * time.Second
	waitInterval = 50 * time.Millisecond
)

var errJustFailed = errors.New("a refresh failed a moment ago")

// AccessToken is what an application is given. The refresh token never leaves this server.
type AccessToken struct {
	Value, Type string
	Scopes      []string
	// Expires is zero for a token that does not.
	Expires time.Time
}

// Token returns a live access token. Of all who ask for one that is due, on any
// instance, one claims the refresh and the others wait for its result.
func (s *Service) Token(ctx context.Context, userID, serviceType string) (AccessToken, error) {
	if err := s.checkStanding(ctx, userID); err != nil {
		return AccessToken{}, err
	}
	service, err := s.Settings(ctx, serviceType)
	if err != nil {
		return AccessToken{}, err
	}
	for {
		connection, err := s.connection(ctx, userID, serviceType)
		if err != nil {
			return AccessToken{}, err
		}
		switch held := time.Now().Before(connection.StateUntil); {
		case ended(connection, service):
			return AccessToken{}, reconnectRequired(service)
		case !due(connection):
			return accessToken(connection), nil
		case held && connection.State == store.RefreshFailed:
			return afterFailure(connection, service, errJustFailed)
		case !held:
			if token, err := s.refresh(ctx, service, connection); !errors.Is(err, identity.ErrStale) {
				return token, err
			}
		}
		select {
		case <-ctx.Done():
			return AccessToken{}, ctx.Err()
		case <-time.After(waitInterval):
		}
	}
}

// checkStanding asks the user's source, as a refresh grant does, so that someone
// who has left takes their outside accounts with them.
func (s *Service) checkStanding(ctx context.Context, userID string) error {
	user, err := s.subject(ctx, userID)
	if err != nil {
		return err
	}
	_, err = s.options.Chain.Recheck(ctx, user.ID, cmp.Or(user.MethodIn(identity.ZoneOf(ctx)), user.Origin))
	if refusal := (*identity.Refusal)(nil); errors.As(err, &refusal) {
		return web.Errorf(http.StatusForbidden, "access_denied", "This user can no longer sign in, so their connected accounts are not available.")
	}
	return err
}

// refresh returns ErrStale if another caller was first. No transaction spans the call.
func (s *Service) refresh(ctx context.Context, service identity.ConnectedService, connection store.Connection) (AccessToken, error) {
	// The service may rotate the refresh token, so a caller who leaves must not lose us the new one.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), refreshLease)
	defer cancel()
	connection.State, connection.StateUntil = store.Refreshing, time.Now().Add(refreshLease)
	if err := s.store.UpdateConnection(ctx, &connection); err != nil {
		return AccessToken{}, err
	}

	failure := s.fetch(ctx, identity.ConnectedTokenRequest{Service: service, RefreshToken: connection.Token.RefreshToken}, &connection)
	switch {
	case failure == nil:
		connection.State, connection.StateUntil = "", time.Time{}
	case errors.Is(failure, identity.ErrGrantEnded):
		connection.State = store.RefreshRefused
	default:
		connection.State, connection.StateUntil = store.RefreshFailed, time.Now().Add(failurePause)
	}
	switch err := s.store.UpdateConnection(ctx, &connection); {
	case err != nil:
		return AccessToken{}, err
	case connection.State == store.RefreshRefused:
		return AccessToken{}, reconnectRequired(service)
	case failure != nil:
		token, err := afterFailure(connection, service, failure)
		if err == nil {
			// The request succeeds, so nothing else tells of the fault before the old token ends.
			s.options.Logger.WarnContext(ctx, "could not refresh a connected account's token", "service", service.Type, "error", failure)
		}
		return token, err
	}
	return accessToken(connection), nil
}

// fetch asks the provider for a token and puts it in the connection.
func (s *Service) fetch(ctx context.Context, request identity.ConnectedTokenRequest, into *store.Connection) error {
	token, err := call(ctx, func(ctx context.Context) (identity.ConnectedToken, error) {
		return s.provider(request.Service).Token(ctx, request)
	})
	if err != nil {
		return err
	}
	if token.AccessToken == "" {
		return errors.New("the provider returned no access token")
	}
	token.Type, token.RefreshToken = cmp.Or(token.Type, "Bearer"), cmp.Or(token.RefreshToken, into.Token.RefreshToken)
	if len(token.Scopes) == 0 {
		token.Scopes = into.Token.Scopes
	}
	into.Token, into.RefreshFrom = token, time.Time{}
	if !token.Expires.IsZero() && token.RefreshToken != "" {
		into.RefreshFrom = token.Expires.Add(-min(refreshMargin, time.Until(token.Expires)/2))
	}
	return nil
}

// afterFailure falls back on the old token for as long as it lasts.
func afterFailure(connection store.Connection, service identity.ConnectedService, cause error) (AccessToken, error) {
	if passed(connection.Token.Expires) {
		return AccessToken{}, providerFailure(service, cause)
	}
	return accessToken(connection), nil
}

func due(connection store.Connection) bool { return passed(connection.RefreshFrom) }

// ended reports whether only the user can get a new token.
func ended(connection store.Connection, service identity.ConnectedService) bool {
	return connection.State == store.RefreshRefused || connection.IssuedBy != issuer(service) ||
		connection.Token.RefreshToken == "" && passed(connection.Token.Expires)
}

// passed is false for the zero time, which stands for never.
func passed(moment time.Time) bool { return !moment.IsZero() && time.Now().After(moment) }

func accessToken(connection store.Connection) AccessToken {
	token := connection.Token
	return AccessToken{Value: token.AccessToken, Type: token.Type, Scopes: token.Scopes, Expires: token.Expires}
}

func reconnectRequired(service identity.ConnectedService) error {
	return web.Errorf(http.StatusConflict, "reconnect_required", "The connection to %s has ended. The user has to connect their account again.", service.Name)
}
