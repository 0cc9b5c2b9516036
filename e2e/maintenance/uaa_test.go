package maintenance_test

import (
	"database/sql"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/crypto/bcrypt"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv/pgtest"
)

// uaa is a database like UAA's.
type uaa struct {
	URL string
	*sql.DB
}

func newUAA(t testing.TB, statements string) uaa {
	t.Helper()
	schema, err := os.ReadFile("testdata/uaa-schema.sql")
	if err != nil {
		t.Fatal(err)
	}
	u := uaa{URL: pgtest.Shared(t).NewDatabase(t)}
	u.DB = rig.OpenDatabase(t, u.URL, "")
	u.change(t, string(schema)+statements)
	return u
}

// sampleUAA holds the cases of uaa-rows.sql.
func sampleUAA(t *testing.T) uaa {
	t.Helper()
	return newUAA(t, strings.ReplaceAll(readFile(t, "testdata/uaa-rows.sql"), "ZONE_KEY", strconv.Quote(rig.SigningKey(t))))
}

var hashCall = regexp.MustCompile(`HASH\(([\w-]*)\)`)

// change runs statements in which HASH(secret) stands for a bcrypt hash.
func (u uaa) change(t testing.TB, statements string) {
	t.Helper()
	execute(t, u.DB, hashCall.ReplaceAllStringFunc(statements, func(call string) string {
		hash, err := bcrypt.GenerateFromPassword([]byte(hashCall.FindStringSubmatch(call)[1]), bcrypt.MinCost)
		if err != nil {
			t.Fatal(err)
		}
		return string(hash)
	}))
}

func (u uaa) importInto(t *testing.T, server rig.Options, arguments ...string) (report string) {
	t.Helper()
	return run(t, server, append([]string{"import-uaa", "--from", u.URL}, arguments...)...)
}

// wantTally checks a row of the report's table.
func wantTally(t *testing.T, report, kind string, imported, matched, earlier, leftBehind int) {
	t.Helper()
	row := fmt.Sprintf(`(?m)^%s +%d +%d +%d +%d$`, kind, imported, matched, earlier, leftBehind)
	if !regexp.MustCompile(row).MatchString(report) {
		t.Errorf("no row matches %s in:\n%s", row, report)
	}
}

var portal = rig.Client{ID: "portal", Secret: "newer-secret"}

func logIn(t *testing.T, zone *rig.Endpoint, client rig.Client, name, password string) rig.Reply {
	t.Helper()
	return zone.Grant(t, client, "password", "username", name, "password", password)
}

func wantSubject(t *testing.T, reply rig.Reply, subject string, scopes ...string) rig.Claims {
	t.Helper()
	tokens := reply.Tokens(t)
	claims := rig.ClaimsOf(t, tokens.Access)
	if claims.Subject != subject {
		t.Errorf("%s has the sub %q, want %q", claims.UserName, claims.Subject, subject)
	}
	for _, scope := range scopes {
		if !tokens.Has(scope) {
			t.Errorf("%s has the scopes %q, want %s", claims.UserName, tokens.Scope, scope)
		}
	}
	return claims
}

func zoneAt(s *rig.Server, subdomain string) *rig.Endpoint {
	return s.At(strings.Replace(s.URL, "127.0.0.1", subdomain+".localhost", 1))
}
