// Package ldap makes an LDAP directory a login source. It finds a person's
// entry, checks their password by bind or compare, and reads their groups and
// profile, on OpenLDAP, Active Directory, 389 and eDirectory.
//
// Every method returns an *identity.Refusal for a definite no, and an error that
// matches identity.ErrUnavailable, and is safe to log, if it could not tell.
package ldap

import (
	"cmp"
	"context"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap/internal/client"
	"github.com/postern-auth/postern/ldap/internal/dn"
)

var (
	_ identity.Source          = (*Directory)(nil)
	_ identity.Finder          = (*Directory)(nil)
	_ identity.Rechecker       = (*Directory)(nil)
	_ identity.PasswordChanger = (*Directory)(nil)
)

// Options are all optional.
type Options struct {
	// Logger defaults to slog.Default.
	Logger *slog.Logger
	// DialContext opens every connection, those for referrals and probes too.
	DialContext func(ctx context.Context, network, address string) (net.Conn, error)
	// Observe is called after each operation, from any goroutine.
	Observe func(Observation)
}

// Observation is one operation on one server.
type Observation struct {
	// Operation is connect, search, bind, compare, modify or probe.
	Operation string
	// Server is the scheme, host and port.
	Server   string
	Duration time.Duration
	// Err is nil if the server answered, even with a refusal.
	Err error
}

// Directory is one directory with its servers. It is safe for concurrent use.
type Directory struct {
	settings config.Directory
	logger   *slog.Logger
	client   *client.Client
	roles    whitelist
	// plan is nil until it is known what kind of server this is.
	plan atomic.Pointer[plan]

	mu       sync.Mutex
	closed   bool
	requests sync.WaitGroup
}

// New checks the settings, and does no I/O. Its error is a *config.Error with
// the first key that is wrong.
func New(settings config.Directory, options Options) (*Directory, error) {
	d := &Directory{
		settings: settings,
		logger:   cmp.Or(options.Logger, slog.Default()).With("origin", settings.Origin),
		roles:    parseWhitelist(settings.Groups.Whitelist),
	}
	if options.DialContext == nil {
		options.DialContext = new(net.Dialer).DialContext
	}
	var err error
	d.client, err = client.New(settings.Connection, client.Options{
		Logger: d.logger,
		Dial:   options.DialContext,
		Key:    d.key,
		Observe: func(operation, server string, took time.Duration, err error) {
			if options.Observe != nil {
				options.Observe(Observation{Operation: operation, Server: server, Duration: took, Err: err})
			}
		},
	})
	if err != nil {
		return nil, err
	}
	if err := d.validate(); err != nil {
		d.client.Close()
		return nil, err
	}
	d.resolveBases()
	return d, nil
}

// resolveBases places the search bases below the DN in the URL. An empty one stays empty.
func (d *Directory) resolveBases() {
	for _, base := range []*string{&d.settings.Users.Base, &d.settings.Groups.Base, &d.settings.Profile.SearchBase} {
		if dn.Valid(*base) {
			*base = dn.Under(*base, d.client.Root())
		}
	}
}

// Close refuses new requests, gives those in flight the read timeout to finish,
// and returns when every connection and probe has ended.
func (d *Directory) Close() {
	d.mu.Lock()
	d.closed = true
	d.mu.Unlock()

	cutOff := time.AfterFunc(d.settings.Connection.ReadTimeout, d.client.Close)
	d.requests.Wait()
	cutOff.Stop()
	d.client.Close()
}

// enter counts a request in. Unless it fails, the caller must call d.requests.Done.
func (d *Directory) enter() error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		return client.ErrClosed
	}
	d.requests.Add(1)
	return nil
}

func (d *Directory) key(setting string) string { return d.settings.KeyName(setting) }

func (d *Directory) hasSearchAccount() bool {
	return d.settings.Connection.BindDN != "" || d.settings.Connection.SASLExternal
}

// readsNothing is for directories that let nobody search.
func (d *Directory) readsNothing() bool { return d.settings.Style == config.StyleADBasic }

func (d *Directory) usesPatterns() bool {
	return d.settings.Method == config.SimpleBind || d.readsNothing()
}

// bindsFirst reports that nothing can be read before a person has bound.
func (d *Directory) bindsFirst() bool {
	return d.readsNothing() || d.usesPatterns() && !d.hasSearchAccount()
}

// CanonicalName returns the key by which external group names are compared: a
// DN in lower case, without spacing and with one form for each escape. Any
// other name is trimmed and put in lower case. The format is stored, and stable.
func CanonicalName(name string) string { return dn.Canonical(name) }
