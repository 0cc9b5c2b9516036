// Package connected keeps users' accounts at outside OAuth2 services, and gives
// applications live access tokens for them.
package connected

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/oauth"
	"github.com/postern-auth/postern/server/internal/contain"
	"github.com/postern-auth/postern/store"
)

// Options are the parts of a Service.
type Options struct {
	Store   *store.Store
	Chain   *identity.Chain
	Clients *oauth.Clients
	// Plugins, by type, stand in for the built-in OAuth2 provider, which uses Outbound.
	Plugins  map[string]identity.ConnectedProvider
	Outbound *http.Client
	Logger   *slog.Logger
}

// Service holds the rules of connected accounts. A service or a connection that
// does not exist is identity.ErrNotFound.
type Service struct {
	options Options
	store   *store.Store
	states  *identity.Tickets[pending]
}

const (
	// stateLifetime is how long a person has to sign in at the service and consent.
	stateLifetime = 15 * time.Minute
	// callTimeout bounds a call to a provider.
	callTimeout = 10 * time.Second
	// callAndSave outlasts a call and the saving of its result.
	callAndSave = 2 * callTimeout
)

// New returns a Service.
func New(options Options) *Service {
	return &Service{options: options, store: options.Store, states: identity.NewTickets[pending](options.Store, "connect account", stateLifetime)}
}

// authorize keeps a user's token to that user's accounts, unless it is an admin's.
// A client that acts for itself may act for anyone.
func authorize(ctx context.Context, userID string) error {
	actor := identity.ActorOf(ctx)
	self := actor.UserID == userID && actor.ZoneID == identity.ZoneOf(ctx).ID
	if actor.UserID == "" || self || actor.HasAny(web.AdminScope) {
		return nil
	}
	return web.Errorf(http.StatusForbidden, "access_denied", "A user's token reaches only that user's connected accounts.")
}

// subject returns the user whom the actor wants to act for.
func (s *Service) subject(ctx context.Context, userID string) (identity.User, error) {
	if err := authorize(ctx, userID); err != nil {
		return identity.User{}, err
	}
	user, err := s.store.User(ctx, userID)
	if err != nil {
		return identity.User{}, fmt.Errorf("user: %w", err)
	}
	return user, nil
}

func (s *Service) connection(ctx context.Context, userID, serviceType string) (store.Connection, error) {
	connection, err := s.store.Connection(ctx, userID, serviceType)
	if err != nil {
		return store.Connection{}, fmt.Errorf("connected account: %w", err)
	}
	return connection, nil
}

// accountEvent is what the audit trail keeps of a change to a connection.
type accountEvent struct {
	Type       string `json:"type"`
	Revocation string `json:"revocation,omitempty"`
}

func (s *Service) record(ctx context.Context, user identity.User, verb string, event accountEvent) error {
	target := identity.Target{Type: "user", ID: user.ID, Name: user.Name}
	return identity.Change[accountEvent]{Target: target, Verb: verb, After: &event}.Record(ctx, s.store)
}

// issuer stands for where a service's tokens come from. Codes and refresh
// tokens go nowhere else, so changing the settings is no way to collect them.
func issuer(service identity.ConnectedService) string {
	return identity.Digest(service.TokenURL + " " + service.ClientID)
}

func (s *Service) provider(service identity.ConnectedService) identity.ConnectedProvider {
	if plugin := s.options.Plugins[service.Type]; plugin != nil {
		return plugin
	}
	return oauth2Provider{client: s.options.Outbound}
}

// call asks a provider, for a limited time.
func call[T any](ctx context.Context, ask func(ctx context.Context) (T, error)) (T, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	return contain.Call(ctx, ask)
}

// providerFailure keeps the cause for the log and hides its type, so that no
// caller takes a plug-in's ErrNotFound for ours.
func providerFailure(service identity.ConnectedService, cause error) error {
	reply := web.Errorf(http.StatusBadGateway, "provider_error",
		"%s refused or did not answer. Try again shortly. If it goes on, an administrator should check its settings and this server's log.", service.Name)
	return fmt.Errorf("%w (%s)", reply, cause.Error())
}
