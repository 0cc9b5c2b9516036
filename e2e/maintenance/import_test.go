package maintenance_test

import (
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv/pgtest"
)

func TestImportBeforeTheFirstStart(t *testing.T) {
	t.Parallel()
	rig.EachStore(t, func(t *testing.T, database string) {
		t.Parallel()
		source, options := sampleUAA(t), rig.Options{Database: database, DataDir: t.TempDir()}
		rehearsal := source.importInto(t, options, "--dry-run")
		wantFiles(t, options.DataDir, 0)
		wantRefusal(t, options, "holds no Postern database", "keys", "list")

		report := source.importInto(t, options, "--timezone", "Europe/Berlin")
		if !strings.HasPrefix(rehearsal, report) {
			t.Errorf("the dry run said:\n%s\nand the import:\n%s", rehearsal, report)
		}
		checkReport(t, report)
		s := rig.StartWith(t, options)
		checkImportedUsers(t, s)
		checkImportedClients(t, s)

		acme := logIn(t, zoneAt(s, "acme"), rig.Client{ID: "portal", Secret: "acme-secret"}, "kim", "kim-at-acme")
		claims := wantSubject(t, acme, "acme-kim-id", "acme.use")
		if key := signerOf(t, acme.Tokens(t).Access); key != "acme-1" || claims.Expires-claims.IssuedAt != 600 {
			t.Errorf("the zone's token has the key %s and the claims %+v", key, claims)
		}

		db := rig.OpenDatabase(t, database, options.DataDir)
		for query, want := range map[string][]string{
			// Noon in Berlin's summer is 10:00 UTC.
			"SELECT created FROM users WHERE id = 'ann-id'":                                                    {"1593597600000"},
			"SELECT roles || attributes FROM users WHERE id = 'ann-id'":                                        {`["desk"]{"floor":["3"]}`},
			"SELECT scope FROM approvals ORDER BY approved":                                                    {"reports.read", "deploy.run"},
			"SELECT id FROM zones WHERE settings LIKE '%\"minLength\":14%'":                                    {"acme"},
			"SELECT extra FROM clients WHERE zone_id = 'uaa' AND id = 'portal'":                                {`{"team":"blue"}`},
			"SELECT target_id FROM audit_events WHERE zone_id = 'acme' AND type = 'import.applied' ORDER BY 1": {"client", "group", "membership", "user"},
		} {
			if got := rig.Column(t, db, query); !slices.Equal(got, want) {
				t.Errorf("%s: %v, want %v", query, got, want)
			}
		}
	})
}

func checkReport(t *testing.T, report string) {
	t.Helper()
	wantTally(t, report, "zone", 2, 1, 0, 1)
	wantTally(t, report, "user", 11, 0, 0, 2)
	wantTally(t, report, "membership", 4, 0, 0, 2)
	wantTally(t, report, "client", 4, 0, 0, 2)
	wantTally(t, report, "approval", 2, 0, 0, 1)
	wantTally(t, report, "provider", 0, 0, 0, 2)
	wantText(t, report,
		`zone "broken"`, `user in zone "broken": 1 in all`, `zone "old": its signing keys`, `zone "old": its issuer`,
		`"uaa/ａｎｎ" in zone "uaa": the user ann-id has the same name`, `"uaa/bob" in zone "uaa": the email`, `"uaa/plain" in zone "uaa": the password`,
		`client "anywhere" in zone "uaa": the redirect URI`, `client "plain"`, `provider "partner"`, `provider "ldap"`, "token: 1 in all")
	for _, secret := range []string{"-secret", "$2a$", "PRIVATE KEY-"} {
		if strings.Contains(report, secret) {
			t.Errorf("the report has %q:\n%s", secret, report)
		}
	}
}

func checkImportedUsers(t *testing.T, s *rig.Server) {
	t.Helper()
	wantSubject(t, logIn(t, s.Endpoint, portal, "kim", "kim-in-uaa"), "kim-id", "reports.read")
	wantSubject(t, logIn(t, s.Endpoint, portal, "desk@example.com", "ann-password"), "ann-id", "deploy.run")
	wantSubject(t, logIn(t, s.Endpoint, portal, "di@example.com", "di-password"), "di-id")
	for _, name := range []string{"bob", "cy", "early"} {
		wantSubject(t, logIn(t, s.Endpoint, portal, name, name+"-password"), name+"-id")
	}
	for name, password := range map[string]string{"unverified": "unverified-password", "gone": "gone-password", "plain": "plain-secret", "empty": ""} {
		if reply := logIn(t, s.Endpoint, portal, name, password); reply.Status/100 != 4 {
			t.Errorf("%s: %+v", name, reply)
		}
	}
}

func checkImportedClients(t *testing.T, s *rig.Server) {
	t.Helper()
	claims := wantSubject(t, logIn(t, s.Endpoint, rig.Client{ID: "portal", Secret: "older-secret"}, "ann", "ann-password"), "ann-id")
	if lifetime := claims.Expires - claims.IssuedAt; lifetime != 900 {
		t.Errorf("the client's token lasts %d seconds", lifetime)
	}
	wantSubject(t, logIn(t, s.Endpoint, rig.Client{ID: "cli"}, "ann", "ann-password"), "ann-id")
	logIn(t, s.Endpoint, rig.Client{ID: "portal"}, "ann", "ann-password").Want(t, http.StatusUnauthorized)
	if reply := logIn(t, s.Endpoint, rig.Client{ID: "staff", Secret: "staff-secret"}, "ann", "ann-password"); reply.Status/100 != 4 {
		t.Errorf("a client for LDAP users only: %+v", reply)
	}
}

func TestUnverifiedUsersStayOutIfTheFileSaysSo(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, "allowUnverifiedUsers: false")
	sampleUAA(t).importInto(t, s.Options)
	logIn(t, s.Endpoint, portal, "early", "early-password").WantError(t, http.StatusBadRequest, "invalid_grant")
}

func TestAnImportedZoneMeetsTheRulesOfTheAPI(t *testing.T) {
	t.Parallel()
	keys := `"tokenPolicy": {"keys": {"k": {"signingKey": ` + strconv.Quote(rig.SigningKey(t)) + `}}}`
	source := newUAA(t, `INSERT INTO identity_zone (id, subdomain, name, config) VALUES
		('a.b', 'dotted', 'A', NULL), ('deep', 'a.b', 'B', NULL), ('shadow', 'login', 'C', NULL),
		('twin', 'twin', 'D', '{"issuer": "https://example.test", `+keys+`}');`)
	options := rig.Options{DataDir: t.TempDir(), Config: []string{"{issuer.uri: 'https://example.test', uaa.url: 'https://login.example.test'}"}}
	report := source.importInto(t, options, "--dry-run")
	wantTally(t, report, "zone", 1, 1, 0, 3)
	wantText(t, report, `"a.b": its id must`, `"deep": its subdomain must`, `"shadow": its subdomain login makes`, `"twin": its issuer`)
}

func TestNoImportGivesAClientAndAUserOneID(t *testing.T) {
	t.Parallel()
	const addUser = "INSERT INTO users (id, identity_zone_id, username, password, email) VALUES "
	source, options := newUAA(t, addUser+`('ann-id', 'uaa', 'ann', 'HASH(a)', 'ann@example.com');
		INSERT INTO oauth_client_details (client_id, identity_zone_id, client_secret, authorized_grant_types) VALUES
		('ann-id', 'uaa', 'HASH(s)', 'client_credentials'), ('job', 'uaa', 'HASH(s)', 'client_credentials');`), rig.Options{DataDir: t.TempDir()}
	report := source.importInto(t, options)
	wantTally(t, report, "client", 1, 0, 0, 1)
	wantText(t, report, `client "ann-id" in zone "uaa": its id is that of a user`)

	source.change(t, addUser+"('job', 'uaa', 'bob', 'HASH(b)', 'bob@example.com')")
	report = source.importInto(t, options)
	wantTally(t, report, "client", 0, 0, 1, 1)
	wantTally(t, report, "user", 0, 0, 1, 1)
	wantText(t, report, `"uaa/bob" in zone "uaa": the id is that of a client`)
}

func TestImportRefusesABadSource(t *testing.T) {
	t.Parallel()
	source, options := newUAA(t, ""), rig.Options{DataDir: t.TempDir()}
	wrongPassword, err := url.Parse(source.URL)
	if err != nil {
		t.Fatal(err)
	}
	wrongPassword.User = url.UserPassword(wrongPassword.User.Username(), "top-secret")
	for message, arguments := range map[string][]string{
		"POSTERN_IMPORT_FROM":            nil,
		"takes no arguments":             {wrongPassword.String()},
		"percent-encode":                 {"--from", "postgres://uaa:top-secret%zz@db.invalid/uaa"},
		"password authentication failed": {"--from", wrongPassword.String()},
		"is not UAA's":                   {"--from", pgtest.Shared(t).NewDatabase(t)},
		"not the name of a time zone":    {"--from", source.URL, "--timezone", "UTC+2"},
	} {
		outcome := try(t, options, append([]string{"import-uaa"}, arguments...)...)
		if outcome.Code != 1 || !strings.Contains(outcome.Stderr, message) || strings.Contains(outcome.Stderr, "top-secret") {
			t.Errorf("want a refusal with %q: %+v", message, outcome)
		}
	}
	wantFiles(t, options.DataDir, 0)
}

func TestImportTakesItsSourceFromTheEnvironment(t *testing.T) {
	t.Setenv("POSTERN_IMPORT_FROM", newUAA(t, "").URL)
	wantText(t, run(t, rig.Options{DataDir: t.TempDir()}, "import-uaa", "--dry-run", "--json"), `{"kind":"zone","imported":0,"matched":1,`)
}
