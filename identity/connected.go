package identity

import (
	"context"
	"errors"
	"time"
)

// ConnectedProvider speaks to an outside service at which users connect their
// accounts. The server checks who is asking, keeps the tokens and decides when
// to refresh them.
type ConnectedProvider interface {
	// AuthorizationURL returns where the person gives their consent. The service
	// must send them on to request.RedirectURI with "state" and "code".
	AuthorizationURL(ctx context.Context, request ConnectRequest) (string, error)
	// Token redeems request.Code, or if there is none, request.RefreshToken. It
	// returns ErrGrantEnded if the service will never honour that again. Errors
	// are logged, so they must hold no token.
	Token(ctx context.Context, request ConnectedTokenRequest) (ConnectedToken, error)
}

// ErrGrantEnded means that the person has to connect their account again.
var ErrGrantEnded = errors.New("the service no longer honours the grant")

// ConnectedService is a zone's registration with an outside service. The JSON
// form is what the API shows and the audit trail keeps, so it has no secret.
type ConnectedService struct {
	// Type names the service in URLs, and Name to people.
	Type             string `json:"type"`
	Name             string `json:"name"`
	AuthorizationURL string `json:"authorization_url"`
	TokenURL         string `json:"token_url"`
	// RevocationURL, if set, is told of a disconnection (RFC 7009).
	RevocationURL string `json:"revocation_url,omitempty"`
	ClientID      string `json:"client_id"`
	ClientSecret  string `json:"-"`
	// SecretInBody sends the client's credentials as form fields, not by HTTP Basic.
	SecretInBody bool     `json:"secret_in_body"`
	Scopes       []string `json:"scopes"`
}

// ConnectRequest starts the connection of an account.
type ConnectRequest struct {
	Service     ConnectedService
	RedirectURI string
	State       string
	// Challenge is PKCE's, by the method S256.
	Challenge string
}

// ConnectedTokenRequest asks a service for a token.
type ConnectedTokenRequest struct {
	Service ConnectedService
	// Code comes with the RedirectURI and the PKCE Verifier of its ConnectRequest.
	Code        string
	RedirectURI string
	Verifier    string

	RefreshToken string
}

// ConnectedToken is what a service issued. The JSON names are a stored format.
type ConnectedToken struct {
	AccessToken string `json:"accessToken"`
	// Type defaults to Bearer.
	Type string `json:"type"`
	// RefreshToken and Scopes, when empty, stay as they were.
	RefreshToken string   `json:"refreshToken"`
	Scopes       []string `json:"scopes"`
	// Expires is zero for a token that does not.
	Expires time.Time `json:"expires"`
}
