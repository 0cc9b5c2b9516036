// Package server puts Postern together, for the command and for Go programs that embed it.
package server

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"sync"
	"sync/atomic"
	"time"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/server/internal/bootstrap"
	"github.com/postern-auth/postern/server/internal/certificate"
	"github.com/postern-auth/postern/server/internal/denials"
	"github.com/postern-auth/postern/server/internal/metrics"
	"github.com/postern-auth/postern/server/internal/throttle"
)

// Defaults of Options.
const (
	DefaultListen  = "127.0.0.1:8080"
	DefaultDataDir = "data"
)

// Options say what to serve.
type Options struct {
	// Config is nil for the settings of an empty file.
	Config *config.Config
	// DataDir holds the SQLite database and the generated encryption key, unless
	// the configuration names others.
	DataDir string
	// Listen is the host:port that the server is reached at. It becomes the
	// public URL when the configuration names none.
	Listen string
	// DrainDelay is how long Serve goes on accepting requests after /readyz
	// begins to fail. It is skipped if nothing has ever asked for /readyz.
	DrainDelay time.Duration
	Plugins    Plugins
	// Logger defaults to slog.Default.
	Logger *slog.Logger
	// OnAdminCreated is given the credentials of the client that the first
	// start makes when there is none. They are not logged, and never shown again.
	OnAdminCreated func(clientID, secret string)

	// purgeInterval is a minute, except in tests.
	purgeInterval time.Duration
}

func (o Options) withDefaults() Options {
	if o.Config == nil {
		o.Config = config.Default()
	}
	if o.DataDir == "" {
		o.DataDir = DefaultDataDir
	}
	if o.Listen == "" {
		o.Listen = DefaultListen
	}
	if o.purgeInterval == 0 {
		o.purgeInterval = time.Minute
	}
	if o.Logger == nil {
		o.Logger = slog.Default()
	}
	o.Logger = slog.New(requestIDHandler{o.Logger.Handler()})
	return o
}

func (o Options) validate() error {
	return errors.Join(bootstrap.Validate(o.Config), o.Plugins.validate(o.Config))
}

// listenURL stands in for a public URL.
func (o Options) listenURL() url.URL {
	address := url.URL{Scheme: "http", Host: o.Listen}
	if o.Config.TLS.CertFile != "" {
		address.Scheme = "https"
	}
	if host, port, err := net.SplitHostPort(o.Listen); err == nil && (host == "" || net.ParseIP(host).IsUnspecified()) {
		address.Host = net.JoinHostPort("localhost", port)
	}
	return address
}

// Server is a running Postern. It is an http.Handler.
type Server struct {
	*services
	routes []web.Route
	// site is the default zone's.
	site     web.Site
	throttle *throttle.Guard
	denials  *denials.Recorder
	// certificate is nil unless TLS is served.
	certificate *certificate.Source
	router      http.Handler

	// stopping is set while Serve drains.
	stopping atomic.Bool
	// watched is set once something has asked for /readyz.
	watched    atomic.Bool
	stopChores context.CancelFunc
	chores     sync.WaitGroup
	closeOnce  sync.Once
}

// New opens the store, migrates it, applies the configuration, and starts the
// background chores. The context bounds only this start; Close ends the rest.
func New(ctx context.Context, options Options) (*Server, error) {
	options = options.withDefaults()
	for _, warning := range options.Config.Warnings {
		options.Logger.WarnContext(ctx, "configuration", "problem", warning.String())
	}
	if err := options.validate(); err != nil {
		return nil, err
	}
	services, err := openServices(ctx, options)
	if err != nil {
		return nil, err
	}
	limits := options.Config.Limits
	s := &Server{
		services: services, site: services.tenancy.DefaultSite(), denials: denials.New(services.store),
		throttle: throttle.New(throttle.Options{Rate: limits.LoginRate, Burst: limits.LoginBurst, Client: services.clients.Get}),
	}
	background, stop := context.WithCancel(context.WithoutCancel(ctx))
	s.stopChores = stop
	if err := s.start(ctx, background); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *Server) start(ctx, background context.Context) error {
	if err := s.watchCertificate(background); err != nil {
		return err
	}
	secret, err := s.bootstrap(ctx)
	if err != nil {
		return err
	}
	if secret != "" && s.options.OnAdminCreated != nil {
		s.options.OnAdminCreated(bootstrap.AdminClientID, secret)
	}
	if err := s.store.AdoptEncryptionKey(ctx); err != nil {
		return fmt.Errorf("take up the active encryption key: %w", err)
	}
	if err := s.keys.Prepare(ctx); err != nil {
		return fmt.Errorf("prepare the signing key: %w", err)
	}
	if err := s.checkDirectories(ctx, background); err != nil {
		return err
	}
	if s.routes, err = s.newRoutes(background); err != nil {
		return err
	}
	s.router = s.newRouter(s.routes)
	s.metrics.WatchPools(metrics.Pools{Database: s.store.PoolStats, Directories: s.sources.Health})
	s.tendDatabase(background)
	return nil
}

// URL returns the public URL of the default zone.
func (s *Server) URL() string { return s.site.URL }

// ServeHTTP serves every route, under the path of the public URL.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.router.ServeHTTP(w, r) }

// Close ends the background chores and all connections to directories and the database.
func (s *Server) Close() (err error) {
	s.closeOnce.Do(func() {
		s.stopChores()
		s.chores.Wait()
		err = s.close()
	})
	return err
}
