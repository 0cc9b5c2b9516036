package scim_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
)

var scopes = []string{"scim.me", "scim.read", "scim.write", "scim.create", "scim.userids", "groups.update", "password.write", "uaa.account_status.write", "uaa.admin"}

// scopedClient can get a token with any one of the scopes.
var scopedClient = "oauth.clients.scoped: {secret: scoped-secret, authorized-grant-types: client_credentials, authorities: [" + strings.Join(scopes, ", ") + "]}"

func (c caller) holding(t *testing.T, scope string) caller {
	t.Helper()
	return c.as(c.Grant(t, rig.Client{ID: "scoped", Secret: "scoped-secret"}, "client_credentials", "scope", scope).Tokens(t).Access)
}

func (c caller) asUser(t *testing.T, name string) caller {
	t.Helper()
	return c.as(c.Password(t, name, password, "scope", "openid password.write").Tokens(t).Access)
}

// rules has each route, with the scopes that open it. The ID x is nobody's.
var rules = map[string][]string{
	"scim.read uaa.admin": {
		"GET /Users", "GET /Users/x", "GET /Groups", "GET /Groups/x", "GET /Groups/x/members", "GET /Groups/x/members/x", "GET /Groups/External", "GET /Groups/External/list",
		"GET /scim/v2/Users", "GET /scim/v2/Users/x", "POST /scim/v2/Users/.search", "GET /scim/v2/Groups", "GET /scim/v2/Groups/x", "POST /scim/v2/Groups/.search",
	},
	"scim.write uaa.admin": {
		"PUT /Users/x", "PATCH /Users/x", "DELETE /Users/x", "DELETE /Groups/x", "DELETE /Groups/x/members/x", "POST /Groups/External",
		"DELETE /Groups/External/x/x", "DELETE /Groups/External/groupId/x/externalGroup/x/origin/x",
		"PUT /scim/v2/Users/x", "PATCH /scim/v2/Users/x", "DELETE /scim/v2/Users/x", "DELETE /scim/v2/Groups/x",
	},
	"scim.write scim.create uaa.admin": {"POST /Users", "GET /Users/x/verify", "POST /scim/v2/Users"},
	"scim.write groups.update uaa.admin": {
		"POST /Groups", "PUT /Groups/x", "PATCH /Groups/x", "POST /Groups/x/members", "POST /scim/v2/Groups", "PUT /scim/v2/Groups/x", "PATCH /scim/v2/Groups/x",
	},
	"scim.write uaa.account_status.write uaa.admin": {"PATCH /Users/x/status"},
	"scim.me scim.read uaa.admin":                   {"GET /scim/v2/Me"},
	"scim.userids":                                  {"GET /ids/Users"},
}

func TestAccess(t *testing.T) {
	t.Parallel()
	admin := start(t, "", scopedClient, "authentication.policy.lockoutAfterFailures: 2", "password.policy.minLength: 8")
	for name, test := range map[string]func(*testing.T, caller){
		"routes": testRouteScopes, "scim.create": testCreateIsNoMore, "self": testSelfEdit, "passwords": testPasswords, "lockout": testWrongOldPassword,
		"me": testMe,
	} {
		t.Run(name, func(t *testing.T) { test(t, admin) })
	}
}

func testRouteScopes(t *testing.T, admin caller) {
	admin.addUserWithPassword(t, "plain")
	callers := map[string]caller{"a user's scopes": admin.asUser(t, "plain")}
	for _, scope := range scopes {
		callers[scope] = admin.holding(t, scope)
	}
	for opening, routes := range rules {
		for _, route := range routes {
			method, path, _ := strings.Cut(route, " ")
			equal(t, route+" without a token", admin.as("").send(t, method, path, "").Status, http.StatusUnauthorized)
			for scope, c := range callers {
				status := c.send(t, method, path, "").Status
				if refused := status == http.StatusForbidden; refused == slices.Contains(strings.Fields(opening), scope) || status >= 500 {
					t.Errorf("%s with %s gives %d", route, scope, status)
				}
			}
		}
	}
}

func testCreateIsNoMore(t *testing.T, admin caller) {
	creator, powerful := admin.holding(t, "scim.create"), admin.addGroup(t, "scim.write")
	groups := `"groups": [{"value": "` + powerful.ID + `", "display": "scim.write"}]`
	made := creator.resource(t, http.StatusCreated, post, "/Users", userJSON("made", groups, `"id": "chosen"`))
	creator.send(t, post, "/scim/v2/Users", userJSON("made2", groups, `"roles": [{"value": "scim.write"}]`)).Want(t, http.StatusCreated)
	wantMembers(t, admin.read(t, "/Groups/"+powerful.ID), 0)
	if made.ID == "chosen" || admin.Password(t, "made2", password).Tokens(t).Has("scim.write") {
		t.Error("the input chose the user's ID or scopes")
	}
	for _, field := range []string{`"origin": "ldap"`, `"loginMethod": "uaa"`, `"externalId": "cn=boss"`} {
		creator.send(t, post, "/Users", userJSON("boss", field)).WantError(t, http.StatusForbidden, "access_denied")
		creator.send(t, post, "/scim/v2/Users", userJSON("boss", field)).Want(t, http.StatusForbidden)
	}
	boss := admin.resource(t, http.StatusCreated, post, "/Users", userJSON("boss", `"origin": "ldap", "verified": false`))
	creator.send(t, post, "/Users", userJSON("Boss")).WantError(t, http.StatusConflict, "scim_resource_already_exists")
	creator.send(t, get, "/Users/"+boss.ID+"/verify", "").WantError(t, http.StatusForbidden, "access_denied")
}

func testSelfEdit(t *testing.T, admin caller) {
	path, other := "/Users/"+admin.addUserWithPassword(t, "self").ID, "/Users/"+admin.addUser(t, "not-self").ID
	self := admin.asUser(t, "self")
	equal(t, "givenName", self.resource(t, http.StatusOK, patch, path, `{"name": {"givenName": "Sam"}}`).Name.GivenName, "Sam")
	read := self.send(t, get, path, "").Want(t, http.StatusOK).Body
	equal(t, "givenName", self.resource(t, http.StatusOK, put, path, strings.Replace(read, "Sam", "Samira", 1)).Name.GivenName, "Samira")
	for _, field := range []string{
		`"userName": "root"`, `"emails": [{"value": "boss@t.test"}]`, `"verified": false`, `"active": false`,
		`"loginMethod": "uaa"`, `"externalId": "x"`, `"phoneNumbers": [{"value": "1"}]`,
	} {
		self.send(t, patch, path, "{"+field+"}").WantError(t, http.StatusForbidden, "invalid_self_edit")
	}
	self.send(t, patch, other, `{"name": {"givenName": "Sam"}}`).WantError(t, http.StatusForbidden, "insufficient_scope")
	self.send(t, remove, path, "").WantError(t, http.StatusForbidden, "insufficient_scope")
}

func testMe(t *testing.T, admin caller) {
	path := v2 + "/Users/" + admin.addUserWithPassword(t, "me").ID
	me := admin.as(admin.Password(t, "me", password, "scope", "scim.me").Tokens(t).Access)
	reply := me.send(t, get, v2+"/Me", "").Want(t, http.StatusOK)
	equal(t, "the user", reply.Body, admin.send(t, get, path, "").Body)
	equal(t, "Location", reply.Header.Get("Location"), admin.URL+path)
	wantAttributes(t, me.send(t, get, v2+"/Me?attributes=userName", ""), `{"userName": "me"}`)
	wantSCIMError(t, admin.send(t, get, v2+"/Me", ""), http.StatusNotFound, "")
}

func change(old, next string) string {
	return fmt.Sprintf(`{"oldPassword": %q, "password": %q}`, old, next)
}

func testPasswords(t *testing.T, admin caller) {
	own, others := "/Users/"+admin.addUserWithPassword(t, "changer").ID+"/password", "/Users/"+admin.addUserWithPassword(t, "bystander").ID+"/password"
	user, client := admin.asUser(t, "changer"), admin.holding(t, "password.write")
	for path, body := range map[string]string{own: change("", "new-password"), others: change(password, "new-password"), "/Users/x/password": change("", "new-password")} {
		user.send(t, put, path, body).WantError(t, http.StatusBadRequest, "invalid_scim_resource")
	}
	admin.holding(t, "uaa.admin").send(t, put, others, change("", "new-password")).WantError(t, http.StatusForbidden, "insufficient_scope")
	admin.Password(t, "bystander", password).Tokens(t)

	user.send(t, put, own, change(password, password)).WantError(t, http.StatusUnprocessableEntity, "invalid_password")
	user.send(t, put, own, change(password, "short")).WantError(t, http.StatusBadRequest, "invalid_password")
	equal(t, "the reply", user.send(t, put, own, change(password, "new-password")).Body, `{"status":"ok","message":"password updated"}`)
	admin.Password(t, "changer", "new-password").Tokens(t)

	client.send(t, put, "/Users/x/password", change("", "new-password")).WantError(t, http.StatusUnauthorized, "unauthorized")
	client.send(t, put, others, change("", "new-password")).Want(t, http.StatusOK)
	admin.Password(t, "bystander", "new-password").Tokens(t)
}

func testWrongOldPassword(t *testing.T, admin caller) {
	path := "/Users/" + admin.addUserWithPassword(t, "guessed").ID
	user := admin.asUser(t, "guessed")
	for _, guess := range []string{"one", "two", password} {
		user.send(t, put, path+"/password", change(guess, "new-password")).WantError(t, http.StatusUnauthorized, "unauthorized")
	}
	if admin.Password(t, "guessed", password).Status == http.StatusOK {
		t.Error("wrong old passwords did not lock the account")
	}
	for _, body := range []string{`{}`, `{"locked": true}`, `{"locked": false, "passwordChangeRequired": false}`} {
		admin.send(t, patch, path+"/status", body).WantError(t, http.StatusBadRequest, "scim")
	}
	equal(t, "the reply", admin.send(t, patch, path+"/status", `{"locked": false}`).Body, `{"locked":false}`)
	admin.Password(t, "guessed", password).Tokens(t)
}

func TestLocalUserManagementCanBeTurnedOff(t *testing.T) {
	t.Parallel()
	admin := start(t, "", "disableInternalUserManagement: true", "scim.users: ['fixed|"+password+"|fixed@t.test|F|U']")
	id := rig.ClaimsOf(t, admin.asUser(t, "fixed").token).Subject
	for route, body := range map[string]string{
		"POST /Users": userJSON("new"), "PATCH /Users/" + id: `{"active": false}`, "DELETE /Users/" + id: "", "PUT /Users/" + id + "/password": change("", "new-password"),
	} {
		method, path, _ := strings.Cut(route, " ")
		admin.send(t, method, path, body).WantError(t, http.StatusForbidden, "internal_user_management_disabled")
	}
	admin.send(t, remove, "/scim/v2/Users/"+id, "").Want(t, http.StatusForbidden)
	admin.send(t, post, "/Users", userJSON("new", `"origin": "ldap"`)).Want(t, http.StatusCreated)
}
