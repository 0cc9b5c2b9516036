package accounts_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
)

const (
	outsideSecret = "outside-secret"
	configPath    = "/external/docs/config"
	// everyoneConnects gives every user the scopes for their own connected accounts.
	everyoneConnects = "oauth.user.authorities: [openid, external.link, external.token, external.list, external.unlink]"
)

type serviceConfig struct {
	Name             string   `json:"name,omitempty"`
	AuthorizationURL string   `json:"authorization_url"`
	TokenURL         string   `json:"token_url"`
	RevocationURL    string   `json:"revocation_url,omitempty"`
	ClientID         string   `json:"client_id"`
	Secret           string   `json:"client_secret,omitempty"`
	SecretInBody     bool     `json:"secret_in_body"`
	Scopes           []string `json:"scopes"`
}

// startOutside runs a second Postern, with the user "far", as the service "docs" of the first.
func startOutside(t *testing.T, home *rig.Server) (*rig.Server, serviceConfig) {
	t.Helper()
	outside := rig.Start(t, users("far"), "jwt.token.refresh.rotate: true", fmt.Sprintf(`
oauth:
  clients:
    home: {name: Home, secret: %s, authorized-grant-types: "authorization_code,refresh_token", scope: openid, redirect-uri: "%s/external/docs/callback"}
`, outsideSecret, home.URL))
	settings := serviceConfig{
		Name: "Docs <i>", AuthorizationURL: outside.URL + "/oauth/authorize", TokenURL: outside.URL + "/oauth/token",
		ClientID: "home", Secret: outsideSecret, Scopes: []string{"openid"},
	}
	putConfig(t, home, settings).Want(t, http.StatusOK)
	return outside, settings
}

func putConfig(t *testing.T, s *rig.Server, settings serviceConfig) rig.Reply {
	t.Helper()
	return s.Do(t, rig.Request{Method: http.MethodPut, Path: configPath, Bearer: s.ClientToken(t, rig.Admin), JSON: settings})
}

// holder is a user at the home server, with a token and a browser.
type holder struct {
	s           *rig.Server
	token, path string
	browser     *rig.Visitor
}

func newHolder(t *testing.T, s *rig.Server, name string) holder {
	t.Helper()
	token := s.Password(t, name, oldPassword).Tokens(t).Access
	return holder{s: s, token: token, path: "/Users/" + rig.ClaimsOf(t, token).Subject + "/external/docs", browser: signedIn(t, s, name)}
}

func (h holder) do(t *testing.T, method string) rig.Reply {
	t.Helper()
	return h.s.Do(t, rig.Request{Method: method, Path: h.path, Bearer: h.token})
}

func (h holder) list(t *testing.T) rig.Reply {
	t.Helper()
	return h.s.Do(t, rig.Request{Path: strings.TrimSuffix(h.path, "/docs"), Bearer: h.token}).Want(t, http.StatusOK)
}

func (h holder) begin(t *testing.T, query string) string {
	t.Helper()
	h.path += query
	return rig.Decode[map[string]string](t, h.do(t, http.MethodPost).Want(t, http.StatusOK))["authorization_url"]
}

// consent approves at the outside service, and returns the callback that it sends the browser to.
func consent(t *testing.T, outside *rig.Server, address string) string {
	t.Helper()
	visitor := outside.NewVisitor(t).Open(t, address).SignIn(t, "far", oldPassword)
	if visitor.Page.Status == http.StatusOK {
		visitor.Submit(t, "user_oauth_approval", "true")
	}
	return visitor.Location.String()
}

func (h holder) connect(t *testing.T, outside *rig.Server) {
	t.Helper()
	h.browser.Open(t, consent(t, outside, h.begin(t, ""))).WantText(t, "The account was connected.")
}
