package zones_test

import (
	"encoding/json"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
)

func TestTheProvidersAPI(t *testing.T) {
	t.Parallel()
	rig.EachStore(t, func(t *testing.T, database string) {
		w := start(t, database)
		t.Run("a directory keeps its secret", w.testDirectorySecret)
		t.Run("bad input changes nothing", w.testBadProviders)
		t.Run("directories are asked in order", w.testOrder)
		t.Run("a zone has at most 100 directories", w.testDirectoryLimit)
		t.Run("the uaa provider holds the local policies", w.testLocalProvider)
	})
}

func (w world) testDirectorySecret(t *testing.T) {
	zone, directory := w.addTenant(t, "secret", nil), ldaptest.SharedOpenLDAP(t)
	person, draft := addPerson(t, directory), ldapProvider("ldap", directory, nil)
	asText, err := json.Marshal(draft["config"])
	if err != nil {
		t.Fatal(err)
	}
	draft["config"] = string(asText)
	reply := zone.root.post(t, "/identity-providers", draft).Want(t, http.StatusCreated)
	if config := rig.Decode[struct{ Config string }](t, reply).Config; !strings.Contains(config, directory.URL) {
		t.Errorf("without rawConfig the config is %s", config)
	}
	zone.Password(t, person.Name, person.Password).Tokens(t)

	stored := zone.root.providers(t, "originKey=ldap")[0]
	shown := zone.root.get(t, stored.path()).Want(t, http.StatusOK).Body
	zone.root.put(t, stored.path(), shown).Want(t, http.StatusOK)
	zone.Password(t, person.Name, person.Password).Tokens(t)

	moved := object{"baseUrl": "ldap://" + testenv.ClosedPort(t), "bindPassword": nil}
	refusal := zone.root.put(t, stored.path(), ldapProvider("ldap", directory, moved)).WantError(t, http.StatusUnprocessableEntity, "invalid_identity_provider")
	if !strings.Contains(refusal.Description, "bindPassword") {
		t.Errorf("a new URL without the password: %s", refusal.Description)
	}
	if told := reply.Body + shown + w.trail(t, zone.id) + w.Log(); strings.Contains(told, ldaptest.SearchPassword) || !strings.Contains(told, "provider.updated admin") {
		t.Errorf("the bind password is told, or an event is missing: %s", told)
	}
}

func (w world) testDirectoryLimit(t *testing.T) {
	root, directory := w.addTenant(t, "full", nil).root, ldaptest.SharedOpenLDAP(t)
	for i := range 100 {
		root.addProvider(t, ldapProvider("d"+strconv.Itoa(i), directory, nil))
	}
	refusal := root.post(t, "/identity-providers", ldapProvider("more", directory, nil)).WantError(t, http.StatusUnprocessableEntity, "invalid_identity_provider")
	if !strings.Contains(refusal.Description, "up to 100") {
		t.Errorf("one more is refused with: %s", refusal.Description)
	}
}

func (w world) testBadProviders(t *testing.T) {
	directory := ldaptest.SharedOpenLDAP(t)
	root := w.addTenant(t, "bad", nil).root
	stored := root.addProvider(t, ldapProvider("corp", directory, nil))
	before := root.get(t, "/identity-providers").Body
	for word, c := range map[string]struct {
		status int
		draft  object
	}{
		"already exists":   {http.StatusConflict, ldapProvider("CORP", directory, nil)},
		`"type":"uaa"`:     {http.StatusConflict, object{"type": "uaa", "originKey": "uaa"}},
		"not supported":    {http.StatusUnprocessableEntity, object{"type": "oidc1.0", "originKey": "x", "config": object{"relyingPartySecret": ldaptest.SearchPassword}}},
		"local users":      {http.StatusUnprocessableEntity, ldapProvider("uaa", directory, nil)},
		"needs an origin":  {http.StatusUnprocessableEntity, ldapProvider("", directory, nil)},
		"baseUrl":          {http.StatusUnprocessableEntity, object{"type": "ldap", "originKey": "x"}},
		"names no files":   {http.StatusUnprocessableEntity, ldapProvider("x", directory, object{"caFile": directory.CAFile})},
		"is not a DN":      {http.StatusUnprocessableEntity, ldapProvider("x", directory, object{"userSearchBase": "people"})},
		"userSearchFilter": {http.StatusUnprocessableEntity, ldapProvider("x", directory, object{"userSearchFiltr": "uid={0}"})},
		"active":           {http.StatusBadRequest, object{"active": "yes"}},
	} {
		reply := root.post(t, "/identity-providers", c.draft)
		if reply.Status != c.status || !strings.Contains(reply.Body, word) || strings.Contains(reply.Body, ldaptest.SearchPassword) {
			t.Errorf("got %d %s, want %d with %q and no secret", reply.Status, reply.Body, c.status, word)
		}
	}
	root.put(t, stored.path(), object{"originKey": "other"}).Want(t, http.StatusUnprocessableEntity)
	root.put(t, "/identity-providers/none", "{}").Want(t, http.StatusNotFound)
	w.root.delete(t, stored.path()).Want(t, http.StatusNotFound)
	if after := root.get(t, "/identity-providers").Body; after != before {
		t.Errorf("the providers became %s", after)
	}
}

func (w world) testOrder(t *testing.T) {
	zone, directory := w.addTenant(t, "order", nil), ldaptest.SharedOpenLDAP(t)
	person := addPerson(t, directory)
	wantOrigin := func(want string) {
		t.Helper()
		got := rig.ClaimsOf(t, zone.Password(t, person.Name, person.Password).Tokens(t).Access).Origin
		if listed := zone.root.providers(t, "active_only=true")[1].OriginKey; got != want || listed != want {
			t.Fatalf("%s logged the person in and %s is listed first, want %s", got, listed, want)
		}
	}
	zone.root.addProvider(t, ldapProvider("west", directory, nil))
	east := zone.root.addProvider(t, ldapProvider("east", directory, nil))
	wantOrigin("west")
	zone.root.put(t, east.path(), object{"order": -1}).Want(t, http.StatusOK)
	wantOrigin("east")
	zone.root.put(t, east.path(), object{"active": false}).Want(t, http.StatusOK)
	zone.root.put(t, east.path(), object{"name": "East"}).Want(t, http.StatusOK)
	wantOrigin("west")
}

func (w world) testLocalProvider(t *testing.T) {
	zone := w.addTenant(t, "local", nil)
	zone.root.addUser(t, "kim")
	zone.root.addUser(t, "lee")
	local := zone.root.providers(t, "originKey=uaa")[0]
	zone.root.delete(t, local.path()).Want(t, http.StatusUnprocessableEntity)
	zone.root.put(t, local.path(), `{"config": {"passwordPolicy": {"minLength": 9, "maxLength": 8}}}`).Want(t, http.StatusUnprocessableEntity)

	const policies = `{"config": {"passwordPolicy": {"minLength": 20}, "lockoutPolicy": {"lockoutAfterFailures": 1, "lockoutPeriodSeconds": -1}}}`
	if reply := zone.root.put(t, local.path(), policies).Want(t, http.StatusOK); !strings.Contains(reply.Body, `"lockoutPeriodSeconds":300`) {
		t.Errorf("-1 did not inherit: %s", reply.Body)
	}
	w.root.put(t, "/identity-zones/local", object{"name": "local", "config": object{}}).Want(t, http.StatusOK)
	zone.root.post(t, "/Users", localUser("max", localPassword)).WantError(t, http.StatusBadRequest, "invalid_password")
	wantRefused(t, zone.Password(t, "kim", "wrong"))
	wantRefused(t, zone.Password(t, "kim", localPassword))

	zone.root.put(t, local.path(), `{"config": {"disableInternalUserManagement": true}}`).Want(t, http.StatusOK)
	zone.root.post(t, "/Users", localUser("max", localPassword)).Want(t, http.StatusForbidden)
	zone.Password(t, "lee", localPassword).Tokens(t)
	zone.root.put(t, local.path(), `{"active": false}`).Want(t, http.StatusOK)
	if reply := zone.Password(t, "lee", localPassword); reply.Status == http.StatusOK || len(zone.root.providers(t, "active_only=true")) != 0 {
		t.Errorf("with the provider inactive a local login gives %d", reply.Status)
	}
}

func TestOnlyTheFileReachesPastAllowedHosts(t *testing.T) {
	t.Parallel()
	directory := ldaptest.SharedOpenLDAP(t)
	person, relay := addPerson(t, directory), testenv.Proxy(t, directory.Addr)
	w := start(t, "", rig.LDAP(directory), "outbound.allowedHosts: [ldap.example.test]")

	marked := ldapProvider("corp", directory, object{"baseUrl": "ldap://" + relay.Addr, "fileKey": "ldap", "fileOverride": true})
	if answer := w.root.try(t, marked, person.Name, person.Password).Want(t, http.StatusBadRequest).Body; !strings.Contains(answer, "outbound.allowedHosts") {
		t.Errorf("a trial says %s", answer)
	}
	corp := w.root.addProvider(t, marked)
	w.Password(t, person.Name, person.Password, "login_hint", `{"origin":"corp"}`).Want(t, http.StatusServiceUnavailable)
	if relay.Accepted() != 0 {
		t.Error("a host outside the list was dialled")
	}
	w.root.delete(t, corp.path()).Want(t, http.StatusOK)

	w.Password(t, person.Name, person.Password).Tokens(t)
	w.root.put(t, w.root.providers(t, "originKey=ldap")[0].path(), object{"name": "Edited"}).Want(t, http.StatusOK)
	w.Password(t, person.Name, person.Password).Want(t, http.StatusServiceUnavailable)
	w.Restart(t)
	w.Password(t, person.Name, person.Password).Tokens(t)
}

func TestADirectoryThatReturnsToTheFileIsAskedAgain(t *testing.T) {
	t.Parallel()
	directory := ldaptest.SharedOpenLDAP(t)
	person := addPerson(t, directory)
	w := start(t, "", rig.LDAP(directory), "ldap.override: false")
	withDirectory := w.Options.Config
	w.Options.Config = []string{publicURL}
	w.Restart(t)
	wantRefused(t, w.Password(t, person.Name, person.Password))
	w.Options.Config = withDirectory
	w.Restart(t)
	w.Password(t, person.Name, person.Password).Tokens(t)
}
