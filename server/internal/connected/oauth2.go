package connected

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"golang.org/x/oauth2"

	"github.com/postern-auth/postern/identity"
)

// oauth2Provider is the built-in provider: the code grant with PKCE, and the refresh grant.
type oauth2Provider struct {
	client *http.Client
}

// endedCodes are how RFC 6749, UAA and GitHub say that a grant is over.
var endedCodes = []string{"invalid_grant", "invalid_token", "bad_refresh_token"}

func usesBasic(service identity.ConnectedService) bool {
	return !service.SecretInBody && service.ClientSecret != ""
}

func oauth2Config(service identity.ConnectedService, redirectURI string) *oauth2.Config {
	// Left to detect the style, the library would send a single-use code twice.
	style := oauth2.AuthStyleInParams
	if usesBasic(service) {
		style = oauth2.AuthStyleInHeader
	}
	return &oauth2.Config{
		ClientID: service.ClientID, ClientSecret: service.ClientSecret, Scopes: service.Scopes, RedirectURL: redirectURI,
		Endpoint: oauth2.Endpoint{AuthURL: service.AuthorizationURL, TokenURL: service.TokenURL, AuthStyle: style},
	}
}

func (oauth2Provider) AuthorizationURL(_ context.Context, request identity.ConnectRequest) (string, error) {
	return oauth2Config(request.Service, request.RedirectURI).AuthCodeURL(request.State,
		oauth2.SetAuthURLParam("code_challenge", request.Challenge), oauth2.SetAuthURLParam("code_challenge_method", "S256")), nil
}

func (p oauth2Provider) Token(ctx context.Context, request identity.ConnectedTokenRequest) (identity.ConnectedToken, error) {
	ctx, settings := context.WithValue(ctx, oauth2.HTTPClient, p.client), oauth2Config(request.Service, request.RedirectURI)
	var token *oauth2.Token
	var err error
	if request.Code != "" {
		token, err = settings.Exchange(ctx, request.Code, oauth2.VerifierOption(request.Verifier))
	} else {
		token, err = settings.TokenSource(ctx, &oauth2.Token{RefreshToken: request.RefreshToken}).Token()
	}
	var refusal *oauth2.RetrieveError
	switch {
	case errors.As(err, &refusal) && slices.Contains(endedCodes, refusal.ErrorCode):
		return identity.ConnectedToken{}, identity.ErrGrantEnded
	case refusal != nil:
		// The rest of the reply may quote what was sent.
		return identity.ConnectedToken{}, fmt.Errorf("status %d, error %.40q", refusal.Response.StatusCode, refusal.ErrorCode)
	case err != nil:
		return identity.ConnectedToken{}, err
	}
	scope, _ := token.Extra("scope").(string)
	return identity.ConnectedToken{
		AccessToken: token.AccessToken, Type: token.Type(), RefreshToken: token.RefreshToken, Scopes: strings.Fields(scope), Expires: token.Expiry,
	}, nil
}
