package identity

import (
	"context"
	"encoding/json"
	"time"
)

// DefaultZoneID names the zone that the configuration file describes.
const DefaultZoneID = "uaa"

// Zone is a tenant. Nothing of one zone is readable or valid in another.
type Zone struct {
	ID          string
	Subdomain   string
	Name        string
	Description string
	Active      bool
	Settings    ZoneSettings
	Meta
}

// ZoneSettings are a zone's policies. The JSON names are a stored format.
type ZoneSettings struct {
	// Issuer replaces the one derived from the subdomain.
	Issuer string `json:"issuer,omitempty"`
	// Domains choose this zone through a login's domain_name parameter.
	Domains []string `json:"domains,omitempty"`
	// DefaultGroups are held by every user without a membership.
	DefaultGroups []string `json:"defaultGroups"`
	// AllowedGroups, unless nil, are the only other groups that count.
	AllowedGroups []string `json:"allowedGroups"`
	// DefaultOrigin acts as the login hint when a request has none.
	DefaultOrigin string `json:"defaultOrigin,omitempty"`
	// LoginMethod is the only origin through which a user who has no method
	// of their own may log in. Empty allows the whole chain.
	LoginMethod string `json:"loginMethod,omitempty"`

	DisableLocalLogin          bool `json:"disableLocalLogin,omitempty"`
	DisableLocalUserManagement bool `json:"disableLocalUserManagement,omitempty"`
	DisableSelfService         bool `json:"disableSelfService,omitempty"`

	UsernamePrompt string `json:"usernamePrompt,omitempty"`
	PasswordPrompt string `json:"passwordPrompt,omitempty"`
	// LogoutRedirect is where a logout ends unless it asks for an address in
	// LogoutAllowlist or among its client's redirect URIs.
	LogoutRedirect  string   `json:"logoutRedirect,omitempty"`
	LogoutAllowlist []string `json:"logoutAllowlist,omitempty"`

	Tokens    TokenPolicy    `json:"tokens"`
	Lockout   LockoutPolicy  `json:"lockout"`
	Passwords PasswordPolicy `json:"passwords"`

	// Extra is the part of UAA's zone config that is only kept and shown. It holds no secret.
	Extra json.RawMessage `json:"extra,omitempty"`
}

// TokenPolicy shapes a zone's tokens. A client may set its own lifetimes.
type TokenPolicy struct {
	AccessLifetime  time.Duration `json:"accessLifetime"`
	RefreshLifetime time.Duration `json:"refreshLifetime"`
	// Revocable stores every token, JWTs included.
	Revocable bool `json:"revocable,omitempty"`
	// RefreshAsJWT issues refresh tokens as JWTs instead of opaque strings.
	RefreshAsJWT  bool `json:"refreshAsJWT,omitempty"`
	RotateRefresh bool `json:"rotateRefresh,omitempty"`
	// UniqueRefresh keeps one refresh token per user and client.
	UniqueRefresh bool `json:"uniqueRefresh,omitempty"`
	// RestrictRefresh issues refresh tokens only with the scope uaa.offline_token.
	RestrictRefresh bool `json:"restrictRefresh,omitempty"`
	// ExcludedClaims are left out of access tokens.
	ExcludedClaims []string `json:"excludedClaims,omitempty"`
}

// LockoutPolicy locks an account for Period after AfterFailures wrong
// passwords within Window. An AfterFailures of zero or less never locks.
type LockoutPolicy struct {
	AfterFailures int           `json:"afterFailures"`
	Window        time.Duration `json:"window"`
	Period        time.Duration `json:"period"`
}

// PasswordPolicy is what a local password must meet. Zero turns a rule off.
type PasswordPolicy struct {
	MinLength      int `json:"minLength,omitempty"`
	MaxLength      int `json:"maxLength,omitempty"`
	UpperCase      int `json:"upperCase,omitempty"`
	LowerCase      int `json:"lowerCase,omitempty"`
	Digits         int `json:"digits,omitempty"`
	Special        int `json:"special,omitempty"`
	ExpireInMonths int `json:"expireInMonths,omitempty"`
}

// Meta is the bookkeeping of a stored resource. Version starts at zero.
type Meta struct {
	Version  int
	Created  time.Time
	Modified time.Time
}

type zoneKey struct{}

// WithZone returns a context whose work happens in the zone.
func WithZone(ctx context.Context, zone Zone) context.Context {
	return context.WithValue(ctx, zoneKey{}, &zone)
}

// ZoneOf returns the zone set by WithZone. Without one it returns the zero
// Zone, in which nothing of any real zone is found.
func ZoneOf(ctx context.Context) Zone {
	if zone, ok := ctx.Value(zoneKey{}).(*Zone); ok {
		return *zone
	}
	return Zone{}
}
