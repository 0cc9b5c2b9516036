package identity

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"time"
)

// Connector is a source of a zone, with the rules for its users.
type Connector struct {
	Origin string
	// Exactly one of Source and Authenticator is set.
	Source        Source
	Authenticator RequestAuthenticator
	// Populator is nil when the source's groups give no scopes.
	Populator Populator
	// RequireExistingUser refuses people for whom no user was created beforehand.
	RequireExistingUser bool
	// RefuseDeletedUsers keeps a deleted shadow user from coming back at a login.
	RefuseDeletedUsers bool
	// LinkByEmail logs in the local user who has the account's email.
	LinkByEmail bool
	// RecheckInterval is how long the source's word holds.
	RecheckInterval time.Duration
}

// userOrigin is the origin of the users whom the connector logs in.
func (c Connector) userOrigin() string {
	if c.LinkByEmail {
		return LocalOrigin
	}
	return c.Origin
}

// chainStore is what logins read and write.
type chainStore interface {
	Journal
	locker
	userStore
	membershipStore
	// UserByAccount finds the user of one origin who follows an account of another, or the same.
	UserByAccount(ctx context.Context, userOrigin, accountOrigin, accountID string) (User, error)
	// These two also return what HeldGroups would, in the same round trip.
	UserWithGroups(ctx context.Context, id string) (User, []HeldGroup, error)
	FollowerWithGroups(ctx context.Context, userOrigin, accountOrigin, accountID string) (User, []HeldGroup, error)
	// WasDeleted reports whether an admin deleted the account's shadow user.
	WasDeleted(ctx context.Context, origin string, account AccountRef) (bool, error)
	// HoldProvider keeps an origin's provider from being deleted until the transaction ends.
	HoldProvider(ctx context.Context, origin string) error
	// RecordLogin moves the user's login times on and adds the event, atomically.
	RecordLogin(ctx context.Context, userID string, event Event) error
	RecordRecheck(ctx context.Context, userID string, at time.Time) error
}

// ChainOptions are the parts of a Chain.
type ChainOptions struct {
	Store   chainStore
	Users   *Users
	Lockout *Lockout
	// Connectors returns the active sources of the context's zone, in order,
	// without the local store.
	Connectors func(ctx context.Context) ([]Connector, error)
	// CanonicalName gives the form in which external names, such as DNs, are compared.
	CanonicalName func(name string) string
	// RefusalTime is the least that a refused login takes, which hides how far it got.
	RefusalTime time.Duration
	// Observe, if set, is told the outcome of each login: "success",
	// "unavailable" or a Reason.
	Observe func(origin, result string)
	Logger  *slog.Logger
}

// Chain logs people in: the local store first, then each source of the zone.
type Chain struct {
	options ChainOptions
	store   chainStore
	lockout *Lockout
}

// NewChain returns a Chain.
func NewChain(options ChainOptions) *Chain {
	if options.Observe == nil {
		options.Observe = func(_, _ string) {}
	}
	return &Chain{options: options, store: options.Store, lockout: options.Lockout}
}

// Attempt is a login to try.
type Attempt struct {
	Credentials
	// Hint limits the login to one origin.
	Hint string
	// AllowedOrigins, unless nil, are the only origins whose users may log in.
	AllowedOrigins []string
	// Request, if set, is first offered to the zone's request authenticators.
	Request *http.Request
}

func (a Attempt) allows(origin string) bool {
	return a.AllowedOrigins == nil || slices.Contains(a.AllowedOrigins, origin)
}

// Login is a successful login.
type Login struct {
	Standing
	// Origin is the source that vouched for the user.
	Origin string
	// TypedName is the name that the source knows the person by at a login,
	// which need not be their user name.
	TypedName string
	At        time.Time
	Warning   *PasswordWarning
}

// Login tries the password on each source in turn and syncs the user of the
// first that accepts it. The error is a *Refusal whose reason the person may
// be told, or else an outage.
func (c *Chain) Login(ctx context.Context, attempt Attempt) (Login, error) {
	login, claimed, err := c.LoginByRequest(ctx, attempt)
	if claimed || err != nil {
		return login, err
	}
	err = c.walk(ctx, attempt, func(ctx context.Context, visit *visit) error {
		account, err := visit.authenticate(ctx)
		if err != nil {
			return err
		}
		login, err = c.complete(ctx, visit.connector, account)
		login.TypedName = visit.credentials.Login
		return err
	})
	return login, err
}

// Accept logs in an account that the origin has already proven, such as one
// chosen from Refusal.Choices.
func (c *Chain) Accept(ctx context.Context, origin string, account Account) (Login, error) {
	connector, err := c.Connector(ctx, origin)
	if err != nil {
		return Login{}, err
	}
	turn := c.newVisit(connector, Credentials{})
	turn.tried = []string{cmp.Or(account.ID, c.options.CanonicalName(account.ExternalID))}
	var login Login
	if err = turn.settle(ctx, account.AccountRef, true); err == nil {
		login, err = c.complete(ctx, connector, account)
	}
	return login, c.judge(ctx, connector, account, err)
}

// ChangePassword replaces a password, expired or not, in the first source
// that accepts the old one, and ends the user's tokens. It fails as Login
// does, or with a *PasswordRejection.
func (c *Chain) ChangePassword(ctx context.Context, attempt Attempt, newPassword string) error {
	if err := (PasswordPolicy{}).check(newPassword); err != nil {
		return err
	}
	return c.walk(ctx, attempt, func(ctx context.Context, visit *visit) error {
		vet, err := c.barrier(ctx, visit)
		if err != nil {
			return err
		}
		if err := visit.changePassword(ctx, newPassword, vet); err != nil || visit.connector.Origin == LocalOrigin {
			return err
		}
		return c.passwordChanged(ctx, visit)
	})
}

// Connectors returns the zone's whole chain, the local store included.
func (c *Chain) Connectors(ctx context.Context) ([]Connector, error) {
	connectors, err := c.options.Connectors(ctx)
	if err != nil || ZoneOf(ctx).Settings.DisableLocalLogin {
		return connectors, err
	}
	local := Connector{Origin: LocalOrigin, Source: localSource{users: c.options.Users}}
	return append([]Connector{local}, connectors...), nil
}

// Connector returns the zone's source with that origin, or a *Refusal.
func (c *Chain) Connector(ctx context.Context, origin string) (Connector, error) {
	connectors, err := c.Connectors(ctx)
	if err != nil {
		return Connector{}, err
	}
	index := slices.IndexFunc(connectors, func(connector Connector) bool { return connector.Origin == origin })
	if index < 0 {
		return Connector{}, &Refusal{Reason: OriginNotAllowed, Origin: origin}
	}
	return connectors[index], nil
}

// route returns the password sources that the attempt may try.
func (c *Chain) route(ctx context.Context, attempt Attempt) ([]Connector, error) {
	connectors, err := c.Connectors(ctx)
	if err != nil {
		return nil, err
	}
	only := func(keep func(Connector) bool) []Connector {
		return slices.DeleteFunc(slices.Clone(connectors), func(connector Connector) bool { return !keep(connector) })
	}
	connectors = only(func(connector Connector) bool {
		allowed := attempt.allows(connector.Origin)
		if !allowed {
			Note(ctx, Step{Origin: connector.Origin, Name: "skip the source", Problem: "the client does not allow it", ConfigKey: "allowedproviders"})
		}
		return allowed && connector.Source != nil
	})
	if attempt.Hint != "" {
		return only(func(connector Connector) bool { return connector.Origin == attempt.Hint }), nil
	}
	// The zone's default is a hint that gives way when the client rules it out.
	preferred := ZoneOf(ctx).Settings.DefaultOrigin
	if hinted := only(func(connector Connector) bool { return connector.Origin == preferred }); len(hinted) > 0 {
		return hinted, nil
	}
	return connectors, nil
}

// complete syncs the user of a proven account and records the login.
func (c *Chain) complete(ctx context.Context, connector Connector, account Account) (Login, error) {
	result, err := c.sync(ctx, connector, account, nil)
	if err != nil {
		return Login{}, err
	}
	standing := result.standing(ctx)
	user := &standing.User
	event := newEvent(ctx, eventLoginSucceeded, user.target())
	event.Origin = connector.Origin
	if err := c.store.RecordLogin(ctx, user.ID, event); err != nil {
		return Login{}, err
	}
	user.PreviousLogin, user.LastLogin = user.LastLogin, event.At
	c.options.Observe(connector.Origin, "success")
	return Login{Standing: standing, Origin: connector.Origin, At: event.At, Warning: account.PasswordWarning}, nil
}

// guard turns a panic in a source or populator into an error, so that a
// plug-in's fault costs one login and nothing else.
func guard[T any](call func() (T, error)) (result T, err error) {
	defer func() {
		if recovered := recover(); recovered != nil {
			// The value may hold what was typed, so only its type is kept.
			err = fmt.Errorf("%w: a login source panicked with a %T", ErrUnavailable, recovered)
		}
	}()
	return call()
}
