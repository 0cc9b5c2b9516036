package maintenance_test

import (
	"crypto/sha256"
	"database/sql"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/testenv/pgtest"
)

// dumpedSettings are given to the server that writes a dump and to those that
// open it, so they can never change. Lifetimes are fifty years.
const dumpedSettings = `
issuer.uri: http://login.example.com
encryption: {active_key_label: test, encryption_keys: [{label: test, passphrase: shared-by-all-instances}]}
jwt.token.policy: {accessTokenValiditySeconds: 1576800000, refreshTokenValiditySeconds: 1576800000}
`

// dumpedContent is given only to the server that writes a dump. The directory is never dialled.
const dumpedContent = kim + `
ldap:
  profile.file: ldap/ldap-search-and-bind.xml
  checkOnStartup: "off"
  base: {url: "ldaps://directory.invalid", userDn: "cn=reader", password: reader-password, searchBase: "dc=example"}
`

// writeDumps fills a folder with a dump of each store, the tokens that are live
// in it, and the digests of the migrations that made it.
func writeDumps(t *testing.T, folder string) {
	t.Helper()
	for _, kind := range storeKinds {
		s := rig.StartWith(t, rig.Options{Database: newDatabase(t, kind), Config: []string{dumpedSettings, dumpedContent}})
		tokens := s.Password(t, "kim", "kim-password").Tokens(t)
		run(t, s.Options, "keys", "rotate", "--after", "438000h")
		s.Stop()
		if kind == "postgres" {
			rig.WriteFile(t, folder, kind+".sql", dumpPostgres(t, s.Options.Database))
		} else {
			rig.WriteFile(t, folder, kind+".sql", dumpSQLite(t, rig.OpenDatabase(t, "", s.Options.DataDir)))
		}
		encoded, err := json.MarshalIndent(tokens, "", "  ") //nolint:gosec // Tokens of the sample database, kept on purpose.
		if err != nil {
			t.Fatal(err)
		}
		rig.WriteFile(t, folder, kind+"-tokens.json", string(encoded)+"\n")
	}
	rig.WriteFile(t, folder, digestsFile, strings.Join(migrationDigests(t), "\n")+"\n")
}

var storeKinds = []string{"sqlite", "postgres"}

// newDatabase returns a value for rig.Options.Database.
func newDatabase(t *testing.T, kind string) string {
	t.Helper()
	if kind == "sqlite" {
		return ""
	}
	return pgtest.Shared(t).NewDatabase(t)
}

func dumpSQLite(t *testing.T, db *sql.DB) string {
	t.Helper()
	statements := rig.Column(t, db, "SELECT sql FROM sqlite_schema WHERE sql IS NOT NULL AND name NOT LIKE 'sqlite_%' ORDER BY rowid")
	for _, table := range rig.Column(t, db, "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite_%' ORDER BY rowid") {
		values := strings.Join(rig.Column(t, db, `SELECT 'quote("' || name || '")' FROM pragma_table_info(?)`, table), " || ', ' || ")
		statements = append(statements, rig.Column(t, db, fmt.Sprintf("SELECT 'INSERT INTO %[1]s VALUES (' || %[2]s || ')' FROM %[1]s", table, values))...)
	}
	return strings.Join(statements, ";\n") + ";\n"
}

// sessionLines are what pg_dump writes for psql, or for its own version of the server.
var sessionLines = regexp.MustCompile(`(?m)^(--|-- .*|SET .*;|\\.*|SELECT pg_catalog\.set_config.*|)\n`)

func dumpPostgres(t *testing.T, database string) string {
	t.Helper()
	program, err := testenv.FindProgram("pg_dump", "postgresql-client")
	testenv.Require(t, err)
	command := exec.CommandContext(t.Context(), program, "--inserts", "--no-owner", "--no-privileges", database)
	command.Stderr = t.Output()
	dump, err := command.Output()
	if err != nil {
		t.Fatal(err)
	}
	return sessionLines.ReplaceAllString(string(dump), "")
}

func migrationFiles(t *testing.T) []string {
	t.Helper()
	paths, err := filepath.Glob("../../store/migrations/*.sql")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no migrations: %v", err)
	}
	return paths
}

// migrationDigests are lines as sha256sum prints them.
func migrationDigests(t *testing.T) (lines []string) {
	t.Helper()
	for _, path := range migrationFiles(t) {
		// Git may have changed the line ends.
		text := strings.ReplaceAll(readFile(t, path), "\r\n", "\n")
		lines = append(lines, fmt.Sprintf("%x  %s", sha256.Sum256([]byte(text)), filepath.Base(path)))
	}
	return lines
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}
