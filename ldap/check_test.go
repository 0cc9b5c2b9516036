package ldap_test

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"slices"
	"strings"
	"testing"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
	"github.com/postern-auth/postern/ldap"
)

func factsNamed(steps []identity.Step, name string) []string {
	var values []string
	for _, step := range steps {
		for _, fact := range step.Facts {
			if fact.Name == name {
				values = append(values, fact.Value)
			}
		}
	}
	return values
}

func TestStylesAreDetected(t *testing.T) {
	ldaptest.Each(t, func(t *testing.T, server *ldaptest.Server) {
		person := addPerson(t, server)
		group := addGroup(t, server, person.DN)
		dir := open(t, server, asScopes, keys{"base.searchBase": "", "groups.searchBase": ""})
		must(t, dir.Check(t.Context()))
		account, steps, err := dir.trace(person.Name, person.Password)
		must(t, err)
		want := map[ldaptest.Kind]string{ldaptest.OpenLDAP: "openldap", ldaptest.Samba: "ad", ldaptest.DS389: "sunone"}[server.Kind]
		equal(t, "style", factsNamed(steps, "style"), []string{want})
		equal(t, "the group is found", slices.Contains(scopes(account), group.Name), true)

		must(t, open(t, server, keys{"style": want}).Check(t.Context()))
		wantOutage(t, open(t, server, keys{"style": "edirectory"}).Check(t.Context()), "ldap.style", want)
	})
}

func TestBasesAreRelativeToTheURL(t *testing.T) {
	server := slapd(t)
	person := addPerson(t, server)
	group := addGroup(t, server, person.DN)
	rooted := merged(asScopes, keys{"base.url": server.TLSURL + "/" + ldaptest.Suffix, "groups.searchBase": "ou=groups"})
	for _, layer := range []keys{
		{"base.searchBase": ""}, {"base.searchBase": "ou=people"}, {"base.searchBase": ldaptest.People},
		merged(methods["simple bind"], keys{"base.userDnPattern": "uid={0},ou=people"}),
	} {
		sameSet(t, "scopes", scopes(open(t, server, rooted, layer).login(person.Name)), group.Name)
	}
}

func TestAnonymousSearch(t *testing.T) {
	server := ldaptest.NewOpenLDAP(t, ldaptest.OpenLDAPOptions{Database: []string{"access to attrs=userPassword by * auth", "access to * by * read"}})
	person := addPerson(t, server)
	group := addGroup(t, server, person.DN)
	sameSet(t, "scopes", scopes(open(t, server, noSearchAccount, asScopes).login(person.Name)), group.Name)
}

func TestWrongSettingsAreOutagesThatNameTheKey(t *testing.T) {
	const missing = "ou=missing," + ldaptest.Suffix
	ldaptest.Each(t, func(t *testing.T, server *ldaptest.Server) {
		person := addPerson(t, server)
		for key, layer := range map[string]keys{
			"ldap.base.url":           {"base.url": "ldap://" + testenv.ClosedPort(t)},
			"ldap.base.password":      {"base.password": "wrong"},
			"ldap.base.searchBase":    {"base.searchBase": missing},
			"ldap.groups.searchBase":  merged(asScopes, keys{"groups.searchBase": missing}),
			"ldap.base.userDnPattern": merged(simpleBind, keys{"base.userDnPattern": "cn={0}," + missing}),
			"ldap.userAttributes.searchBase": {
				"userAttributes.searchBase": missing, "userAttributes.searchFilter": "cn={0}", "userAttributes.all": true,
			},
		} {
			t.Run(key, func(t *testing.T) {
				dir := open(t, server, layer)
				wantOutage(t, dir.Check(t.Context()), key)
				_, steps, err := dir.trace(person.Name, person.Password)
				wantOutage(t, err, key)
				equal(t, "key in the trace", steps[len(steps)-1].ConfigKey, key)
				if strings.Contains(err.Error()+dir.logged(), person.Name) {
					t.Errorf("the typed name is in %q or the log", err)
				}
			})
		}
	})
}

func TestCheckPassesWhileOneServerIsUp(t *testing.T) {
	server := slapd(t)
	dir := open(t, server, urls(server.Addr, testenv.ClosedPort(t)))
	ctx, trace := identity.WithTrace(t.Context())
	must(t, dir.Check(ctx))
	equal(t, "servers up", dir.up(), []bool{true, false})
	equal(t, "key for the dead one", trace.Steps()[1].ConfigKey, "ldap.base.url")
}

func TestTraceOfALogin(t *testing.T) {
	server := slapd(t)
	person := addPerson(t, server)
	group := addGroup(t, server, person.DN)
	dir := open(t, server, asScopes)
	_, steps, err := dir.trace(person.Name, person.Password)
	must(t, err)
	var names []string
	for _, step := range steps {
		names = append(names, step.Name)
		equal(t, "problem in "+step.Name, step.Problem, "")
		for _, fact := range step.Facts {
			if strings.Contains(fact.Value, person.Password) || strings.Contains(fact.Value, ldaptest.SearchPassword) {
				t.Errorf("a password is in %+v", step)
			}
		}
	}
	equal(t, "steps", names, []string{
		"read the server's description", "choose how to ask", "search for the user", "bind as the user",
		"judge the account", "identify the user", "search for groups", "search for groups at level 2",
	})
	equal(t, "filters", factsNamed(steps[2:], "filter"), []string{"(uid=" + person.Name + ")", "(member=" + person.DN + ")", "(member=" + group.DN + ")"})
	equal(t, "matches", factsNamed(steps, "matched"), []string{person.DN, group.DN})

	_, steps, _ = dir.trace("nobody", "any")
	equal(t, "key for an unknown name", steps[len(steps)-1].ConfigKey, "ldap.base.searchFilter")
}

func TestNewNamesTheWrongKey(t *testing.T) {
	for key, spoil := range map[string]func(*config.Directory){
		"base.url":                    func(d *config.Directory) { d.Connection.URLs = []string{"ldapi:///run/slapd"} },
		"base.password":               func(d *config.Directory) { d.Connection.BindPassword = "" },
		"ssl.caFile":                  func(d *config.Directory) { d.Connection.CACertificates = "not PEM" },
		"pool.maxSize":                func(d *config.Directory) { d.Connection.PoolSize = 0 },
		"style":                       func(d *config.Directory) { d.Style = "novell" },
		"base.searchBase":             func(d *config.Directory) { d.Users.Base = "example.com" },
		"base.searchFilter":           func(d *config.Directory) { d.Users.Filter = "(uid=admin)" },
		"base.idAttribute":            func(d *config.Directory) { d.Users.IDAttribute = "a)(b" },
		"base.userDnPattern":          func(d *config.Directory) { d.Method, d.Users.DNPatterns = config.SimpleBind, []string{"{0}=x"} },
		"base.passwordEncoder":        func(d *config.Directory) { d.Method, d.Users.CompareLocally = config.SearchAndCompare, false },
		"groups.groupSearchFilter":    func(d *config.Directory) { d.Groups.Filter = "(objectClass=group)" },
		"groups.required":             func(d *config.Directory) { d.Groups.Required, d.Groups.Populator = true, config.NoGroups },
		"userAttributes.searchFilter": func(d *config.Directory) { d.Profile.SearchBase = ldaptest.Suffix },
		"attributeMappings": func(d *config.Directory) {
			d.Profile.Custom = []config.AttributeMapping{{Claim: "c", Attribute: "USERPASSWORD"}}
		},
	} {
		settings := settingsOf(t, reaching(slapd(t)), asScopes)
		spoil(&settings)
		_, err := ldap.New(settings, ldap.Options{})
		if wrong, ok := errors.AsType[*config.Error](err); !ok || wrong.Problems[0].Key != "ldap."+key {
			t.Errorf("got %v, want an error about %s", err, key)
		}
	}
}

func TestEveryConnectionGoesThroughTheDialer(t *testing.T) {
	barred := errors.New("barred")
	dir, err := ldap.New(settingsOf(t, reaching(slapd(t))), ldap.Options{
		Logger:      slog.New(slog.DiscardHandler),
		DialContext: func(context.Context, string, string) (net.Conn, error) { return nil, barred },
	})
	must(t, err)
	defer dir.Close()
	if err := dir.Check(t.Context()); !errors.Is(err, barred) {
		t.Errorf("got %v, want the dialer's error", err)
	}
}
