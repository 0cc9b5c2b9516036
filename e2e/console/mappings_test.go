package console_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
)

func (o operator) wantEffect(t *testing.T, want string) {
	t.Helper()
	got := o.find(t, `id="changed">(\d+)`) + " changed, " + o.find(t, `id="unchanged">(\d+)`) + " not, " + o.find(t, `id="strangers">(\d+)`) + " unknown"
	if got != want {
		t.Errorf("the effect is %s, want %s", got, want)
	}
}

func TestMappingsShowTheirEffectFirst(t *testing.T) {
	t.Parallel()
	directory := ldaptest.SharedOpenLDAP(t)
	person := func(name string) ldaptest.Person {
		return directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique(name)})
	}
	nested, twice, byHand, stranger := person("nested"), person("twice"), person("by-hand"), person("stranger")
	inner := directory.AddGroup(t, ldaptest.Group{Name: ldaptest.Unique("inner"), Members: []string{nested.DN}})
	outer := directory.AddGroup(t, ldaptest.Group{Name: ldaptest.Unique("outer"), Members: []string{inner.DN, twice.DN, byHand.DN, stranger.DN}})
	other := directory.AddGroup(t, ldaptest.Group{Name: ldaptest.Unique("other"), Members: []string{twice.DN}})

	rig.EachStore(t, func(t *testing.T, database string) {
		server := rig.StartWith(t, rig.Options{Database: database, Config: []string{
			rig.LDAP(directory), staff("root|uaa.admin", "blind|scim.write", "viewer|idps.read"), rig.Mapping(other.DN, "wiki.write"),
			`scim: {groups: [operators, audit.read], group_membership: ["audit.read|operators"]}`,
		}})
		writes := func(p ldaptest.Person) bool {
			return server.Password(t, p.Name, p.Password).Tokens(t).Has("wiki.write")
		}
		if writes(nested) || !writes(twice) || writes(byHand) {
			t.Fatal("the scopes are wrong from the start")
		}
		root := signIn(t, server.Endpoint, "root")
		root.post(t, root.lookUp(t, "users", byHand.Name)+"/join", "group", "wiki.write").WantText(t, "Granted here")

		root.Open(t, "/admin/mappings/search?q="+outer.Name)
		root.Open(t, root.find(t, `href="([^"]+)" data-group`)).Submit(t, "scopes", "wiki.*")
		root.wantProblem(t, "scopes", "without a star")
		root.WantText(t, `value="wiki.*"`).Submit(t, "scopes", "operators", "do", "save").WantText(t, "power over this server</b>, through <b>audit.read")
		root.Submit(t, "scopes", "wiki.write", "do", "save").WantText(t, "Gains wiki.write")
		root.wantEffect(t, "1 changed, 2 not, 1 unknown")
		if writes(nested) {
			t.Fatal("values that were not previewed were saved")
		}
		root.Submit(t, "do", "save").WantText(t, "now gives wiki.write")
		if !writes(nested) {
			t.Fatal("the mapping gives nothing")
		}

		removal := func(group ldaptest.Group) *rig.Visitor {
			root.Open(t, "/admin/mappings")
			return root.Open(t, root.find(t, `href="(/admin/mappings/remove\?group=cn%3D`+group.Name+`[^"]+)"`))
		}
		removal(other).WantText(t, "the next restart adds it again")
		removal(outer).WantText(t, "Keeps it through "+other.DN).WantText(t, "Keeps it as a direct member")
		root.wantEffect(t, "1 changed, 2 not, 1 unknown")
		root.Submit(t).WantText(t, "no longer gives")
		if writes(nested) || !writes(twice) || !writes(byHand) {
			t.Error("the removal did not do what its preview said")
		}
		wantEvents(t, server, "root", "group.member_added", "mapping.created", "mapping.deleted")

		draft := func(group string) string {
			return "/admin/mappings/new?" + rig.Form("origin", "ldap", "group", group, "scopes", "a").Encode()
		}
		root.Open(t, draft("cn=typo,"+ldaptest.Groups)).WantText(t, "does not find this group")
		blind := signIn(t, server.Endpoint, "blind").Open(t, draft(outer.DN)).WantText(t, "takes the scopes scim.read and idps.read")
		if strings.Contains(blind.Page.Body, nested.Name) {
			t.Error("scim.write alone shows users")
		}
		groupsOf := "/admin/mappings/search?person=" + nested.Name
		root.Open(t, groupsOf).WantText(t, `id="own"`)
		if strings.Contains(signIn(t, server.Endpoint, "viewer").Open(t, groupsOf).Page.Want(t, http.StatusOK).Body, `id="own"`) {
			t.Error("idps.read alone shows a person's groups")
		}
	})
}

func TestDirectories(t *testing.T) {
	t.Parallel()
	directory := ldaptest.NewOpenLDAP(t, ldaptest.OpenLDAPOptions{})
	kim := directory.AddPerson(t, ldaptest.Person{Name: "kim"})
	server := rig.Start(t, staff("root|uaa.admin"))
	root := signIn(t, server.Endpoint, "root")
	root.WantText(t, "No directory yet")
	submit := func(pairs ...string) *rig.Visitor {
		return root.post(t, "/admin/new-directory", append(pairs,
			"originKey", "corp", "active", "true", "baseUrl", directory.URL, "bindUserDn", ldaptest.SearchDN, "bindPassword", ldaptest.SearchPassword,
			"ldapProfileFile", "ldap/ldap-search-and-bind.xml", "userSearchBase", ldaptest.People,
			"ldapGroupFile", "ldap/ldap-groups-map-to-scopes.xml", "groupSearchBase", ldaptest.Groups)...)
	}
	submit("userSearchFilter", "(uid={0}").WantText(t, `value="(uid={0}"`)
	root.wantProblem(t, "userSearchFilter", "")
	submit("do", "test", "username", "kim", "password", "wrong").WantText(t, "The test failed")
	submit("do", "test", "username", "kim", "password", kim.Password).WantText(t, "The test passed")
	if server.Password(t, "kim", kim.Password).Status == http.StatusOK {
		t.Fatal("a test saved the directory")
	}
	submit().WantText(t, "The directory corp is saved")
	server.Password(t, "kim", kim.Password).Want(t, http.StatusOK)
	root.post(t, "/admin/directories", "check", "corp").WantText(t, "found nothing wrong").WantText(t, ">up<")

	if strings.Contains(root.Open(t, "/admin/directories/corp/edit").Page.Body, ldaptest.SearchPassword) {
		t.Error("the form shows the stored password")
	}
	root.Submit(t, "baseUrl", strings.Replace(directory.URL, "ldap:", "ldaps:", 1))
	root.wantProblem(t, "bindPassword", "must be given again")

	directory.Stop(t)
	root.post(t, "/admin/directories", "check", "corp").WantText(t, ">down<")
	root.Open(t, "/admin/mappings/search").WantText(t, "The directory gave no answer")
	root.Open(t, "/admin/mappings/new?origin=corp&group=cn%3Da&scopes=a").WantText(t, "The directory gave no answer")
	root.Open(t, "/admin/explain?username=kim").WantText(t, "A source gave no answer")
	root.Open(t, "/admin/directories/corp/delete").Submit(t, "name", "corp").WantText(t, "No directory yet")
	wantEvents(t, server, "root", "provider.created", "provider.deleted")
}
