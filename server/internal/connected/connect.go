package connected

import (
	"context"
	"errors"

	"golang.org/x/oauth2"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/oauth"
	"github.com/postern-auth/postern/store"
)

// pending is what a state stands for. The JSON names are a stored format.
type pending struct {
	UserID   string `json:"user"`
	Type     string `json:"type"`
	IssuedBy string `json:"issuedBy"`
	Verifier string `json:"verifier"`
	ReturnTo string `json:"returnTo,omitempty"`
}

// Why a callback connects nothing.
var (
	errBadState  = errors.New("the request is unknown, used or expired")
	errOtherUser = errors.New("the request was made for another user")
	errDeclined  = errors.New("the service granted nothing")
)

// callbackURL differs by type, so that one service cannot answer for another (RFC 9700 §4.4.2.2).
func callbackURL(ctx context.Context, serviceType string) string {
	return web.SiteOf(ctx).URL + "/external/" + serviceType + "/callback"
}

// Begin returns the URL at which the user connects their account. Afterwards
// they go to returnTo, which must be a redirect URI of the actor's client, or
// without one to their profile.
func (s *Service) Begin(ctx context.Context, userID, serviceType, returnTo string) (string, error) {
	if _, err := s.subject(ctx, userID); err != nil {
		return "", err
	}
	service, err := s.Settings(ctx, serviceType)
	if err != nil {
		return "", err
	}
	if err := s.checkReturn(ctx, returnTo); err != nil {
		return "", err
	}
	started := pending{UserID: userID, Type: service.Type, IssuedBy: issuer(service), Verifier: oauth2.GenerateVerifier(), ReturnTo: returnTo}
	state, err := s.states.Issue(ctx, userID+" "+service.Type, started)
	if err != nil {
		return "", err
	}
	request := identity.ConnectRequest{
		Service: service, RedirectURI: callbackURL(ctx, service.Type), State: state, Challenge: oauth2.S256ChallengeFromVerifier(started.Verifier),
	}
	address, err := call(ctx, func(ctx context.Context) (string, error) { return s.provider(service).AuthorizationURL(ctx, request) })
	if err != nil {
		return "", providerFailure(service, err)
	}
	return address, nil
}

func (s *Service) checkReturn(ctx context.Context, returnTo string) error {
	if returnTo == "" {
		return nil
	}
	client, err := s.options.Clients.Get(ctx, identity.ActorOf(ctx).ClientID)
	if errors.Is(err, identity.ErrNotFound) || err == nil && !oauth.MatchRedirect(client.RedirectURIs, returnTo) {
		return identity.Invalid("redirect_uri", "redirect_uri is not registered for this client")
	}
	return err
}

// complete connects the account that a callback's code opens, and returns where
// the person goes next. The user is who the browser is signed in as: if the
// state were enough, anyone could have a victim connect to their own user.
func (s *Service) complete(ctx context.Context, user identity.User, serviceType, state, code string) (returnTo string, err error) {
	started, err := s.states.Redeem(ctx, state)
	var service identity.ConnectedService
	if err == nil {
		service, err = s.Settings(ctx, serviceType)
	}
	switch {
	case errors.Is(err, identity.ErrNotFound):
		return "", errBadState
	case err != nil:
		return "", err
	case started.Type != service.Type || started.IssuedBy != issuer(service):
		return "", errBadState
	case started.UserID != user.ID:
		return "", errOtherUser
	case code == "":
		return started.ReturnTo, errDeclined
	}
	connection := store.Connection{UserID: user.ID, ServiceType: service.Type, IssuedBy: started.IssuedBy, Token: identity.ConnectedToken{Scopes: service.Scopes}}
	request := identity.ConnectedTokenRequest{Service: service, Code: code, RedirectURI: callbackURL(ctx, service.Type), Verifier: started.Verifier}
	if err := s.fetch(ctx, request, &connection); err != nil {
		return "", providerFailure(service, err)
	}
	return started.ReturnTo, s.locked(ctx, service.Type, func(ctx context.Context) error {
		if err := s.store.CreateConnection(ctx, &connection); err != nil {
			return err
		}
		return s.record(ctx, user, "account_connected", accountEvent{Type: service.Type})
	})
}
