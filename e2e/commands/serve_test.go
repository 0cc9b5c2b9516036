package commands_test

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
	"github.com/postern-auth/postern/internal/testenv/pgtest"
)

func TestTheFirstStartMakesAnAdminAndShowsItsSecretOnce(t *testing.T) {
	t.Parallel()
	dir, address := t.TempDir(), testenv.FreePort(t)
	first := rig.Spawn(t, dir, address, "serve")
	admin := rig.Client{ID: "admin", Secret: printed(t, first, `client secret: (\S+)`)}
	token := first.ClientToken(t, admin)
	if err := first.Stop(); err != nil {
		t.Fatal(err)
	}

	second := rig.Spawn(t, dir, address, "serve")
	second.Do(t, rig.Request{Path: "/Groups/External", Bearer: token}).Want(t, http.StatusOK)
	if strings.Contains(second.Log(), "secret") {
		t.Errorf("the second start printed:\n%s", second.Log())
	}
	if err := second.Stop(); err != nil {
		t.Fatal(err)
	}

	if err := os.Remove(filepath.Join(dir, "data", "encryption.key")); err != nil {
		t.Fatal(err)
	}
	want(t, rig.Command(t, dir, "", "serve", "--listen", address), 1, "encryption.encryption_keys", "encryption.key")
}

func TestCheck(t *testing.T) {
	t.Parallel()
	directory, database := ldaptest.SharedOpenLDAP(t), pgtest.Shared(t).NewDatabase(t)
	check := func(t *testing.T, file string, flags ...string) rig.Outcome {
		dir := t.TempDir()
		rig.WriteFile(t, dir, "uaa.yml", file)
		outcome := rig.Command(t, dir, "", append([]string{"check", "--config", "uaa.yml"}, flags...)...)
		if entries, err := os.ReadDir(dir); err != nil || len(entries) != 1 {
			t.Errorf("check left %v, %v", entries, err)
		}
		return outcome
	}
	good := rig.Options{Config: []string{rig.LDAP(directory)}, Database: database}.File("")
	dead := good + "\n---\nldap.base.url: ldaps://" + testenv.ClosedPort(t)

	group := directory.AddGroup(t, ldaptest.Group{Name: ldaptest.Unique("mapped")})
	misspelt := "cn=misspelt," + ldaptest.Groups
	warned := check(t, strings.Join([]string{good, "isuer.uri: x", rig.Mapping(group.DN, "x.a"), rig.Mapping(misspelt, "x.b")}, "\n---\n"))
	want(t, warned, 0, "ok configuration", "ok database", "ok directory ldap", "warning", "issuer", `no login would find the group "`+misspelt)
	if strings.Contains(warned.Stdout, group.Name) {
		t.Errorf("a group that exists got a warning:\n%s", warned.Stdout)
	}
	want(t, check(t, dead), 1, "failed directory ldap", "ldap.base.url")
	want(t, check(t, dead, "--offline"), 0)
	want(t, check(t, "database.url: postgres://u:hunter2@"+testenv.ClosedPort(t)+"/db"), 1, "failed database")
	want(t, check(t, "tls: {certFile: uaa.yml, keyFile: uaa.yml}", "--offline"), 1, "tls.certFile")
	want(t, check(t, "jwt:\n  token:\n    revocable: perhaps\nlimits.loginBurst: many"), 1, "postern: uaa.yml:3: jwt.token.revocable", "postern: uaa.yml:4: limits")
	want(t, check(t, "oauth:\n  clients:\n    a:\n      authorized-grant-types: implicit\n      redirect-uri: 'https://*.com/**'\n"), 1, "uaa.yml:3: oauth.clients.a", "wildcard")

	outcome := check(t, good, "--offline", "--json")
	rig.Decode[struct{}](t, rig.Reply{Body: outcome.Stdout})
	if !strings.Contains(outcome.Stdout, ldaptest.SearchDN) || strings.Contains(outcome.Stdout, ldaptest.SearchPassword) || strings.Contains(outcome.Stdout, rig.App.Secret) {
		t.Errorf("the settings must be shown, and their secrets not:\n%s", outcome.Stdout)
	}
}

func TestVersion(t *testing.T) {
	t.Parallel()
	want(t, rig.Command(t, t.TempDir(), "", "version"), 0, "postern ", " go1.")
}

func TestTheComposeExampleLogsItsPeopleIn(t *testing.T) {
	example, err := filepath.Abs("../../examples/compose")
	if err != nil {
		t.Fatal(err)
	}
	address := testenv.FreePort(t)
	for name, value := range map[string]string{
		"LDAP_PASSWORD": "search-secret", "ADMIN_SECRET": "admin-secret", "APP_SECRET": rig.App.Secret,
		"POSTERN_URL": "http://" + address, "DATABASE_URL": pgtest.Shared(t).NewDatabase(t), "DATABASE_PASSWORD": "unused",
	} {
		t.Setenv(name, value)
	}
	t.Setenv("LDAP_URL", ldaptest.RunScript(t, filepath.Join(example, "ldap", "start.sh")))
	s := rig.Spawn(t, t.TempDir(), address, "serve", "--config", filepath.Join(example, "uaa.yml"))
	for name, writes := range map[string]bool{"alice": true, "bob": false} {
		if tokens := s.Password(t, name, name+"-password").Tokens(t); !tokens.Has("wiki.read") || tokens.Has("wiki.write") != writes {
			t.Errorf("%s has %q", name, tokens.Scope)
		}
	}
}
