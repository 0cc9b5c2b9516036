package client

import (
	"context"
	"errors"
	"net"
	"time"

	ber "github.com/go-asn1-ber/asn1-ber"
	goldap "github.com/go-ldap/ldap/v3"
)

func init() {
	// The decoder has one limit for the whole process, 2 GiB by default.
	ber.MaxPacketLengthBytes = 32 << 20
}

// role is who a new connection acts as.
type role bool

const (
	asSearchAccount role = true
	asNobody        role = false
)

// conn is one connection, used by one request at a time.
type conn struct {
	server *Server
	socket net.Conn
	ldap   *goldap.Conn
	// detach stops the client's Close from closing the socket.
	detach func() bool
	expiry *time.Timer
	// spoiled keeps a connection in a doubtful state out of the pool.
	spoiled bool
}

// exchange sends one request and waits for its answer. The error is set only
// if none came. go-ldap takes no context and its timeout misses writes, so the
// socket enforces both.
func (c *conn) exchange(ctx context.Context, operation string, request func() error) (Reply, error) {
	client := c.server.client
	started := time.Now()
	// These fail only on a closed socket, which the request then reports.
	_ = c.socket.SetDeadline(started.Add(client.settings.ReadTimeout))
	stillWanted := context.AfterFunc(ctx, c.hangUp)
	err := request()
	if !stillWanted() {
		c.spoiled = true
	}
	_ = c.socket.SetDeadline(time.Time{})

	took := time.Since(started)
	reply, answered := replyOf(err)
	if answered && !reply.overloaded() {
		c.server.markAnswered(took)
		client.options.Observe(operation, c.server.url, took, nil)
		return reply, nil
	}
	c.spoiled = true
	if interrupted := client.interrupted(ctx); interrupted != nil {
		return Reply{}, interrupted
	}
	outage := client.outage("base.url", "%s: the connection failed during a %s: %w%s", c.server.url, operation, innermost(err), c.server.schemeHint())
	if answered {
		outage = client.outage("base.url", "%s: answered a %s with %s", c.server.url, operation, Describe(reply.Code))
	} else if took >= client.settings.ReadTimeout {
		outage = client.outage("readTimeout", "%s: no answer to a %s within %v", c.server.url, operation, client.settings.ReadTimeout)
	}
	client.options.Observe(operation, c.server.url, took, outage)
	return Reply{}, unreachable(outage)
}

// innermost drops go-ldap's "LDAP Result Code 200" from the front of an error.
func innermost(err error) error {
	if wrapper, ok := errors.AsType[*goldap.Error](err); ok && wrapper.ResultCode >= goldap.ErrorNetwork {
		return wrapper.Err
	}
	return err
}

// hangUp makes whatever is using the connection fail at once.
func (c *conn) hangUp() { _ = c.socket.Close() }

func (c *conn) close() {
	c.detach()
	c.hangUp()
	if c.ldap != nil {
		_ = c.ldap.Close() // Stops its goroutines; the socket is already closed.
	}
	c.server.client.workers.Done()
}
