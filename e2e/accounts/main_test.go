// These tests follow mailed links, invitations and connected accounts from end to end.
package accounts_test

import (
	"database/sql"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

const (
	oldPassword = "old-password"
	newPassword = "new-password"
	linkIsDead  = "This link no longer works"
	policy      = "password.policy.minLength: 8"
)

// users returns the configuration of local users, each at name@mail.test with oldPassword.
func users(names ...string) string {
	entries := make([]string, len(names))
	for i, name := range names {
		entries[i] = fmt.Sprintf("'%s|%s|%s@mail.test|Test|Person'", name, oldPassword, name)
	}
	return "scim: {users: [" + strings.Join(entries, ", ") + "]}"
}

// database reaches behind a server, to let time pass and to see what is kept at rest.
type database struct{ *sql.DB }

func openDatabase(t *testing.T, s *rig.Server) database {
	t.Helper()
	return database{rig.OpenDatabase(t, s.Options.Database, s.Options.DataDir)}
}

// change ends the test unless the statement changes a row.
func (d database) change(t *testing.T, statement string, arguments ...any) {
	t.Helper()
	result, err := d.ExecContext(t.Context(), statement, arguments...)
	testenv.Require(t, err)
	if rows, _ := result.RowsAffected(); rows == 0 {
		t.Fatalf("%s changed nothing", statement)
	}
}

func (d database) text(t *testing.T, query string, arguments ...any) (text string) {
	t.Helper()
	testenv.Require(t, d.QueryRowContext(t.Context(), query, arguments...).Scan(&text))
	return text
}

func (d database) userID(t *testing.T, name string) string {
	t.Helper()
	return d.text(t, "SELECT id FROM users WHERE name = $1", name)
}

func (d database) grantDeploy(t *testing.T, userID string) {
	t.Helper()
	d.change(t, "INSERT INTO user_memberships (zone_id, member_id, group_id, origin) SELECT zone_id, $1, id, 'uaa' FROM groups WHERE name = 'deploy.run'", userID)
}

// wantEvents checks that the audit trail has an event of each type about the target of that name or ID.
func (d database) wantEvents(t *testing.T, target string, types ...string) {
	t.Helper()
	for _, eventType := range types {
		if d.text(t, "SELECT COUNT(*) FROM audit_events WHERE type = $1 AND $2 IN (target_name, target_id)", eventType, target) == "0" {
			t.Errorf("the audit trail has no %s about %s", eventType, target)
		}
	}
}

// drain returns once all that was asked for has been sent, so that a missing mail will never come.
func (d database) drain(t *testing.T) {
	t.Helper()
	rig.Eventually(t, "the outbox is empty", func() bool { return d.text(t, "SELECT COUNT(*) FROM outbox") == "0" })
}

func askReset(t *testing.T, s *rig.Server, login string) *rig.Visitor {
	t.Helper()
	return s.NewVisitor(t).Open(t, "/forgot_password").Submit(t, "username", login)
}

func setPassword(t *testing.T, visitor *rig.Visitor, password string) *rig.Visitor {
	t.Helper()
	return visitor.Submit(t, "new_password", password, "confirm_password", password)
}

func signedIn(t *testing.T, s *rig.Server, name string) *rig.Visitor {
	t.Helper()
	return s.NewVisitor(t).Open(t, "/profile").SignIn(t, name, oldPassword).WantText(t, "Your profile")
}

func wantRefused(t *testing.T, s *rig.Server, name, password string) {
	t.Helper()
	s.Password(t, name, password).WantError(t, http.StatusBadRequest, "invalid_grant")
}
