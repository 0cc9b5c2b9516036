package oauth

import (
	"context"
	"time"

	"github.com/postern-auth/postern/identity"
)

// Grant is what a client was given, and on whose word. A code and the tokens
// that follow from it share one. The JSON names are a stored format.
type Grant struct {
	ID       string   `json:"id"`
	Type     string   `json:"type"`
	ClientID string   `json:"client"`
	Scopes   []string `json:"scopes"`
	Audience []string `json:"audience"`
	// RevSig changes with the client's secret and salt and the user's stamp.
	RevSig           string            `json:"revSig"`
	ClientAuthMethod string            `json:"clientAuthMethod,omitempty"`
	Attributes       map[string]string `json:"attributes,omitempty"`

	// UserID is empty when the client acts for itself. Origin is the source
	// that logged the user in, at AuthTime.
	UserID   string `json:"user,omitempty"`
	Origin   string `json:"origin,omitempty"`
	AuthTime int64  `json:"authTime,omitempty"`
	Nonce    string `json:"nonce,omitempty"`
}

// Token is the record of a refresh token, or of an access token that is opaque or revocable.
type Token struct {
	// ID is the digest of an opaque token, and the jti of a JWT.
	ID      string
	Refresh bool
	Opaque  bool
	Grant   Grant
	Issued  time.Time
	Expires time.Time
	// Rotated is when a newer refresh token replaced this one.
	Rotated time.Time
}

// Code is the record of an authorization code.
type Code struct {
	Digest string
	Grant  Grant
	// RedirectURI is empty if the request left it to the registration.
	RedirectURI     string
	Challenge       string
	ChallengeMethod string
	Expires         time.Time
	Used            bool
}

// Approval is a user's answer to a client's request for one scope.
type Approval struct {
	UserID   string
	ClientID string
	Scope    string
	Approved bool
	Modified time.Time
	Expires  time.Time
}

// tokenStore works in the context's zone. Look-ups return identity.ErrNotFound.
type tokenStore interface {
	identity.Journal

	CreateCode(ctx context.Context, code Code) error
	Code(ctx context.Context, digest string) (Code, error)
	// UseCode succeeds for one caller only, and keeps the record until the given time.
	UseCode(ctx context.Context, digest string, keepUntil time.Time) error

	CreateTokens(ctx context.Context, tokens []Token) error
	Token(ctx context.Context, id string) (Token, error)
	// RotateToken keeps the time of the first rotation, and adds the successors.
	// With once, it succeeds for one caller only.
	RotateToken(ctx context.Context, id string, successors []Token, once bool) error
	// DeleteOtherRefreshTokens ends those of the grant's user and client in other grants.
	DeleteOtherRefreshTokens(ctx context.Context, grant Grant) error
	// Revoke deletes the stored tokens whose ID or grant's ID is id, and
	// remembers it until the given time for the JWTs that are not stored.
	Revoke(ctx context.Context, id string, until time.Time) error
	AnyRevoked(ctx context.Context, ids ...string) (bool, error)

	// UseAssertion returns identity.ErrExists to every caller but the first.
	UseAssertion(ctx context.Context, clientID, id string, until time.Time) error

	// Passcodes are identity.Tickets.
	CreateTicket(ctx context.Context, ticket identity.Ticket) error
	Ticket(ctx context.Context, purpose, digest string) (identity.Ticket, error)
	TakeTicket(ctx context.Context, purpose, digest string) (identity.Ticket, error)

	// Approvals returns the answers that have not expired.
	Approvals(ctx context.Context, userID, clientID string) ([]Approval, error)
	SaveApprovals(ctx context.Context, approvals []Approval) error
}
