// Package client talks to a directory's servers. It dials, pools connections,
// keeps deadlines, fails over, and returns a search's whole result or an Outage.
package client

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/postern-auth/postern/config"
)

// Options are a Client's links to the rest of the program. All are required.
type Options struct {
	Logger  *slog.Logger
	Dial    func(ctx context.Context, network, address string) (net.Conn, error)
	Observe func(operation, server string, took time.Duration, err error)
	// Key turns a setting such as "base.url" into its full name.
	Key func(setting string) string
}

// Client reaches one directory. It is safe for concurrent use.
type Client struct {
	settings config.Connection
	options  Options
	tls      *tls.Config
	root     string
	servers  []*Server

	// life ends at Close, and takes every socket and probe with it.
	life    context.Context
	stop    context.CancelFunc
	workers sync.WaitGroup

	mu       sync.Mutex
	referred []*Server
}

// New checks the settings and does no I/O.
func New(settings config.Connection, options Options) (*Client, error) {
	if err := checkSettings(settings, options.Key); err != nil {
		return nil, err
	}
	c := &Client{settings: settings, options: options}
	var err error
	if c.tls, err = tlsConfig(settings, options.Key); err != nil {
		return nil, err
	}
	for _, raw := range settings.URLs {
		where, err := parseURL(raw)
		if err != nil {
			return nil, Invalid(options.Key("base.url"), err.Error())
		}
		if c.root == "" {
			c.root = where.base
		}
		c.servers = append(c.servers, newServer(c, where, settings.StartTLS))
	}
	c.life, c.stop = context.WithCancel(context.Background())
	return c, nil
}

// Root returns the DN in the URLs, if any.
func (c *Client) Root() string { return c.root }

// Close ends all connections and probes, and waits for them.
func (c *Client) Close() {
	c.mu.Lock()
	c.stop()
	c.mu.Unlock()
	for _, server := range c.Servers() {
		server.closeIdle()
	}
	c.workers.Wait()
}

// enlist adds a worker that Close waits for, unless Close has begun.
func (c *Client) enlist() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.life.Err() != nil {
		return false
	}
	c.workers.Add(1)
	return true
}

// Servers returns the configured servers, then those that referrals have led to.
func (c *Client) Servers() []*Server {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Concat(c.servers, c.referred)
}

// candidates returns only, if given, or else the servers to try. Dead ones
// come last, so that they delay nobody while another is up, and the first
// request after a total outage need not wait for a probe.
func (c *Client) candidates(only *Server) []*Server {
	if only != nil {
		return []*Server{only}
	}
	if len(c.servers) == 1 {
		return c.servers
	}
	var up, down []*Server
	for _, server := range c.servers {
		if server.down.Load() {
			down = append(down, server)
		} else {
			up = append(up, server)
		}
	}
	return append(up, down...)
}

// failOver calls try for each server until one answers. An answer, even a
// refusal, is final: repeating it elsewhere could count twice towards lockout.
func (c *Client) failOver(ctx context.Context, only *Server, try func(*Server) error) error {
	var failures []error
	for _, server := range c.candidates(only) {
		started := time.Now()
		err := try(server)
		if !isUnreachable(err) {
			return err
		}
		server.markDown(err)
		server.noteReached(ctx, started, err)
		failures = append(failures, err)
	}
	return joinOutages(failures)
}

// withSearchConn runs a request that is safe to repeat, as the search account.
func (c *Client) withSearchConn(ctx context.Context, only *Server, request func(*conn) error) error {
	return c.failOver(ctx, only, func(server *Server) error {
		conn, err := server.searches.run(ctx, false, request)
		if err == nil {
			server.searches.put(conn)
		}
		return err
	})
}

// outage returns an Outage that points at a setting.
func (c *Client) outage(setting, format string, args ...any) *Outage {
	return &Outage{Key: c.options.Key(setting), Cause: fmt.Errorf(format, args...)}
}

// interrupted returns an Outage if the caller has given up or the client is
// closed. Neither says anything about the server.
func (c *Client) interrupted(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return &Outage{Cause: err}
	}
	if deadline, ok := ctx.Deadline(); ok && !time.Now().Before(deadline) {
		return &Outage{Cause: context.DeadlineExceeded}
	}
	if c.life.Err() != nil {
		return ErrClosed
	}
	return nil
}

// ErrClosed is the outage of a directory that has been closed.
var ErrClosed error = &Outage{Cause: errors.New("the directory's connections have been closed")}
