package commands_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
	"github.com/postern-auth/postern/internal/testenv/pgtest"
)

// company is a person in a group within a group, beside a group that they are not in.
type company struct {
	directory           *ldaptest.Server
	person              ldaptest.Person
	inner, outer, other ldaptest.Group
	config              []string
}

func newCompany(t *testing.T) company {
	t.Helper()
	c := company{directory: ldaptest.SharedOpenLDAP(t)}
	c.person = c.directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("u"), Attrs: ldaptest.Attrs{"title": {"Chief \x1b[31m"}}})
	c.inner = c.directory.AddGroup(t, ldaptest.Group{Name: ldaptest.Unique("inner"), Members: []string{c.person.DN}})
	c.outer = c.directory.AddGroup(t, ldaptest.Group{Name: ldaptest.Unique("outer"), Members: []string{c.inner.DN}})
	c.other = c.directory.AddGroup(t, ldaptest.Group{Name: ldaptest.Unique("other")})
	c.config = []string{
		rig.LDAP(c.directory), rig.Mapping(c.outer.DN, "x.got", "y.uncovered"), rig.Mapping(c.other.DN, "x.others"),
		"oauth.clients.app.scope: openid,roles,user_attributes,x.got,x.others,x.unmapped", "ldap.attributeMappings.user.attribute.title: title",
	}
	return c
}

func TestExplainTellsTheWholeLogin(t *testing.T) {
	t.Parallel()
	c, dir := newCompany(t), t.TempDir()
	explain := func(input, name string, documents ...string) rig.Outcome {
		rig.WriteFile(t, dir, "uaa.yml", rig.Options{Config: append(c.config, documents...)}.File(""))
		return rig.Command(t, dir, input, "explain", "--config", "uaa.yml", "--client", "app", name)
	}
	outcome := explain("", c.person.Name)
	want(t, outcome, 0,
		"Source uaa", "Source ldap", "server "+c.directory.TLSURL, "filter (uid="+c.person.Name+")", "matched "+c.person.DN, " ms)", "state active",
		c.inner.DN+" in "+c.outer.DN+" -> x.got, y.uncovered",
		"x.got mapped from "+c.outer.DN,
		"y.uncovered the client's scope list does not cover it; see oauth.clients.app.scope",
		"x.others the user is in none of the groups that are mapped to it: "+c.other.DN,
		"x.unmapped no directory group is mapped to it", "default groups approvals.me, ", `"grant_type": "password"`,
		`"roles": [ "`+c.inner.Name,
		"With the right password, the login is accepted.")
	if strings.Contains(outcome.Stdout, "\x1b") {
		t.Error("a directory's control character reached the terminal")
	}
	t.Log(outcome.Stdout)

	outcome = explain(c.person.Password+"\r\n", c.person.Name)
	if want(t, outcome, 0, "bind as the user", "The login is accepted."); strings.Contains(outcome.Stdout, c.person.Password) {
		t.Error("the password was printed")
	}
	want(t, rig.Command(t, dir, "", "explain", "--config", "uaa.yml", "--scope", "x.one\tx.two", c.person.Name), 0, "x.one no directory group", "x.two no directory group")
	want(t, explain("wrong\n", c.person.Name), 1, "the password is wrong")
	want(t, explain("", "nobody"), 1, "no source knows this name see key ldap.base.searchFilter")
	want(t, explain("", c.person.Name, "ldap.base.url: ldaps://"+testenv.ClosedPort(t)), 1, "cannot be decided", "see key ldap.base.url")
	want(t, explain("", c.person.Name, "ldap.addShadowUserOnLogin: false"), 1, "see key ldap.addShadowUserOnLogin")
	want(t, explain("", c.person.Name, "oauth.clients.app.required_user_groups: [x.others]"), 1, "But the client gets no token")
	want(t, explain("", c.person.Name, "ldap.groups.file: ldap/ldap-groups-null.xml", "oauth.clients.app.authorized-grant-types: authorization_code"),
		0, "see ldap.groups.file", `"grant_type": "authorization_code"`)
}

func TestExplainLeavesAnUnusedDatabaseAlone(t *testing.T) {
	t.Parallel()
	dir, database := t.TempDir(), pgtest.Shared(t).NewDatabase(t)
	rig.WriteFile(t, dir, "uaa.yml", "scim.users: ['kim|kim-password']\ndatabase.url: "+database)
	want(t, rig.Command(t, dir, "", "explain", "--config", "uaa.yml", "kim"), 0, "the login is accepted")
	// Tables would be bound to a key on this machine, and no server could then start on them.
	if tables := rig.Column(t, rig.OpenDatabase(t, database, ""), "SELECT tablename FROM pg_tables WHERE schemaname = current_schema()"); len(tables) > 0 {
		t.Errorf("explaining made the tables %v", tables)
	}
}

type report struct {
	Outcome, Reason string
	User            struct{ ID string }
	Scopes          []struct {
		Name    string
		Granted bool
	}
}

func TestExplainChangesNothingBesideARunningServer(t *testing.T) {
	t.Parallel()
	c := newCompany(t)
	s := rig.Start(t, append(c.config, "authentication.policy.lockoutAfterFailures: 2")...)
	admin := s.ClientToken(t, rig.Admin)
	count := func(resource, filter string) int {
		reply := s.Do(t, rig.Request{Path: resource + "?filter=" + url.QueryEscape(filter), Bearer: admin}).Want(t, http.StatusOK)
		return rig.Decode[struct{ TotalResults int }](t, reply).TotalResults
	}
	ask := func(password string) report {
		body := map[string]string{"username": c.person.Name, "password": password, "client_id": "app"}
		return rig.Decode[report](t, s.Do(t, rig.Request{Path: "/identity-providers/explain", Bearer: admin, JSON: body}).Want(t, http.StatusOK))
	}
	if got := ask(c.person.Password); got.Outcome != "accepted" || got.User.ID != "" || count("/Users", `origin eq "ldap"`) != 0 {
		t.Fatalf("the first explanation gave %+v, and must make no user", got)
	}

	// An edit of the file is tried without reaching the server, or its user.
	tokens := s.Password(t, c.person.Name, c.person.Password).Tokens(t)
	c.directory.RemoveMembers(t, c.outer.DN, c.inner.DN)
	dir := t.TempDir()
	rig.WriteFile(t, dir, "uaa.yml", rig.Options{Config: append(c.config, rig.Mapping(c.inner.DN, "x.unmapped"))}.File(""))
	outcome := rig.Command(t, dir, "", "explain", "--config", "uaa.yml", "--data", s.Options.DataDir, "--client", "app", "--json", c.person.Name)
	want(t, outcome, 0)
	got, granted := rig.Decode[report](t, rig.Reply{Body: outcome.Stdout}), map[string]bool{}
	for _, scope := range got.Scopes {
		granted[scope.Name] = scope.Granted
	}
	if got.User.ID != rig.ClaimsOf(t, tokens.ID).Subject || !granted["x.unmapped"] || granted["x.got"] {
		t.Errorf("the edited file gave %+v", got)
	}
	if !s.Active(t, tokens.Access) || count("/Groups", `displayName eq "x.unmapped"`) != 0 {
		t.Error("explaining changed a membership or made a group")
	}

	// Passwords tried here count like any other.
	for _, step := range []struct{ password, reason string }{{"wrong", "bad_password"}, {"wrong", "bad_password"}, {c.person.Password, "locked_out"}, {"", "locked_out"}} {
		if got := ask(step.password); got.Outcome != "refused" || got.Reason != step.reason {
			t.Errorf("got %+v, want %s", got, step.reason)
		}
	}
	s.Password(t, c.person.Name, c.person.Password).Want(t, http.StatusBadRequest)
}

func TestLookingUpANameNeedsNoPassword(t *testing.T) {
	t.Parallel()
	c := newCompany(t)
	s := rig.Start(t, append(c.config, "ldap.base.searchFilter: '(|(uid={0})(sn={0}))'",
		"oauth.clients.reader: {secret: s, authorized-grant-types: client_credentials, authorities: idps.read}")...)
	family := ldaptest.Unique("Twin")
	for range 2 {
		c.directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("u"), Attrs: ldaptest.Attrs{"sn": {family}}})
	}
	reader := s.ClientToken(t, rig.Client{ID: "reader", Secret: "s"})
	post := func(route, name string) rig.Reply {
		return s.Do(t, rig.Request{Path: "/identity-providers/" + route, Bearer: reader, JSON: map[string]string{"username": name}})
	}
	type finding struct {
		Status, DN string
		Attributes map[string][]string
		Groups     []struct{ ID, Via string }
	}
	found := rig.Decode[finding](t, post("lookup", c.person.Name).Want(t, http.StatusOK))
	if found.Status != "found" || found.DN != c.person.DN || len(found.Attributes["title"]) != 1 || len(found.Groups) != 2 {
		t.Errorf("found %+v", found)
	}
	for name, status := range map[string]string{"nobody": "unknown", "*": "unknown", family: "not_unique"} {
		if got := rig.Decode[finding](t, post("lookup", name).Want(t, http.StatusOK)); got.Status != status || got.DN != "" {
			t.Errorf("%s: %+v", name, got)
		}
	}
	post("lookup", "").Want(t, http.StatusBadRequest)
	post("explain", c.person.Name).WantError(t, http.StatusForbidden, "insufficient_scope")
}
