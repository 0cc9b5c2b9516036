package server_test

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
	"github.com/postern-auth/postern/internal/testenv/pgtest"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/server"
)

// The tests dial their own server, whatever host a URL names.
const publicURL = "http://login.example.test/uaa"

const walkConfig = `
issuer.uri: ` + publicURL + `
limits.loginRate: 0
jwt.token.policy.signingAlg: ES256
encryption: {active_key_label: test, encryption_keys: [{label: test, passphrase: only-for-tests}]}
oauth.clients.root: {secret: root-secret, authorized-grant-types: client_credentials, authorities: uaa.admin}
`

// startServer takes a postgres:// URL, or nothing for SQLite.
func startServer(t *testing.T, database string) *server.Server {
	t.Helper()
	file := walkConfig
	if database != "" {
		file += "database.url: " + database
	}
	settings, err := config.Parse("uaa.yml", []byte(file))
	testenv.Require(t, err)
	logger := slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelError}))
	s, err := server.New(t.Context(), server.Options{Config: settings, DataDir: t.TempDir(), Logger: logger})
	testenv.Require(t, err)
	t.Cleanup(func() { testenv.Require(t, s.Close()) })
	return s
}

// world is a server on PostgreSQL, with a directory and an outside service to point it at.
type world struct {
	contract
	routes    []web.Route
	client    *http.Client
	database  *sql.DB
	directory *ldaptest.Server
	outside   string
	root      caller
}

func newWorld(t *testing.T) *world {
	t.Helper()
	address := pgtest.Shared(t).NewDatabase(t)
	s := startServer(t, address)
	front := httptest.NewServer(s)
	outside := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_ = web.WriteJSON(w, http.StatusOK, json.RawMessage(`{"access_token": "from-outside", "token_type": "Bearer", "expires_in": 3600}`))
	}))
	database, err := sql.Open("pgx", address)
	testenv.Require(t, err)
	t.Cleanup(func() {
		front.Close()
		outside.Close()
		testenv.Require(t, database.Close())
	})
	w := &world{contract: contractOf(t, s), routes: s.Routes(), database: database, directory: ldaptest.SharedOpenLDAP(t), outside: outside.URL}
	w.client = &http.Client{
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Transport: &http.Transport{DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, network, front.Listener.Addr().String())
		}},
	}
	w.root = caller{world: w, site: publicURL}
	w.root = w.root.bearing(w.root.as("root", "root-secret").grant(t, "grant_type=client_credentials").field(t, "access_token"))
	return w
}

// each visits the routes of a kind.
func (w *world) each(t *testing.T, kind func(web.Route) bool, visit func(web.Route)) {
	t.Helper()
	if !slices.ContainsFunc(w.routes, kind) {
		t.Fatal("there is no route of this kind")
	}
	for _, route := range w.routes {
		if kind(route) {
			visit(route)
		}
	}
}

// rows returns what every table, the audit trail too, holds for a zone, or with no ID for all
// zones. Only then are denials left out: no stranger's belongs in a zone's trail.
func (w *world) rows(t *testing.T, zoneID string) []string {
	t.Helper()
	var query, rows string
	testenv.Require(t, w.database.QueryRowContext(t.Context(), `
		SELECT string_agg(format('SELECT %L AS name, to_jsonb(r) AS fields FROM %I r', tablename, tablename), ' UNION ALL ')
		FROM pg_tables WHERE schemaname = current_schema()`).Scan(&query))
	testenv.Require(t, w.database.QueryRowContext(t.Context(), `
		SELECT string_agg(name || ' ' || fields, E'\n') FROM (`+query+`) everything
		WHERE $1 IN ('', coalesce(fields->>'zone_id', fields->>'id')) AND NOT ($1 = '' AND fields @> '{"type": "access.denied"}')`, zoneID).Scan(&rows))
	return slices.Sorted(strings.SplitSeq(rows, "\n"))
}

// witness returns a check that those rows are as they are now.
func (w *world) witness(t *testing.T, zoneID string) (unchanged func()) {
	t.Helper()
	before := w.rows(t, zoneID)
	return func() {
		t.Helper()
		after := w.rows(t, zoneID)
		for verb, pair := range map[string][2][]string{"written": {after, before}, "lost": {before, after}} {
			for _, row := range pair[0] {
				if _, found := slices.BinarySearch(pair[1], row); !found {
					t.Errorf("%s: %.500s", verb, row)
				}
			}
		}
	}
}

// caller sends requests to one zone's address.
type caller struct {
	*world
	site                      string
	authorization, switchesTo string
	cookies                   string
}

func (c caller) at(site string) caller   { c.site = site; return c }
func (c caller) in(zoneID string) caller { c.switchesTo = zoneID; return c }

func (c caller) bearing(token string) caller { c.authorization = "Bearer " + token; return c }

func (c caller) as(clientID, secret string) caller {
	c.authorization = "Basic " + base64.StdEncoding.EncodeToString([]byte(clientID+":"+secret))
	return c
}

// message is a request without its sender.
type message struct {
	method, target, contentType, body string
	// version is for If-Match, which is otherwise *.
	version    string
	parameters map[string]string
}

const (
	formType = "application/x-www-form-urlencoded"
	jsonType = "application/json"
	// csrf is both the cookie and the field that get a form past the check against forgery.
	csrf = "X-Uaa-Csrf=walk"
)

func (c caller) request(t *testing.T, m message) *http.Request {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), m.method, c.site+m.target, strings.NewReader(m.body))
	testenv.Require(t, err)
	for name, value := range map[string]string{
		"Authorization": c.authorization, "X-Identity-Zone-Id": c.switchesTo, "Cookie": c.cookies + csrf, "Content-Type": m.contentType,
		"If-Match": cmp.Or(m.version, "*"),
	} {
		if value != "" {
			request.Header.Set(name, value)
		}
	}
	return request
}

func (c caller) send(t *testing.T, m message) answer {
	t.Helper()
	response, err := c.client.Do(c.request(t, m))
	testenv.Require(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	testenv.Require(t, err)
	return answer{status: response.StatusCode, header: response.Header, body: string(body)}
}

// try also holds each reply of the API to the OpenAPI document.
func (c caller) try(t *testing.T, route web.Route, m message) answer {
	t.Helper()
	got := c.send(t, m)
	if got.status >= http.StatusInternalServerError {
		t.Errorf("%s %s %.300q: %s", m.method, m.target, m.body, got)
	} else if isAPI(route) {
		c.checkReply(t, route, c.request(t, m), got)
	}
	return got
}

func (c caller) must(t *testing.T, m message) answer {
	t.Helper()
	got := c.send(t, m)
	if got.refused() {
		t.Fatalf("%s %s %s: %s", m.method, m.target, m.body, got)
	}
	return got
}

func (c caller) post(t *testing.T, path, body string) answer {
	t.Helper()
	return c.must(t, message{method: http.MethodPost, target: path, contentType: jsonType, body: body})
}

func (c caller) grant(t *testing.T, form string) answer {
	t.Helper()
	return c.must(t, message{method: http.MethodPost, target: "/oauth/token", contentType: formType, body: form})
}

// signIn returns a browser with the user's session.
func (c caller) signIn(t *testing.T, name string) caller {
	t.Helper()
	browser, form := caller{world: c.world, site: c.site}, csrf+"&password="+password+"&username="+url.QueryEscape(name)
	got := browser.must(t, message{method: http.MethodPost, target: "/login.do", contentType: formType, body: form})
	for _, cookie := range (&http.Response{Header: got.header}).Cookies() {
		if cookie.Value != "" && !strings.HasPrefix(csrf, cookie.Name) {
			browser.cookies += cookie.Name + "=" + cookie.Value + "; "
		}
	}
	if home := browser.send(t, message{method: http.MethodGet, target: "/"}); home.status != http.StatusOK {
		t.Fatalf("%s is not signed in: %s", name, got)
	}
	return browser
}

type answer struct {
	status int
	header http.Header
	body   string
}

func (a answer) String() string {
	return fmt.Sprintf("%d %s%.300s", a.status, a.header.Get("Location"), strings.Join(strings.Fields(a.body), " "))
}

func (a answer) refused() bool { return a.status >= http.StatusBadRequest }

func (a answer) field(t *testing.T, name string) (value string) {
	t.Helper()
	var fields map[string]json.RawMessage
	if json.Unmarshal([]byte(a.body), &fields) != nil || json.Unmarshal(fields[name], &value) != nil {
		t.Fatalf("no %s in %s", name, a)
	}
	return value
}
