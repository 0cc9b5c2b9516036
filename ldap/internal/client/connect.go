package client

import (
	"context"
	"crypto/tls"
	"errors"
	"strings"
	"time"

	goldap "github.com/go-ldap/ldap/v3"
)

// connect dials, secures and binds, all within the connect timeout.
func (s *Server) connect(ctx context.Context, role role) (*conn, error) {
	started := time.Now()
	c, err := s.open(ctx, role)
	if err != nil {
		if interrupted := s.client.interrupted(ctx); interrupted != nil {
			return nil, interrupted
		}
		s.recordError(err)
	}
	s.client.options.Observe("connect", s.url, time.Since(started), err)
	return c, err
}

func (s *Server) open(ctx context.Context, role role) (*conn, error) {
	client := s.client
	ctx, cancel := context.WithTimeout(ctx, client.settings.ConnectTimeout)
	defer cancel()
	defer context.AfterFunc(client.life, cancel)()

	socket, err := client.options.Dial(ctx, "tcp", s.location.address)
	if err != nil {
		return nil, unreachable(client.outage("base.url", "%s: cannot connect: %w", s.url, err))
	}
	c := &conn{server: s, socket: socket}
	if !client.enlist() {
		c.hangUp()
		return nil, ErrClosed
	}
	c.detach = context.AfterFunc(client.life, c.hangUp)

	inTime := context.AfterFunc(ctx, c.hangUp)
	err = c.secure()
	if err == nil && role == asSearchAccount {
		err = c.bindSearchAccount()
	}
	if !inTime() {
		err = unreachable(client.outage("connectTimeout", "%s: accepted the connection but did not %s within %v",
			s.url, s.opening(), client.settings.ConnectTimeout))
	}
	if err != nil {
		c.close()
		return nil, err
	}
	return c, nil
}

func (s *Server) opening() string {
	if s.encrypted() {
		return "finish the TLS handshake and answer"
	}
	return "answer"
}

// secure starts the LDAP session, under TLS if the server is to have it.
func (c *conn) secure() error {
	s := c.server
	settings := s.client.tls.Clone()
	settings.ServerName = s.location.host
	stream := c.socket
	if s.location.scheme == "ldaps" {
		secured := tls.Client(c.socket, settings)
		if err := secured.HandshakeContext(s.client.life); err != nil {
			return unreachable(s.handshakeOutage(err))
		}
		stream = secured
	}
	c.ldap = goldap.NewConn(stream, s.location.scheme == "ldaps")
	c.ldap.Start()
	if !s.startTLS {
		return nil
	}
	err := c.ldap.StartTLS(settings)
	switch reply, answered := replyOf(err); {
	case err == nil:
		return nil
	case answered:
		return unreachable(s.client.outage("ssl.tls", "%s: refused StartTLS with %s", s.url, Describe(reply.Code)))
	// go-ldap keeps only the text of the handshake's error.
	case strings.Contains(err.Error(), "TLS handshake failed"):
		return unreachable(s.client.outage("ssl.caFile", "%s: StartTLS: %w", s.url, innermost(err)))
	default:
		return unreachable(s.client.outage("base.url", "%s: StartTLS: %w%s", s.url, innermost(err), s.schemeHint()))
	}
}

func (s *Server) handshakeOutage(err error) *Outage {
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		return s.client.outage("ssl.caFile", "%s: TLS handshake failed: %w", s.url, err)
	}
	return s.client.outage("base.url", "%s: TLS handshake failed: %w%s", s.url, err, s.schemeHint())
}

// schemeHint names the usual reason why a server has never done more than hang up.
func (s *Server) schemeHint() string {
	switch answeredAt, _ := s.LastAnswer(); {
	case !answeredAt.IsZero():
		return ""
	case s.location.scheme == "ldaps":
		return "; the port may expect ldap://"
	default:
		return "; the port may expect ldaps://"
	}
}

func (c *conn) bindSearchAccount() error {
	client, url := c.server.client, c.server.url
	var err error
	setting := "base.password"
	switch settings := client.settings; {
	case settings.SASLExternal:
		err, setting = c.ldap.ExternalBind(), "ssl.tls"
	case settings.BindDN != "":
		err = c.ldap.Bind(settings.BindDN, string(settings.BindPassword))
	}
	reply, answered := replyOf(err)
	switch {
	case err == nil:
		return nil
	case !answered:
		return unreachable(client.outage("base.url", "%s: binding as the search account: %w%s", url, innermost(err), c.server.schemeHint()))
	case reply.overloaded():
		return unreachable(client.outage("base.url", "%s: binding as the search account: %w", url, innermost(err)))
	case NeedsTLS(reply.Code):
		setting = "ssl.tls"
	case reply.Code == goldap.LDAPResultInvalidDNSyntax || reply.Code == goldap.LDAPResultNoSuchObject:
		setting = "base.userDn"
	}
	return client.outage(setting, "%s: refused the search account %q with %s", url, client.settings.BindDN, reply)
}
