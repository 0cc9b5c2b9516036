package app

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

const providerTimeout = 30 * time.Second

// client discovers the provider at first use, and again after a failure.
type client struct {
	opts       Options
	http       *http.Client
	discovered atomic.Pointer[provider]
}

func newClient(opts Options) *client {
	return &client{opts: opts, http: &http.Client{Timeout: providerTimeout}}
}

// provider speaks OpenID Connect to the issuer.
type provider struct {
	*oidc.Provider
	http       *http.Client
	oauth      oauth2.Config
	endSession *url.URL
}

func (c *client) provider(ctx context.Context) (*provider, error) {
	if p := c.discovered.Load(); p != nil {
		return p, nil
	}
	found, err := oidc.NewProvider(oidc.ClientContext(ctx, c.http), c.opts.Issuer)
	if err != nil {
		return nil, fmt.Errorf("discover %s: %w", c.opts.Issuer, err)
	}
	p := &provider{Provider: found, http: c.http, oauth: c.oauthConfig(found.Endpoint())}
	if p.endSession, err = endSessionEndpoint(found); err != nil {
		return nil, fmt.Errorf("read end_session_endpoint: %w", err)
	}
	c.discovered.Store(p)
	return p, nil
}

func (c *client) oauthConfig(endpoint oauth2.Endpoint) oauth2.Config {
	// Left to guess, x/oauth2 sends a refused code or token a second time.
	endpoint.AuthStyle = oauth2.AuthStyleInHeader
	if c.opts.ClientSecret == "" {
		endpoint.AuthStyle = oauth2.AuthStyleInParams
	}
	return oauth2.Config{
		ClientID:     c.opts.ClientID,
		ClientSecret: c.opts.ClientSecret,
		Endpoint:     endpoint,
		RedirectURL:  c.opts.BaseURL + callbackPath,
		Scopes:       c.opts.Scopes,
	}
}

// endSessionEndpoint returns an empty URL for a provider that has none.
func endSessionEndpoint(p *oidc.Provider) (*url.URL, error) {
	var metadata struct {
		EndSession string `json:"end_session_endpoint"`
	}
	if err := p.Claims(&metadata); err != nil {
		return nil, err
	}
	return url.Parse(metadata.EndSession)
}

// attempt is a sign-in that has left for the provider.
type attempt struct {
	state, nonce, verifier string
}

func newAttempt() attempt {
	return attempt{state: rand.Text(), nonce: rand.Text(), verifier: oauth2.GenerateVerifier()}
}

// grant is what the provider has said about a person, checked.
type grant struct {
	accessToken  string
	refreshToken string
	scopes       []string
	rawIDToken   string
	idToken      *oidc.IDToken
	userinfo     *oidc.UserInfo
}

func (p *provider) signInURL(a attempt) string {
	return p.oauth.AuthCodeURL(a.state, oidc.Nonce(a.nonce), oauth2.S256ChallengeOption(a.verifier))
}

func (p *provider) signOutURL(g grant, returnTo string) string {
	if p.endSession.Host == "" {
		return returnTo
	}
	target := *p.endSession
	query := target.Query()
	query.Set("id_token_hint", g.rawIDToken)
	query.Set("post_logout_redirect_uri", returnTo)
	target.RawQuery = query.Encode()
	return target.String()
}

func (p *provider) redeem(ctx context.Context, code string, a attempt) (grant, error) {
	ctx = oidc.ClientContext(ctx, p.http)
	token, err := p.oauth.Exchange(ctx, code, oauth2.VerifierOption(a.verifier))
	if err != nil {
		return grant{}, fmt.Errorf("redeem the code: %w", err)
	}
	g, err := p.accept(ctx, grant{scopes: p.oauth.Scopes}, token)
	if err != nil {
		return grant{}, err
	}
	if g.idToken.Nonce != a.nonce {
		return grant{}, errors.New("the ID token has the nonce of another sign-in")
	}
	return g, nil
}

// refresh returns the grant to keep even when it fails: the provider may have
// replaced the refresh token by then.
func (p *provider) refresh(ctx context.Context, old grant) (grant, error) {
	ctx = oidc.ClientContext(ctx, p.http)
	token, err := p.oauth.TokenSource(ctx, &oauth2.Token{RefreshToken: old.refreshToken}).Token()
	if err != nil {
		return old, fmt.Errorf("refresh the tokens: %w", err)
	}
	old.refreshToken = token.RefreshToken
	renewed, err := p.accept(ctx, old, token)
	if err != nil {
		return old, err
	}
	return renewed, nil
}

// accept checks a token response and lays it over g. A response may leave out
// scopes that did not change (RFC 6749 §5.1) and, at a refresh, the ID token.
func (p *provider) accept(ctx context.Context, g grant, token *oauth2.Token) (grant, error) {
	g.accessToken, g.refreshToken = token.AccessToken, token.RefreshToken
	if scope, _ := token.Extra("scope").(string); scope != "" {
		g.scopes = strings.Fields(scope)
	}
	if raw, _ := token.Extra("id_token").(string); raw != "" {
		idToken, err := p.verify(ctx, raw, token.AccessToken)
		if err != nil {
			return grant{}, fmt.Errorf("verify the ID token: %w", err)
		}
		if g.idToken != nil && idToken.Subject != g.idToken.Subject {
			return grant{}, errors.New("the new ID token is about someone else")
		}
		g.rawIDToken, g.idToken = raw, idToken
	}
	if g.idToken == nil {
		return grant{}, errors.New("the token response has no ID token")
	}
	var err error
	if g.userinfo, err = p.UserInfo(ctx, oauth2.StaticTokenSource(token)); err != nil {
		return grant{}, fmt.Errorf("read userinfo: %w", err)
	}
	if g.userinfo.Subject != g.idToken.Subject {
		return grant{}, errors.New("userinfo and the ID token are about different people")
	}
	return g, nil
}

func (p *provider) verify(ctx context.Context, rawIDToken, accessToken string) (*oidc.IDToken, error) {
	idToken, err := p.Verifier(&oidc.Config{ClientID: p.oauth.ClientID}).Verify(ctx, rawIDToken)
	if err != nil || idToken.AccessTokenHash == "" {
		return idToken, err
	}
	return idToken, idToken.VerifyAccessToken(accessToken)
}
