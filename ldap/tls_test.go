package ldap_test

import (
	"strings"
	"testing"

	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
)

func startTLS(server *ldaptest.Server) keys { return keys{"base.url": server.URL, "ssl.tls": "simple"} }

func TestStartTLSWithAPrivateCA(t *testing.T) {
	ldaptest.Each(t, func(t *testing.T, server *ldaptest.Server) {
		person := addPerson(t, server)
		equal(t, "name", open(t, server, startTLS(server)).login(person.Name).Name, person.Name)
	})
}

func TestUntrustedCertificateIsRefusedBeforeAnyBind(t *testing.T) {
	server := ldaptest.NewOpenLDAP(t, ldaptest.OpenLDAPOptions{CertificateName: "other.test"})
	person := server.AddPerson(t, ldaptest.Person{Name: "typed-name"})
	for name, layer := range map[string]keys{
		"ldaps":       nil,
		"StartTLS":    startTLS(server),
		"simple bind": merged(startTLS(server), methods["simple bind"]),
		"unknown CA":  {"ssl.caFile": slapd(t).CAFile},
	} {
		t.Run(name, func(t *testing.T) {
			dir := open(t, server, layer)
			_, err := dir.try(person.Name, person.Password)
			wantOutage(t, err, "TLS handshake failed", "ldap.ssl.caFile")
			log := dir.logged() + err.Error()
			if !strings.Contains(dir.logged(), "TLS handshake failed") || strings.Contains(log, "password") || strings.Contains(log, person.Name) {
				t.Errorf("log = %s", log)
			}
		})
	}
	for _, name := range []string{person.DN, ldaptest.SearchDN} {
		if strings.Contains(server.Log(), `BIND dn="`+name) {
			t.Errorf("%s was bound", name)
		}
	}
	open(t, server, keys{"ssl.skipverification": true}).login(person.Name)
}

func TestTheWrongSchemeForAPortIsNamed(t *testing.T) {
	server := slapd(t)
	plainToTLS := keys{"base.url": strings.Replace(server.TLSURL, "ldaps:", "ldap:", 1)}
	for hint, layers := range map[string][]keys{
		"may expect ldap://":  {{"base.url": "ldaps://" + server.Addr}},
		"may expect ldaps://": {plainToTLS, merged(plainToTLS, noSearchAccount), merged(plainToTLS, keys{"ssl.tls": "simple"})},
	} {
		for _, layer := range layers {
			_, err := open(t, server, layer).try("kim", "any")
			wantOutage(t, err, hint, "ldap.base.url")
		}
	}
}

func TestSilentHandshakeTimesOut(t *testing.T) {
	address := testenv.Silent(t).Addr
	for _, layer := range []keys{{"base.url": "ldaps://" + address}, {"base.url": "ldap://" + address, "ssl.tls": "simple"}} {
		_, err := open(t, slapd(t), layer, keys{"connectTimeout": "200ms"}).try("kim", "any")
		wantOutage(t, err, "ldap.connectTimeout")
	}
}

func TestSearchAccountByClientCertificate(t *testing.T) {
	server := ldaptest.NewOpenLDAP(t, ldaptest.OpenLDAPOptions{Global: []string{"TLSVerifyClient try"}})
	person := addPerson(t, server)
	pair, err := server.CA.Issue("postern")
	must(t, err)
	dir := open(t, server, noSearchAccount, keys{
		"base.url": server.URL, "ssl.tls": "external", "ssl.clientCertificate": pair.Certificate, "ssl.clientKey": pair.Key,
	})
	equal(t, "name", dir.login(person.Name).Name, person.Name)
}
