package zones_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
)

// tablesHolding asks the database for its tables, so that one added later is covered.
func (w world) tablesHolding(t *testing.T, zoneID string) []string {
	t.Helper()
	query := "SELECT table_name FROM information_schema.tables WHERE table_schema = current_schema() ORDER BY 1"
	if w.Options.Database == "" {
		query = "SELECT name FROM sqlite_master WHERE type = 'table' AND name <> 'sqlite_sequence' ORDER BY 1"
	}
	return slices.DeleteFunc(w.column(t, "%s", query), func(table string) bool {
		return table == "zones" || table == "schema_versions" || len(w.column(t, "SELECT zone_id FROM %s WHERE zone_id = '%s'", table, zoneID)) == 0
	})
}

func TestDeletingAZoneLeavesOnlyItsTrail(t *testing.T) {
	t.Parallel()
	rig.EachStore(t, func(t *testing.T, database string) {
		w := start(t, database, "scim.groups: [zones.gone.admin, zones.stays.admin]")
		directory := ldaptest.SharedOpenLDAP(t)
		person := addPerson(t, directory)
		populate := func(id string) (tenant, *testenv.Listener) {
			zone, relay := w.addTenant(t, id, object{"tokenPolicy": ownKey(t, "k"), "domains": []string{id + ".test"}}), testenv.Proxy(t, directory.Addr)
			zone.root.addProvider(t, ldapProvider("ldap", directory, object{"baseUrl": "ldap://" + relay.Addr}))
			zone.NewVisitor(t).Authorize(t).SignIn(t, person.Name, person.Password).Redeem(t).Tokens(t)
			wantRefused(t, zone.Password(t, person.Name, "wrong"))
			return zone, relay
		}
		gone, relay := populate("gone")
		stays, _ := populate("stays")
		held := w.tablesHolding(t, "stays")
		for _, table := range []string{"codes", "tokens", "sessions", "login_failures", "users", "providers", "signing_keys"} {
			if !slices.Contains(held, table) || relay.Open() == 0 {
				t.Fatalf("a zone in use has %d connections and rows in %v, without %s", relay.Open(), held, table)
			}
		}

		if deleted := rig.Decode[zone](t, w.root.delete(t, "/identity-zones/gone").Want(t, http.StatusOK)); deleted.Subdomain != "gone" {
			t.Errorf("the reply is %+v", deleted)
		}
		if left := w.tablesHolding(t, "gone"); !slices.Equal(left, []string{"audit_events"}) {
			t.Errorf("rows are left in %v", left)
		}
		if left := w.tablesHolding(t, "stays"); !slices.Equal(left, held) {
			t.Errorf("the other zone is left with %v of %v", left, held)
		}
		if groups := w.column(t, "SELECT name FROM groups WHERE name LIKE 'zones.%%'"); !slices.Equal(groups, []string{"zones.stays.admin"}) {
			t.Errorf("the default zone keeps the groups %v", groups)
		}
		rig.Eventually(t, "the zone's directory connections are closed", func() bool { return relay.Open() == 0 })
		gone.Password(t, person.Name, person.Password).Want(t, http.StatusNotFound)
		stays.Password(t, person.Name, person.Password).Tokens(t)
		w.root.delete(t, "/identity-zones/gone").Want(t, http.StatusNotFound)

		w.addTenant(t, "gone", object{"domains": []string{"gone.test"}})
		if strings.Contains(w.trail(t, "gone"), "login.") {
			t.Error("a new zone under the ID has the old one's trail")
		}
		if len(w.column(t, "SELECT id FROM audit_events WHERE zone_id LIKE 'gone/%%' AND type = 'login.succeeded'")) != 1 || !strings.Contains(w.trail(t, "uaa"), "zone.deleted") {
			t.Error("the old zone's trail, or the record of its deletion, is lost")
		}
	})
}

func TestAProviderInheritsNothingFromADeletedOne(t *testing.T) {
	t.Parallel()
	rig.EachStore(t, func(t *testing.T, database string) {
		w := start(t, database, "scim.groups: [deploy.run]")
		directory := ldaptest.SharedOpenLDAP(t)
		person, linked := addPerson(t, directory), addPerson(t, directory)
		ops := directory.AddGroup(t, ldaptest.Group{Name: ldaptest.Unique("ops"), Members: []string{person.DN, linked.DN}})
		mapOps := func(origin string) {
			w.root.post(t, "/Groups/External", object{"displayName": "deploy.run", "externalGroup": ops.DN, "origin": origin}).Want(t, http.StatusCreated)
		}

		corp := w.root.addProvider(t, ldapProvider("corp", directory, nil))
		mapOps("corp")
		before := w.Password(t, person.Name, person.Password).Tokens(t)
		w.root.delete(t, corp.path()).Want(t, http.StatusOK)
		w.root.get(t, corp.path()).Want(t, http.StatusNotFound)
		wantRefused(t, w.Password(t, person.Name, person.Password))

		corp = w.root.addProvider(t, ldapProvider("corp", directory, nil))
		after := w.Password(t, person.Name, person.Password).Tokens(t)
		if !before.Has("deploy.run") || after.Has("deploy.run") || w.Active(t, before.Access) || rig.ClaimsOf(t, after.Access).Subject == rig.ClaimsOf(t, before.Access).Subject {
			t.Errorf("the user, a token or a mapping outlived the provider: %q, then %q", before.Scope, after.Scope)
		}
		wantRefused(t, w.Refresh(t, before.Refresh))
		w.root.delete(t, corp.path()).Want(t, http.StatusOK)

		w.root.addUser(t, linked.Name)
		w.root.put(t, "/identity-zones/uaa", object{"name": "uaa", "config": object{"loginMethod": "link"}}).Want(t, http.StatusOK)
		link := w.root.addProvider(t, ldapProvider("link", directory, object{"linkByEmail": true}))
		mapOps("link")
		throughLink := w.Password(t, linked.Name, linked.Password).Tokens(t)
		w.root.delete(t, link.path()).Want(t, http.StatusOK)
		w.root.put(t, "/identity-zones/uaa", object{"name": "uaa", "config": object{"loginMethod": ""}}).Want(t, http.StatusOK)
		if local := w.Password(t, linked.Name, localPassword).Tokens(t); !throughLink.Has("deploy.run") || local.Has("deploy.run") || w.Active(t, throughLink.Access) {
			t.Errorf("a linked user keeps what the directory gave: %q, then %q", throughLink.Scope, local.Scope)
		}
	})
}
