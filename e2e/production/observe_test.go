package production_test

import (
	"encoding/base64"
	"encoding/json"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
	"github.com/postern-auth/postern/internal/testenv/pgtest"
)

func TestMetrics(t *testing.T) {
	t.Parallel()
	directory := ldaptest.SharedOpenLDAP(t)
	person := directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("u")})
	s := prepare(t, rig.Options{Config: []string{kim, rig.LDAP(directory)}}).start(t)
	s.Password(t, "kim", kimPassword).Tokens(t)
	s.Password(t, person.Name, person.Password).Tokens(t)
	s.Password(t, person.Name, "wrong").Want(t, http.StatusBadRequest)
	s.Do(t, rig.Request{Path: "/metrics"}).Want(t, http.StatusNotFound)
	for _, request := range []rig.Request{
		{Path: "/INVENTED"}, {Path: "/oauth/clients/INVENTED"}, {Method: "INVENTED", Path: "/login"}, grant(rig.App, "INVENTED"),
		grant(rig.App, "password", "username", "INVENTED", "password", "x", "login_hint", `{"origin":"INVENTED"}`),
	} {
		s.Do(t, request)
	}

	found := scrape(t, s.metrics)
	for series, want := range map[string]float64{
		`postern_http_requests_total{method="POST",route="/oauth/token",status="200"}`: 2,
		`postern_grants_total{grant_type="password",result="issued"}`:                  2,
		`postern_grants_total{grant_type="password",result="failed"}`:                  2,
		`postern_logins_total{origin="uaa",result="success"}`:                          1,
		`postern_logins_total{origin="ldap",result="success"}`:                         1,
		`postern_logins_total{origin="ldap",result="bad_password"}`:                    1,
		`postern_database_connections_max{pool="sqlite_write"}`:                        1,
	} {
		if found[series] != want {
			t.Errorf("%s is %v, want %v", series, found[series], want)
		}
	}
	for _, name := range []string{
		"postern_http_request_duration_seconds_sum", "postern_directory_operation_duration_seconds_sum",
		"postern_directory_up", "postern_directory_connections", "postern_database_connections", "go_goroutines",
	} {
		if found.sum(t, name) <= 0 {
			t.Errorf("%s is not above zero", name)
		}
	}
	for series := range found {
		if strings.Contains(series, "INVENTED") {
			t.Errorf("a caller chose a label: %s", series)
		}
	}
}

func TestLogsNameRequestsAndHoldNoSecret(t *testing.T) {
	t.Parallel()
	directory := ldaptest.NewOpenLDAP(t, ldaptest.OpenLDAPOptions{})
	person := directory.AddPerson(t, ldaptest.Person{Name: "ada"})
	database, link := pgtest.Through(t, pgtest.Shared(t).NewDatabase(t))
	s := prepare(t, rig.Options{Database: database, Config: []string{kim, rig.LDAP(directory), "logging: {level: debug, format: json}"}}).start(t)

	visitor := s.NewVisitor(t).Authorize(t).SignIn(t, person.Name, person.Password)
	code, tokens := visitor.Answer(t).Get("code"), visitor.Redeem(t).Tokens(t)
	const typed = "Typed-by-mistake-1"
	var last rig.Reply
	sendAll := func() {
		for _, request := range []rig.Request{
			passwordGrant("kim", kimPassword), passwordGrant(person.Name, typed), passwordGrant(typed, typed),
			grant(rig.Client{ID: rig.App.ID, Secret: typed}, "password"), grant(rig.App, "refresh_token", "refresh_token", tokens.Refresh),
			{Method: http.MethodPost, Path: "/oauth/token?grant_type=password&username=ada&password=" + typed + "%zz", Client: &rig.App},
			{Path: "/" + typed}, introspection(tokens.Access), {Path: "/userinfo?access_token=" + tokens.Access},
		} {
			last = visitor.Do(t, request)
		}
	}
	sendAll()
	directory.Stop(t)
	sendAll()
	link.Cut()
	sendAll()
	testenv.Require(t, s.Stop())

	databaseURL, err := url.Parse(database)
	testenv.Require(t, err)
	databasePassword, _ := databaseURL.User.Password()
	secrets := []string{
		typed, kimPassword, person.Password, ldaptest.SearchPassword, databasePassword, "shared-by-all-instances", "PRIVATE KEY", "$2a$",
		rig.App.Secret, rig.Admin.Secret, base64.RawStdEncoding.EncodeToString([]byte(rig.App.ID + ":" + rig.App.Secret)),
		code, tokens.Access, tokens.Refresh, tokens.ID,
	}
	for _, cookie := range visitor.HTTP.Jar.Cookies(&url.URL{Scheme: "http", Host: "login.test"}) {
		secrets = append(secrets, cookie.Value)
	}
	for _, secret := range secrets {
		if strings.Contains(s.Log(), secret) {
			t.Errorf("the log holds %q", secret)
		}
	}
	if got := messagesOf(t, s.Log(), last.Header.Get("X-Request-Id")); got != "request failed;request;" {
		t.Errorf("under the last request's ID the log has %q", got)
	}
}

// messagesOf returns what a JSON log says about one request.
func messagesOf(t *testing.T, log, requestID string) string {
	t.Helper()
	var messages strings.Builder
	for line := range strings.Lines(log) {
		var record struct {
			Message   string `json:"msg"`
			RequestID string `json:"request_id"`
		}
		if err := json.Unmarshal([]byte(line), &record); err != nil {
			t.Errorf("not JSON: %s", line)
		}
		if record.RequestID == requestID {
			messages.WriteString(record.Message + ";")
		}
	}
	return messages.String()
}
