package server

import (
	"cmp"
	"context"
	"log/slog"
	"runtime"
	"time"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap"
	"github.com/postern-auth/postern/oauth"
	"github.com/postern-auth/postern/server/internal/bootstrap"
	"github.com/postern-auth/postern/server/internal/metrics"
	"github.com/postern-auth/postern/server/internal/outbound"
	"github.com/postern-auth/postern/server/internal/sources"
	"github.com/postern-auth/postern/server/internal/tenancy"
	"github.com/postern-auth/postern/server/internal/throttle"
	"github.com/postern-auth/postern/store"
)

// refusalTime is above what a directory takes to turn down a wrong password.
const refusalTime = 200 * time.Millisecond

// services are the parts that routes and commands share, wired by hand.
type services struct {
	options Options
	config  *config.Config
	logger  *slog.Logger
	metrics *metrics.Metrics

	store    *store.Store
	tenancy  *tenancy.Resolver
	hasher   *identity.Hasher
	lockout  *identity.Lockout
	users    *identity.Users
	groups   *identity.Groups
	mappings *identity.Mappings
	sources  *sources.Registry
	chain    *identity.Chain
	sessions *identity.Sessions
	clients  *oauth.Clients
	keys     *oauth.Keyring
	provider *oauth.Provider
}

func openServices(ctx context.Context, options Options) (*services, error) {
	db, err := openStore(ctx, options)
	if err != nil {
		return nil, err
	}
	settings := options.Config
	s := &services{options: options, config: settings, logger: options.Logger, metrics: metrics.New(), store: db}
	s.tenancy = tenancy.New(db, settings, options.listenURL())

	s.hasher = identity.NewHasher(settings.Limits.ParallelHashes)
	s.lockout = identity.NewLockout(db, db.DigestKey("lockout"))
	s.users = identity.NewUsers(db, s.hasher, s.lockout)
	s.groups = identity.NewGroups(db)
	s.mappings = identity.NewMappings(db, ldap.CanonicalName)
	s.sources = sources.New(sources.Options{
		Providers: db.Providers, Mappings: s.mappings, Config: settings, Observe: s.metrics.Directory, Logger: s.logger,
	})
	s.chain = s.newChain(s.sources.Connectors)
	s.sessions = identity.NewSessions(identity.SessionOptions{
		Store: db, Chain: s.chain, IdleTimeout: settings.Login.IdleTimeout, Lifetime: settings.Login.SessionLifetime,
	})

	// Clients have a hasher of their own, so that they never queue behind wrong passwords.
	s.clients = oauth.NewClients(db, identity.NewHasher(settings.Limits.ParallelHashes))
	s.keys = oauth.NewKeyring(oauth.KeyringOptions{
		Store: db, Configured: configuredKeys(settings.Signing), ActiveID: settings.Signing.ActiveKeyID, Algorithm: settings.Signing.Algorithm,
	})
	s.provider = oauth.NewProvider(oauth.Options{
		Store: db, Chain: s.chain, Clients: s.clients, Keys: s.keys, RevSigKey: db.DigestKey("rev_sig"),
		RotationGrace: settings.Tokens.RotationGrace, UAAErrors: settings.Compatibility == config.UAA,
		RefuseQuery: !settings.Tokens.AllowQueryString, Outbound: outbound.Client(settings.Outbound), Observe: s.metrics.Grant, Logger: s.logger,
	})
	return s, nil
}

// newChain returns the chain of the local store, the directories and then the plug-ins.
func (s *services) newChain(directories func(context.Context) ([]identity.Connector, error)) *identity.Chain {
	return identity.NewChain(identity.ChainOptions{
		Store: loginWitness{s.store}, Users: s.users, Lockout: s.lockout, Connectors: s.withPlugins(directories),
		CanonicalName: ldap.CanonicalName, RefusalTime: refusalTime, Observe: s.metrics.Login, Logger: s.logger,
	})
}

// loginWitness tells the throttle of each login, which a page's status does not show.
type loginWitness struct{ *store.Store }

func (w loginWitness) RecordLogin(ctx context.Context, userID string, event identity.Event) error {
	throttle.LoggedIn(ctx)
	return w.Store.RecordLogin(ctx, userID, event)
}

func configuredKeys(signing config.Signing) []oauth.Key {
	keys := make([]oauth.Key, len(signing.Keys))
	for i, key := range signing.Keys {
		keys[i] = oauth.Key{ID: key.ID, Algorithm: key.Algorithm, Private: key.Signer, Certificate: key.Certificate}
	}
	return keys
}

func (s *services) bootstrap(ctx context.Context) (adminSecret string, err error) {
	// Nothing is served yet, so no core needs to be left for token checks.
	hasher := identity.NewHasher(cmp.Or(s.config.Limits.ParallelHashes, runtime.GOMAXPROCS(0)))
	return bootstrap.Bootstrap{
		Config: s.config, Store: s.store, Hasher: hasher, Users: s.users, Groups: s.groups, Mappings: s.mappings, Clients: s.clients.HashingWith(hasher),
	}.Run(ctx)
}

func (s *services) close() error {
	s.sources.Close()
	return s.store.Close()
}
