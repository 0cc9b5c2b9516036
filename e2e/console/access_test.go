package console_test

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
)

// needs lists every route, with the scopes of the test's users that open it.
var needs = map[string][]string{
	"scim.read":   {"GET mappings", "GET users", "GET users/x", "GET groups", "GET groups/x"},
	"scim.write":  {"BOTH mappings/new", "BOTH mappings/remove", "POST users/x/unlock", "POST users/x/reactivate", "BOTH users/x/deactivate", "BOTH new-group", "BOTH groups/x/delete", "BOTH groups/x/members/y/remove"},
	"idps.read":   {"GET directories", "GET mappings/search"},
	"idps.write":  {"BOTH explain", "BOTH new-directory", "BOTH directories/x/delete"},
	"audit.read":  {"GET audit", "GET audit/1/x"},
	"zones.read":  {"GET zones"},
	"zones.write": {"GET zones", "BOTH new-zone", "BOTH zones/x/edit", "BOTH zones/x/delete"},

	"clients.read":   {"GET clients", "GET clients/x"},
	"clients.write":  {"BOTH new-client", "BOTH clients/x/delete"},
	"clients.secret": {},
	"tokens.revoke":  {"BOTH users/x/revoke", "BOTH clients/x/revoke"},
	"groups.update":  {"BOTH new-group"},
	"wiki.read":      {},
	"clients.admin": {
		"GET clients", "GET clients/x", "BOTH new-client", "BOTH clients/x/edit", "BOTH clients/x/delete",
		"BOTH clients/x/replace-secret", "BOTH clients/x/add-secret", "BOTH clients/x/retire-secret",
	},
}

// needsTwo are the forms that show what they change, and so need both reading and writing.
var needsTwo = []string{"BOTH users/x/join", "BOTH clients/x/edit", "BOTH directories/x/edit", "POST directories"}

func TestEachScopeOpensOnlyItsPart(t *testing.T) {
	t.Parallel()
	users, routes := []string{"uaa.admin|uaa.admin"}, slices.Clone(needsTwo)
	for scope, opened := range needs {
		users, routes = append(users, scope+"|"+scope), append(routes, opened...)
	}
	routes = slices.Compact(slices.Sorted(slices.Values(routes)))
	server := rig.Start(t, staff(append(users, "keeper|clients.admin")...))
	for _, user := range users {
		scope, _, _ := strings.Cut(user, "|")
		person := signIn(t, server.Endpoint, scope)
		for _, route := range routes {
			method, path, _ := strings.Cut(route, " ")
			want := scope == "uaa.admin" || slices.Contains(needs[scope], route)
			check := func(page rig.Reply) {
				if opened := page.Status != http.StatusForbidden; opened != want || page.Status >= http.StatusInternalServerError {
					t.Errorf("with %s, %s gives %d", scope, route, page.Status)
				}
			}
			if method != "POST" {
				check(person.Open(t, "/admin/"+path).Page)
			}
			if method != "GET" {
				check(person.post(t, "/admin/"+path).Page)
			}
		}
	}

	// The service has rules of its own, which a client that does not exist never meets.
	keeper := signIn(t, server.Endpoint, "keeper")
	for _, action := range []string{"add-secret", "retire-secret", "replace-secret"} {
		keeper.Open(t, "/admin/clients/"+rig.App.ID+"/"+action).Submit(t).Page.Want(t, http.StatusOK)
	}
	wantEvents(t, server, "keeper", "client.secret_added", "client.secret_deleted", "client.secret_changed")
}

func TestWhatPeopleAreShown(t *testing.T) {
	t.Parallel()
	server := rig.Start(t, staff("plain|wiki.read", "reader|scim.read", "auditor|audit.read,clients.read,clients.secret"),
		"oauth: {user: {authorities: [openid, password.write, scim.userids, scim.read]}}", "issuer.uri: http://$ADDR/sso")
	menu := func(o operator) string {
		links := regexp.MustCompile(`/sso/admin/(\w+)`).FindAllStringSubmatch(o.find(t, `(?s)<nav class="menu"(.*?)</nav>`), -1)
		var names []string
		for _, link := range links {
			names = append(names, link[1])
		}
		return strings.Join(names, " ")
	}

	plain := signIn(t, server.Endpoint, "plain")
	plain.WantText(t, "uaa.admin").WantText(t, "audit.read").Page.Want(t, http.StatusForbidden)
	plain.Open(t, "/admin/users").WantText(t, "scim.read").Page.Want(t, http.StatusForbidden)
	wantEvents(t, server, "plain", "access.denied", "access.denied")
	if strings.Contains(plain.Open(t, "/").Page.Body, "/admin") {
		t.Error("default groups put the console on the home page")
	}
	plain.Open(t, "/admin")
	plain.Open(t, strings.TrimPrefix(plain.find(t, `href="([^"]+)">sign in as someone else`), "/sso")).SignIn(t, "reader", password).WantText(t, "<h1>Mappings")
	plain.Open(t, "/logout.do")
	late := plain.Do(t, rig.Request{Path: "/admin/new-group", Form: rig.Form("X-Uaa-Csrf", plain.csrf), Header: http.Header{"Referer": {server.URL + "/admin/new-group"}}})
	if next := late.Header.Get("Location"); next != server.URL+"/login?return_to=%2Fadmin%2Fnew-group" {
		t.Errorf("a form that outlived its session leads to %s", next)
	}

	auditor := signIn(t, server.Endpoint, "auditor")
	if got := menu(auditor); got != "clients audit" || auditor.Location.Path != "/sso/admin/clients" {
		t.Errorf("the auditor lands on %s, with the menu %q", auditor.Location, got)
	}
	if page := auditor.Open(t, "/admin/clients/"+rig.App.ID).Page.Want(t, http.StatusOK); strings.Contains(page.Body, "-secret\"") {
		t.Error("clients.secret is offered a change that it cannot make")
	}
	auditor.Open(t, "/").WantText(t, `href="/sso/admin"`)

	reader := signIn(t, server.Endpoint, "reader")
	reader.Open(t, "/admin/users?q=plain")
	reader.Open(t, strings.TrimPrefix(reader.find(t, `href="([^"]+)">plain<`), "/sso")).WantText(t, "wiki.read")
	if strings.Contains(reader.Page.Body, `class="button`) || menu(reader) != "mappings users groups" {
		t.Errorf("a reader is offered more than reading: %s", reader.Page.Body)
	}
}

func TestRequestsThatAreRefused(t *testing.T) {
	t.Parallel()
	rig.EachStore(t, func(t *testing.T, database string) {
		server := rig.StartWith(t, rig.Options{Database: database, Config: []string{staff("root|uaa.admin")}})
		root := signIn(t, server.Endpoint, "root")
		root.Do(t, rig.Request{Path: "/admin/new-group", Form: rig.Form("displayName", "forged")}).Want(t, http.StatusForbidden)
		server.NewVisitor(t).Open(t, "/admin/users").WantText(t, `id="sign-in"`)
		for path, status := range map[string]int{
			"users?q=%00": 400, "mappings?scope=%ff": 400, "users/%00": 400, "users/nobody": 404, "audit/1/nothing": 404, "mappings/remove": 404,
			"users?page=99999999999999999999": 200, "zones?page=7": 200, "audit?page=-1": 200, "audit?from=yesterday": 422, "explain?username=root&client_id=none": 422,
		} {
			if got := root.Open(t, "/admin/"+path).Page.Status; got != status {
				t.Errorf("%s gives %d, want %d", path, got, status)
			}
		}
		root.Open(t, "/admin/explain?username=root&password=wrong").WantText(t, "No password was checked")

		root.post(t, root.lookUp(t, "users", "root")+"/join", "group", "openid", "back", "https://elsewhere.test/")
		if root.Location.Path != "/admin/explain" || root.Location.Host != server.Addr {
			t.Errorf("back led to %s", root.Location)
		}
		wantEvents(t, server, "root", "group.member_added")
	})
}

func TestEachZoneHasItsOwnConsole(t *testing.T) {
	t.Parallel()
	server := rig.Start(t, staff("root|uaa.admin"))
	root := signIn(t, server.Endpoint, "root")
	root.post(t, "/admin/new-zone", "name", "Acme", "subdomain", "not a label", "active", "true")
	root.wantProblem(t, "subdomain", "DNS label")
	root.post(t, "/admin/new-zone", "name", "Acme", "subdomain", "acme", "id", "acme", "active", "true").WantText(t, "The zone Acme is saved")
	acme := server.At(root.find(t, `href="(http://acme[^"]+)/admin"`))

	inAcme := func(path, body string) string {
		request := rig.Request{Path: path, JSON: body, Bearer: server.ClientToken(t, rig.Admin), Header: http.Header{"X-Identity-Zone-Id": {"acme"}}}
		return rig.Decode[struct{ ID string }](t, server.Do(t, request).Want(t, http.StatusCreated)).ID
	}
	id := inAcme("/Users", `{"userName": "tenant", "emails": [{"value": "tenant@t.test"}], "password": "`+password+`", "verified": true}`)
	inAcme("/Groups", `{"displayName": "uaa.admin", "members": [{"value": "`+id+`"}]}`)

	tenant := signIn(t, acme, "tenant")
	if page := tenant.Open(t, "/admin/users").WantText(t, "tenant@t.test").Page; strings.Contains(page.Body, "root@t.test") {
		t.Error("a zone's console shows a user of the default zone")
	}
	for _, path := range []string{root.lookUp(t, "users", "root"), "/admin/zones/uaa/edit", "/admin/clients/admin"} {
		tenant.Open(t, path).Page.Want(t, http.StatusNotFound)
	}
	root.Open(t, "/admin/users/"+id).Page.Want(t, http.StatusNotFound)
	tenant.post(t, "/admin/new-zone", "name", "Mine", "subdomain", "mine").Page.Want(t, http.StatusForbidden)
	tenant.post(t, "/admin/zones/acme/delete", "name", "acme").Page.Want(t, http.StatusForbidden)
	tenant.Open(t, "/admin/audit?type=access.denied").WantText(t, "POST /admin/new-zone").WantText(t, "POST /admin/zones/{id}/delete")

	root.Open(t, "/admin/zones/acme/edit").Submit(t, "name", "Acme Ltd").WantText(t, "The zone Acme Ltd is saved")
	root.Open(t, "/admin/zones/acme/delete").Submit(t)
	root.wantProblem(t, "name", "Type acme")
	root.Submit(t, "name", "acme").WantText(t, "is deleted")
	wantEvents(t, server, "root", "zone.created", "zone.updated", "zone.deleted")
}
