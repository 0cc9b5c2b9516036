// Package config turns a uaa.yml, or the config of an identity provider, into
// typed and validated settings. docs/configuration.md lists the keys.
package config

import (
	"crypto"
	"net/netip"
	"net/url"
	"time"

	"github.com/postern-auth/postern/identity"
)

// Config holds the effective settings: defaults are filled in, placeholders
// are expanded, and paths are absolute.
type Config struct {
	Compatibility Compatibility
	// PublicURL is issuer.uri, else uaa.url, else login.url, without a
	// trailing slash. Nil means the listen address.
	PublicURL *url.URL
	// LinkURL is the base of links: uaa.url, else the same as PublicURL.
	LinkURL *url.URL
	// ZoneHostnames name the default zone, beside the hosts of the two URLs.
	ZoneHostnames []string

	Database   Database
	Encryption Encryption
	Signing    Signing

	// Zone is the default zone. A zone made through the API starts with ZoneDefaults.
	Zone         identity.ZoneSettings
	ZoneDefaults identity.ZoneSettings
	Login        Login
	Tokens       Tokens

	Clients       []Client
	Users         []User
	OverrideUsers bool
	Groups        []Group
	Memberships   []Membership
	Mappings      []Mapping
	DeleteUsers   []string
	DeleteClients []string

	// Directories are in the order of the chain.
	Directories []Directory

	SMTP           SMTP
	Notifications  Notifications
	Audit          Audit
	Outbound       Outbound
	TrustedProxies []netip.Prefix
	Limits         Limits
	TLS            TLS
	Metrics        Metrics
	CORS           CORS
	Logging        Logging

	// Warnings are the problems that do not stop the start.
	Warnings []Problem
}

// Compatibility says whether the standards or UAA decide where they differ.
type Compatibility string

// A file that has spring_profiles defaults to UAA, any other to Standard.
const (
	Standard Compatibility = "standard"
	UAA      Compatibility = "uaa"
)

// Database says where state is kept.
type Database struct {
	// URL is a postgres:// URL, credentials included. Empty means SQLite.
	URL Secret
	// Location is the hosts and database name of URL, which are safe to print.
	Location       string
	MaxConnections int
}

// Encryption holds the keys that protect stored secrets. It is empty when the
// file has none; otherwise ActiveLabel names one of Keys.
type Encryption struct {
	ActiveLabel string
	Keys        []EncryptionKey
}

// EncryptionKey is a passphrase and the label that is stored with its ciphertexts.
type EncryptionKey struct {
	Label      string
	Passphrase Secret
}

// Signing holds the keys that sign tokens. If there are Keys, ActiveKeyID
// names one of them; otherwise the server generates a key for Algorithm.
type Signing struct {
	ActiveKeyID string
	Keys        []SigningKey
	Algorithm   string
}

// SigningKey is a private key from the file.
type SigningKey struct {
	ID  string
	PEM Secret
	// Algorithm is a JWS name that suits the key, such as RS256.
	Algorithm string
	// Certificate is PEM, or empty.
	Certificate string
	// Signer is an *rsa.PrivateKey or an *ecdsa.PrivateKey.
	Signer crypto.Signer `json:"-"`
}

// Login holds the login settings that all zones share.
type Login struct {
	// IdleTimeout ends a browser session that is not used, SessionLifetime any.
	IdleTimeout     time.Duration
	SessionLifetime time.Duration
	// AllowUnverifiedUsers lets in the unverified users that UAA marked with
	// legacy_verification_behavior.
	AllowUnverifiedUsers bool
}

// Tokens holds the token settings that all zones share.
type Tokens struct {
	// RotationGrace is how long a rotated refresh token may be sent again
	// without ending its family.
	RotationGrace time.Duration
	// AllowQueryString accepts token parameters in the query of a POST.
	AllowQueryString bool
}
