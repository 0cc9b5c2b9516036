package maintenance_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
)

func TestImportIntoARunningServerAndAgain(t *testing.T) {
	t.Parallel()
	rig.EachStore(t, func(t *testing.T, database string) {
		t.Parallel()
		const fileClient = "oauth.clients.portal: {secret: first-secret, authorized-grant-types: password, scope: openid, override: false}"
		source := sampleUAA(t)
		s := rig.StartWith(t, rig.Options{Database: database, Config: []string{kim, fileClient, "scim.user.override: false"}})
		db := rig.OpenDatabase(t, database, s.Options.DataDir)
		trail := func() []string { return rig.Column(t, db, "SELECT id FROM audit_events ORDER BY id") }
		unchangedBy := func(arguments ...string) string {
			t.Helper()
			before := trail()
			report := source.importInto(t, s.Options, arguments...)
			if !slices.Equal(before, trail()) {
				t.Errorf("the import changed something:\n%s", report)
			}
			return report
		}

		wantTally(t, unchangedBy("--dry-run"), "user", 10, 1, 0, 2)
		report := source.importInto(t, s.Options)
		wantTally(t, report, "user", 10, 1, 0, 2)
		wantTally(t, report, "group", 3, 1, 0, 0)
		s.Restart(t)
		wantSubject(t, logIn(t, s.Endpoint, portal, "kim", "kim-in-uaa"), "kim-id", "deploy.run", "reports.read")
		wantSubject(t, logIn(t, s.Endpoint, portal, "ann", "ann-password"), "ann-id", "deploy.run")

		s.Options.Config = append(s.Options.Config, "delete: {users: [bob], clients: [cli]}")
		s.Restart(t)
		execute(t, db, "DELETE FROM user_memberships WHERE member_id = 'ann-id'")
		execute(t, db, "DELETE FROM approvals")
		execute(t, db, "DELETE FROM zones WHERE id = 'old'")
		wantTally(t, unchangedBy(), "user", 0, 0, 11, 2)

		source.change(t, `
			INSERT INTO users (id, username, password, email) VALUES ('new-id', 'new', 'HASH(new-password)', 'new@example.com');
			INSERT INTO group_membership (group_id, member_id) VALUES ('deploy-id', 'new-id'), ('deploy-id', 'bob-id');
			UPDATE users SET password = 'HASH(changed)' WHERE id = 'ann-id';
			DELETE FROM users WHERE id = 'cy-id'`)
		wantText(t, source.importInto(t, s.Options), `"uaa/ann" in zone "uaa": it has changed in UAA`, `"cy-id" in zone "uaa": it was imported and has since ended`)
		wantSubject(t, logIn(t, s.Endpoint, portal, "new", "new-password"), "new-id", "deploy.run")
		if logIn(t, s.Endpoint, portal, "ann", "ann-password").Tokens(t).Has("deploy.run") {
			t.Error("a membership that was ended here came back")
		}
		back := rig.Column(t, db, `SELECT id FROM users WHERE name = 'bob' UNION SELECT id FROM clients WHERE id = 'cli'
			UNION SELECT id FROM zones WHERE id = 'old' UNION SELECT scope FROM approvals`)
		if len(back) > 0 {
			t.Errorf("%v came back", back)
		}
	})
}

func TestANamesakeCreatedHereInheritsNothing(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, kim, "oauth.clients.portal: {secret: own-secret, authorized-grant-types: password, scope: 'openid,reports.read'}")
	own := rig.Client{ID: "portal", Secret: "own-secret"}
	subject := rig.ClaimsOf(t, logIn(t, s.Endpoint, own, "kim", "kim-password").Tokens(t).Access).Subject

	// Under this file, neither is one that UAA was given too.
	s.Options.Config = nil
	wantText(t, sampleUAA(t).importInto(t, s.Options), "may be someone else", "a client with this id was created here")
	reply := logIn(t, s.Endpoint, own, "kim", "kim-password")
	if wantSubject(t, reply, subject); reply.Tokens(t).Has("reports.read") {
		t.Error("the user got their namesake's group")
	}
}

func TestDirectoryUsersKeepTheirSubjects(t *testing.T) {
	t.Parallel()
	directory := ldaptest.SharedOpenLDAP(t)
	eager := directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("eager")})
	later := directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("later")})
	ops := directory.AddGroup(t, ldaptest.Group{Name: ldaptest.Unique("ops"), Members: []string{eager.DN, later.DN}})
	provider, err := json.Marshal(map[string]string{
		"ldapProfileFile": "ldap/ldap-search-and-bind.xml", "ldapGroupFile": "ldap/ldap-groups-map-to-scopes.xml",
		"baseUrl": directory.TLSURL, "caCertificates": readFile(t, directory.CAFile), "bindUserDn": ldaptest.SearchDN, "bindPassword": ldaptest.SearchPassword,
		"userSearchBase": ldaptest.People, "userSearchFilter": directory.LoginAttribute + "={0}", "groupSearchBase": ldaptest.Groups,
	})
	if err != nil {
		t.Fatal(err)
	}
	source := sampleUAA(t)
	source.change(t, fmt.Sprintf(`
		UPDATE identity_provider SET config = '%[1]s' WHERE id = 'p3';
		INSERT INTO users (id, identity_zone_id, origin, username, external_id, password, email) VALUES
			('eager-id', 'uaa', 'ldap', '%[2]s', '%[3]s', 'HASH()', 'eager@example.com'),
			('later-id', 'uaa', 'ldap', upper('%[4]s'), upper('%[5]s'), 'HASH()', 'later@example.com'),
			('acme-later-id', 'acme', 'ldap', '%[4]s', '%[5]s', 'HASH()', 'later@example.com');
		INSERT INTO group_membership (group_id, member_id, origin) VALUES ('reports-id', 'later-id', 'uaa'), ('deploy-id', 'later-id', 'ldap');
		INSERT INTO external_group_mapping (group_id, external_group, origin) VALUES ('acme-group-id', lower('%[6]s'), 'ldap')`,
		provider, eager.Name, eager.DN, later.Name, later.DN, ops.DN))

	s := rig.Start(t, rig.LDAP(directory))
	early := s.Password(t, eager.Name, eager.Password).Tokens(t)
	wantText(t, source.importInto(t, s.Options), "must log in again")
	s.Refresh(t, early.Refresh).Want(t, http.StatusBadRequest)
	wantSubject(t, s.Password(t, eager.Name, eager.Password), "eager-id")

	reply := s.Password(t, later.Name, later.Password)
	if wantSubject(t, reply, "later-id", "reports.read"); reply.Tokens(t).Has("deploy.run") {
		t.Error("a membership that the directory no longer gives outlasted a login")
	}
	wantSubject(t, logIn(t, zoneAt(s, "acme"), rig.Client{ID: "portal", Secret: "acme-secret"}, later.Name, later.Password), "acme-later-id", "acme.use")
	if hashes := rig.Column(t, rig.OpenDatabase(t, "", s.Options.DataDir), "SELECT id FROM users WHERE origin = 'ldap' AND password_hash <> ''"); len(hashes) > 0 {
		t.Errorf("%v have a password hash", hashes)
	}
}
