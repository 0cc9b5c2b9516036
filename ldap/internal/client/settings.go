package client

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strings"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/ldap/internal/dn"
)

// Invalid returns the *config.Error for one wrong setting.
func Invalid(key, message string) error {
	return &config.Error{Problems: []config.Problem{{Key: key, Message: message}}}
}

func checkSettings(settings config.Connection, key func(string) string) error {
	for _, rule := range []struct {
		broken           bool
		setting, problem string
	}{
		{len(settings.URLs) == 0, "base.url", "no server is given"},
		// Many servers take a bind without a password as an anonymous one.
		{settings.BindDN != "" && settings.BindPassword == "" && !settings.SASLExternal, "base.password", "the search account needs a password"},
		{settings.ConnectTimeout <= 0, "connectTimeout", "must be above zero"},
		{settings.ReadTimeout <= 0, "readTimeout", "must be above zero"},
		{settings.PoolSize <= 0, "pool.maxSize", "must be above zero"},
		{settings.PoolIdleTimeout <= 0, "pool.idleTimeout", "must be above zero"},
		{settings.SearchSizeLimit <= 0, "searchSizeLimit", "must be above zero"},
	} {
		if rule.broken {
			return Invalid(key(rule.setting), rule.problem)
		}
	}
	return nil
}

func tlsConfig(settings config.Connection, key func(string) string) (*tls.Config, error) {
	secure := &tls.Config{
		MinVersion:         tls.VersionTLS12,
		InsecureSkipVerify: settings.SkipVerification, //nolint:gosec // The operator's explicit choice, off by default.
	}
	if settings.CACertificates != "" {
		secure.RootCAs = x509.NewCertPool()
		if !secure.RootCAs.AppendCertsFromPEM([]byte(settings.CACertificates)) {
			return nil, Invalid(key("ssl.caFile"), "no PEM certificate found")
		}
	}
	if settings.ClientCertificate != "" || settings.SASLExternal {
		pair, err := tls.X509KeyPair([]byte(settings.ClientCertificate), []byte(settings.ClientKey))
		if err != nil {
			return nil, Invalid(key("ssl.tls"), "the client certificate and its key: "+err.Error())
		}
		secure.Certificates = []tls.Certificate{pair}
	}
	return secure, nil
}

// location is an LDAP URL (RFC 4516), from the settings or from a referral.
type location struct {
	scheme  string
	host    string
	address string
	base    string
	scope   string
}

func parseURL(raw string) (location, error) {
	parsed, err := url.Parse(raw)
	if err != nil {
		return location{}, fmt.Errorf("not a URL: %w", errors.Unwrap(err))
	}
	defaultPort := map[string]string{"ldap": "389", "ldaps": "636"}[parsed.Scheme]
	if defaultPort == "" || parsed.Hostname() == "" || parsed.User != nil {
		return location{}, errors.New("a URL must have the form ldap://host:port or ldaps://host:port")
	}
	where := location{
		scheme: parsed.Scheme,
		host:   strings.ToLower(parsed.Hostname()),
		base:   strings.TrimPrefix(parsed.Path, "/"),
	}
	where.address = net.JoinHostPort(where.host, cmp.Or(parsed.Port(), defaultPort))
	if where.base != "" && !dn.Valid(where.base) {
		return location{}, fmt.Errorf("%q, after the host, is not a DN", where.base)
	}
	if fields := strings.Split(parsed.RawQuery, "?"); len(fields) > 1 {
		where.scope = fields[1]
	}
	return where, nil
}
