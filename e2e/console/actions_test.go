package console_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
)

func TestActions(t *testing.T) {
	t.Parallel()
	rig.EachStore(t, func(t *testing.T, database string) {
		server := rig.StartWith(t, rig.Options{Database: database, Config: []string{
			staff("users|uaa.admin", "groups|uaa.admin", "clients|uaa.admin", "developer|clients.read,clients.write,wiki.read", "kim|wiki.read"),
			"authentication: {policy: {lockoutAfterFailures: 2}}",
		}})
		for name, test := range map[string]func(*testing.T, *rig.Server, operator){
			"users": manageUsers, "groups": manageGroups, "clients": manageClients, "developer": registerWithinLimits,
		} {
			t.Run(name, func(t *testing.T) { test(t, server, signIn(t, server.Endpoint, name)) })
		}
	})
}

func manageUsers(t *testing.T, server *rig.Server, admin operator) {
	token := server.Password(t, "kim", password).Tokens(t).Access
	kim := admin.lookUp(t, "users", "kim")
	if admin.Open(t, kim+"/revoke"); !server.Active(t, token) {
		t.Fatal("asking revoked the token")
	}
	if admin.Submit(t).WantText(t, "are revoked"); server.Active(t, token) {
		t.Error("the token outlived its revocation")
	}
	wantLogin := func(want bool) {
		t.Helper()
		if got := server.Password(t, "kim", password).Status == http.StatusOK; got != want {
			t.Fatalf("kim can log in: %v, want %v", got, want)
		}
	}
	server.Password(t, "kim", "wrong")
	server.Password(t, "kim", "wrong")
	wantLogin(false)
	admin.Open(t, "/admin/explain?username=kim").WantText(t, "too many wrong passwords")
	admin.Open(t, admin.find(t, `id="fix" href="([^"]+)"`)).WantText(t, "locked out").Submit(t)
	wantLogin(true)
	admin.Open(t, kim+"/deactivate").Submit(t)
	wantLogin(false)
	admin.Submit(t).WantText(t, "can sign in again")
	wantLogin(true)
	wantEvents(t, server, "users", "user.tokens_revoked", "user.unlocked", "user.updated", "user.updated")

	admin.Open(t, "/admin/audit?type=user.updated&target=KIM&actor=users&from=2001-01-01")
	admin.Open(t, admin.find(t, `href="(/admin/audit/[^"]+)"`)).WantText(t, "<del>false</del>").WantText(t, "<ins>true</ins>")
	admin.Open(t, "/admin/audit?to=2001-01-01").WantText(t, "No event matches")
}

func manageGroups(t *testing.T, server *rig.Server, admin operator) {
	admin.post(t, "/admin/new-group", "displayName", "WIKI.read", "description", "Kept")
	admin.wantProblem(t, "displayName", "already")
	admin.WantText(t, `value="Kept"`).Submit(t, "displayName", "crowd").WantText(t, "No member found")
	crowd, token := admin.Location.Path, server.ClientToken(t, rig.Admin)
	for i := range 51 {
		user := fmt.Sprintf(`{"userName": "member-%02d", "emails": [{"value": "m%[1]d@t.test"}]}`, i)
		id := rig.Decode[struct{ ID string }](t, server.Do(t, rig.Request{Path: "/Users", JSON: user, Bearer: token}).Want(t, http.StatusCreated)).ID
		server.Do(t, rig.Request{Path: strings.Replace(crowd, "/admin/g", "/G", 1) + "/members", JSON: `{"value": "` + id + `"}`, Bearer: token}).Want(t, http.StatusCreated)
	}
	if page := admin.Open(t, crowd+"?q=MEMBER-07").WantText(t, "member-07").Page; strings.Contains(page.Body, "member-08") {
		t.Error("the search among members does not narrow them")
	}
	admin.Open(t, crowd).WantText(t, "1–50 of 51").WantText(t, "member-49")
	admin.Open(t, crowd+admin.find(t, `rel="next" href="([^"]+)"`)).WantText(t, "51–51 of 51")
	admin.Open(t, admin.find(t, `href="([^"]+/remove)"`)).Submit(t).WantText(t, "member-50 is no longer in crowd")
	admin.Open(t, crowd+"/delete").Submit(t).WantText(t, "is deleted")

	admin.Open(t, "/admin/explain?username=member-01&scope=scim.read")
	admin.Open(t, admin.find(t, `href="([^"]+/join\?[^"]+)"`)).WantText(t, "power over this server").Submit(t).WantText(t, "Granted here")
	admin.post(t, admin.lookUp(t, "users", "member-02")+"/join", "group", "uaa.admin").WantText(t, "power over this server")
	wantEvents(t, server, "groups", "group.created", "group.member_removed", "group.deleted", "group.created", "group.member_added")
}

func manageClients(t *testing.T, server *rig.Server, admin operator) {
	shown := func() rig.Client { return rig.Client{ID: "robot", Secret: admin.find(t, `id="secret">(\w+)`)} }
	works := func(client rig.Client) bool {
		return server.Grant(t, client, "client_credentials").Status == http.StatusOK
	}
	admin.post(t, "/admin/new-client", "client_id", "robot", "authorized_grant_types", "authorization_code", "scope", "kept.as.typed").WantText(t, "kept.as.typed")
	admin.wantProblem(t, "redirect_uri", "need a redirect URI")
	admin.post(t, "/admin/new-client", "client_id", "robot", "authorized_grant_types", "client_credentials", "authorities", "wiki.read")
	first := shown()
	if !works(first) || strings.Contains(admin.Open(t, "/admin/clients/robot").Page.Body+server.Log(), first.Secret) {
		t.Fatal("the secret does not work, or is shown again")
	}

	if strings.Contains(admin.Open(t, "/admin/clients/robot/edit?allow=uaa.*").Page.Body, "uaa.*") {
		t.Error("a link filled in a pattern that covers admin scopes")
	}

	admin.Open(t, "/admin/clients/robot/add-secret").Submit(t)
	second := shown()
	admin.Open(t, "/admin/clients/robot/retire-secret").Submit(t)
	if works(first) || !works(second) {
		t.Error("the older secret is not the one that was retired")
	}
	admin.Open(t, "/admin/clients/robot/replace-secret")
	version := admin.find(t, `name="version" value="(\d+)"`)
	admin.Submit(t)
	third := shown()
	admin.post(t, "/admin/clients/robot/replace-secret", "version", version).Page.Want(t, http.StatusConflict)
	if works(second) || !works(third) {
		t.Error("after a reload, the secret that was shown is not the one in force")
	}
	admin.post(t, "/admin/clients/robot/edit", "version", version, "authorized_grant_types", "client_credentials").WantText(t, "changed after you opened")

	token := server.ClientToken(t, third)
	if admin.Open(t, "/admin/clients/robot/revoke").Submit(t); server.Active(t, token) {
		t.Error("the token outlived its revocation")
	}
	admin.Open(t, "/admin/clients/robot/delete").Submit(t).WantText(t, "is deleted")
	wantEvents(t, server, "clients",
		"client.created", "client.secret_added", "client.secret_deleted", "client.secret_changed", "client.tokens_revoked", "client.deleted")
}

func registerWithinLimits(t *testing.T, server *rig.Server, developer operator) {
	register := func(scope string) *rig.Visitor {
		return developer.post(t, "/admin/new-client", "client_id", "mine", "authorized_grant_types", "authorization_code", "redirect_uri", "https://mine.test/cb", "scope", scope)
	}
	for _, scope := range []string{"uaa.admin", "clients.write", "wiki.write", "wiki.*"} {
		register(scope)
		developer.wantProblem(t, "scope", "it takes clients.admin")
	}
	register("openid wiki.read").WantText(t, "Copy it now")
	developer.Open(t, "/admin/clients/app/delete").Submit(t).WantText(t, "someone else registered")
	wantEvents(t, server, "developer", "client.created")
}

func TestMarkupStaysText(t *testing.T) {
	t.Parallel()
	const markup = `"'<marquee>`
	directory := ldaptest.SharedOpenLDAP(t)
	person := directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("p" + markup), Attrs: ldaptest.Attrs{"sn": {markup}, "mail": {"markup@t.test"}}})
	group := directory.AddGroup(t, ldaptest.Group{Name: ldaptest.Unique("g" + markup), Members: []string{person.DN}})
	server := rig.Start(t, rig.LDAP(directory), staff("root|uaa.admin"))
	root := signIn(t, server.Endpoint, "root")
	check := func(page *rig.Visitor) {
		t.Helper()
		if body := page.Page.Want(t, http.StatusOK).Body; strings.Contains(body, "<marquee") || !strings.Contains(body, "&lt;marquee") {
			t.Errorf("%s does not show the name as text: %s", page.Location, body)
		}
	}
	check(root.post(t, "/admin/mappings/new", "origin", "ldap", "group", group.DN, "scopes", markup))
	check(root.Submit(t, "do", "save"))
	check(root.Open(t, root.find(t, `href="(/admin/mappings/remove[^"]+)"`)))
	server.Password(t, person.Name, person.Password).Want(t, http.StatusOK)
	check(root.post(t, "/admin/new-client", "client_id", markup, "name", markup, "scope", markup, "authorized_grant_types", "password"))
	check(root.post(t, "/admin/new-zone", "name", markup, "subdomain", "markup"))
	user := root.lookUp(t, "users", person.Name)
	for _, path := range []string{
		user, user + "/deactivate", root.lookUp(t, "groups", markup), "/admin/clients", "/admin/audit", "/admin/mappings/search?q=marquee",
		"/admin/explain?" + rig.Form("username", person.Name, "client_id", markup).Encode(),
	} {
		check(root.Open(t, path))
	}
}
