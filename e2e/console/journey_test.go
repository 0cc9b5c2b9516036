package console_test

import (
	"net/http"
	"path"
	"strings"
	"testing"
	"time"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv/browsertest"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
)

const reportsClient = `
oauth:
  clients:
    reports:
      secret: reports-secret
      authorized-grant-types: password
      scope: openid,wiki.read
`

// Kim lacks reports.read for two reasons: no group is mapped to it, and the client may not have it.
func TestFromAMissingScopeToItsFix(t *testing.T) {
	t.Parallel()
	directory := ldaptest.SharedOpenLDAP(t)
	kim := directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("kim")})
	team := directory.AddGroup(t, ldaptest.Group{Name: ldaptest.Unique("team"), Members: []string{kim.DN}})
	analysts := directory.AddGroup(t, ldaptest.Group{Name: ldaptest.Unique("analysts"), Members: []string{team.DN}})
	server := rig.Start(t, rig.LDAP(directory), staff("root|uaa.admin"), reportsClient, rig.Mapping(team.DN, "wiki.read"))
	kimGetsIt := func() bool {
		client := rig.Client{ID: "reports", Secret: "reports-secret"}
		return server.Grant(t, client, "password", "username", kim.Name, "password", kim.Password).Tokens(t).Has("reports.read")
	}
	if kimGetsIt() {
		t.Fatal("kim has the scope from the start")
	}

	const row = `tr[data-scope="reports.read"]`
	page := browse(t, browsertest.Options{NoJavaScript: true}, server.URL+"/admin", "root", password)
	page.Follow(`.menu a[href$="/explain"]`)
	page.Fill("#username", kim.Name)
	browsertest.Eval[string](page, `document.querySelector("#client_id").value = "reports"`)
	page.Fill("#scope", "reports.read")
	page.Follow("#explain")
	wantShown(t, page, "#lacking "+row, "missing", "no directory group is mapped to it")

	page.Follow(row + " a")
	page.Follow(`#own a[data-group="` + analysts.Name + `"]`)
	wantShown(t, page, "#effect", kim.Name, "Gains reports.read")
	wantShown(t, page, "main", "is a new scope")
	page.Follow("#save")
	wantShown(t, page, "#lacking "+row, "withheld", "the client's scope list does not cover it", analysts.DN)

	page.Follow(row + " a")
	page.Follow("#save")
	wantShown(t, page, "#held "+row, "granted")
	page.Click("details.foot summary")
	wantShown(t, page, "#ways", kim.Name+" → "+team.Name+" → "+analysts.Name+" gives reports.read: granted")
	if !kimGetsIt() {
		t.Error("the console says granted, and the token lacks the scope")
	}
	wantEvents(t, server, "root", "group.created", "mapping.created", "client.updated")

	page.Fill("#password", "not-the-password")
	page.Follow("#explain")
	wantShown(t, page, "#verdict", "the password is wrong")
	if everything := page.URL() + browsertest.Eval[string](page, "document.documentElement.outerHTML") + server.Log(); strings.Contains(everything, "not-the-password") {
		t.Error("the password is in the address, the page or the log")
	}
	checkDirectoryUsersPage(t, server, kim.Name)
}

// checkDirectoryUsersPage is for someone whose logins have brought them wiki.read.
func checkDirectoryUsersPage(t *testing.T, server *rig.Server, name string) {
	t.Helper()
	root := signIn(t, server.Endpoint, "root")
	nesting := `{"displayName": "wiki.all", "members": [{"type": "GROUP", "value": "` + path.Base(root.lookUp(t, "groups", "wiki.read")) + `"}]}`
	server.Do(t, rig.Request{Path: "/Groups", JSON: nesting, Bearer: server.ClientToken(t, rig.Admin)}).Want(t, http.StatusCreated)

	id := path.Base(root.lookUp(t, "users", name))
	for group, want := range map[string]string{"wiki.read": "From <b>ldap</b>", "wiki.all": "Through a nested group"} {
		if got := root.find(t, `(?s)>`+group+`</a></td><td>(.*?)</td>`); !strings.Contains(got, want) {
			t.Errorf("beside %s stands %q, want %q", group, got, want)
		}
	}
	reply := server.Do(t, rig.Request{Path: "/Users/" + id, Bearer: server.ClientToken(t, rig.Admin)}).Want(t, http.StatusOK)
	last := time.UnixMilli(rig.Decode[struct{ LastLogonTime int64 }](t, reply).LastLogonTime)
	if got := root.find(t, `Last login</dt><dd>([^<]*)`); got != last.UTC().Format(time.DateTime)+" UTC" {
		t.Errorf("the last login is shown as %q, and was at %v", got, last)
	}
}

const fullClient = `
oauth:
  clients:
    "odd id?#%":
      name: Full
      secret: full-secret
      authorized-grant-types: authorization_code,refresh_token,user_token
      scope: openid,wiki.*
      authorities: uaa.resource
      autoapprove: openid
      redirect-uri: https://a.test/cb,https://b.test/cb
      allowedproviders: [ldap]
      required_user_groups: [two words]
      access-token-validity: 600
      app-launch-url: https://a.test
`

func TestSavingAFormAsItIsChangesNothing(t *testing.T) {
	t.Parallel()
	directory := ldaptest.SharedOpenLDAP(t)
	kim := directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("kim")})
	server := rig.Start(t, rig.LDAP(directory), staff("root|uaa.admin"), fullClient, "ldap: {readTimeout: 42s, attributeMappings: {user.attribute.title: title}}")
	page := browse(t, browsertest.Options{NoJavaScript: true}, server.URL+"/admin/clients?q=odd", "root", password)
	wantNoChange := func(event string) {
		page.Open(server.URL + "/admin/audit?actor=root&type=" + event)
		page.Follow("tbody a")
		changed := browsertest.Eval[string](page, `[...document.querySelectorAll("#changes b")].map(b => b.textContent)
			.filter(key => !["version", "last_modified"].includes(key)).join()`)
		if changed != "" {
			t.Errorf("%s changed %s", event, changed)
		}
	}

	const withComma = `{"client_id": "comma", "authorized_grant_types": ["password"], "scope": ["a,uaa.admin"], "allowedproviders": []}`
	server.Do(t, rig.Request{Path: "/oauth/clients", JSON: withComma, Bearer: server.ClientToken(t, rig.Admin)}).Want(t, http.StatusCreated)

	page.Follow("tbody a")
	page.Follow("#edit")
	page.Follow("#save")
	wantShown(t, page, "#success", "odd id?#% is saved")
	wantNoChange("client.updated")
	page.Open(server.URL + "/admin/clients/comma/edit")
	page.Follow("#save")
	wantShown(t, page, "#success", "comma is saved")
	wantNoChange("client.updated")

	page.Open(server.URL + "/admin/directories/ldap/edit")
	wantShown(t, page, "main", "A restart rewrites it")
	page.Fill("#username", kim.Name)
	page.Fill("#password", kim.Password)
	page.Follow("#test")
	wantShown(t, page, "#tested", "The test passed")
	page.Follow("#save")
	wantNoChange("provider.updated")
	server.Password(t, kim.Name, kim.Password).Want(t, http.StatusOK)
}
