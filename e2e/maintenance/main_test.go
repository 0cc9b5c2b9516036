// These tests run the maintenance commands beside a running server, and open the databases of earlier versions.
package maintenance_test

import (
	"context"
	"database/sql"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

const kim = "scim.users: ['kim|kim-password|kim@example.com|Kim|Lee|deploy.run']"

// try runs postern with the configuration and the data folder of a server.
func try(t *testing.T, server rig.Options, arguments ...string) rig.Outcome {
	t.Helper()
	dir := t.TempDir()
	file := rig.WriteFile(t, dir, "uaa.yml", server.File("127.0.0.1:8080"))
	return rig.Command(t, dir, "", append(arguments, "--config", file, "--data", server.DataDir)...)
}

// run returns the output of a command that must succeed.
func run(t *testing.T, server rig.Options, arguments ...string) string {
	t.Helper()
	outcome := try(t, server, arguments...)
	if outcome.Code != 0 {
		t.Fatalf("postern %v: %+v", arguments, outcome)
	}
	return outcome.Stdout
}

func wantRefusal(t *testing.T, server rig.Options, message string, arguments ...string) {
	t.Helper()
	if outcome := try(t, server, arguments...); outcome.Code != 1 || !strings.Contains(outcome.Stderr, message) {
		t.Fatalf("postern %v: %+v, want a refusal with %q", arguments, outcome, message)
	}
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func execute(t testing.TB, db *sql.DB, statements string) {
	t.Helper()
	if _, err := db.ExecContext(context.Background(), statements); err != nil {
		t.Fatal(err)
	}
}
