// Package app is the demo's sample application: an ordinary OpenID Connect
// client, built on go-oidc and x/oauth2, that shows the tokens it receives.
package app

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
)

// callbackPath follows BaseURL in the redirect URI. The client must also allow
// BaseURL + "/", where a browser returns after signing out.
const callbackPath = "/callback"

// Options describe the app and its registration at the provider.
type Options struct {
	Issuer   string
	ClientID string
	// ClientSecret is empty for a public client.
	ClientSecret string
	// BaseURL is where browsers reach the app. It has no path.
	BaseURL string
	// Scopes are asked for at each sign-in, together with openid.
	Scopes []string
	// People are suggested on the first page, with their passwords.
	People []Person
	// AdminURL, if set, is linked from every page.
	AdminURL string
}

// Person is someone to sign in as.
type Person struct {
	Login       string
	Password    string
	Description string
}

type app struct {
	base     *url.URL
	policy   string
	people   []Person
	adminURL string

	client   *client
	attempts *jar[attempt]
	sessions *jar[*session]
}

// New returns the app. It first contacts the provider when someone signs in, so
// the two may start in either order.
func New(opts Options) (http.Handler, error) {
	opts.BaseURL = strings.TrimSuffix(opts.BaseURL, "/")
	base, err := parseWebURL(opts.BaseURL)
	if err != nil || base.Path != "" || base.RawQuery != "" {
		return nil, fmt.Errorf("sample app: BaseURL %q must be like http://host:port, with no path", opts.BaseURL)
	}
	issuer, err := parseWebURL(opts.Issuer)
	if err != nil {
		return nil, fmt.Errorf("sample app: Issuer %q: %w", opts.Issuer, err)
	}
	if opts.ClientID == "" {
		return nil, errors.New("sample app: ClientID is empty")
	}
	if !slices.Contains(opts.Scopes, oidc.ScopeOpenID) {
		opts.Scopes = append([]string{oidc.ScopeOpenID}, opts.Scopes...)
	}
	a := &app{
		base:     base,
		policy:   contentSecurityPolicy(issuer),
		people:   opts.People,
		adminURL: opts.AdminURL,
		client:   newClient(opts),
		attempts: newJar[attempt](base, attemptLifetime),
		sessions: newJar[*session](base, sessionLifetime),
	}
	return a.guard(a.routes()), nil
}

func parseWebURL(raw string) (*url.URL, error) {
	u, err := url.Parse(raw)
	if err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
		return nil, errors.New("not an http or https URL")
	}
	return u, nil
}

// Browsers apply form-action to the redirects after a form too, and signing out
// leads through the provider.
func contentSecurityPolicy(issuer *url.URL) string {
	return "default-src 'none'; style-src 'self'; base-uri 'none'; frame-ancestors 'none'; " +
		"form-action 'self' " + issuer.Scheme + "://" + issuer.Host
}

func (a *app) routes() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /{$}", a.handle(a.home))
	mux.Handle("GET /login", a.handle(a.signIn))
	mux.Handle("GET "+callbackPath, a.handle(a.callback))
	mux.Handle("POST /refresh", a.handle(a.refresh))
	mux.Handle("POST /logout", a.handle(a.signOut))
	mux.HandleFunc("GET /style.css", serveStyle)
	return http.NewCrossOriginProtection().Handler(mux)
}

func (a *app) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", a.policy)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")
		// A cookie set on localhost would be missing at a callback to 127.0.0.1.
		if !strings.EqualFold((&url.URL{Host: r.Host}).Hostname(), a.base.Hostname()) {
			http.Redirect(w, r, a.base.String()+"/", http.StatusSeeOther)
			return
		}
		next.ServeHTTP(w, r)
	})
}
