package tenancy

import (
	"net/http"
	"net/url"
	"slices"
	"testing"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
)

func resolverFor(t *testing.T, file string) *Resolver {
	t.Helper()
	settings, err := config.Parse("uaa.yml", []byte(file))
	if err != nil {
		t.Fatal(err)
	}
	return New(nil, settings, url.URL{Scheme: "http", Host: "[::1]:8080"})
}

const twoHosts = `{issuer.uri: 'https://example.test/uaa', uaa.url: 'https://login.example.test/uaa',
  zones.internal.hostnames: [lb.corp.test], trustedProxies: [192.0.2.0/28]}`

func TestWhatAHostMeans(t *testing.T) {
	const defaultZone, refused = "(default)", "(refused)"
	named, unnamed := resolverFor(t, twoHosts).hosts, resolverFor(t, "{}").hosts
	for _, c := range []struct {
		hosts                 hosts
		host, forwarded, want string
	}{
		{named, "example.test", "", defaultZone},
		{named, "LOGIN.Example.test.:8443", "", defaultZone},
		{named, "Acme.login.example.test:8443", "", "acme"},
		{named, "acme.lb.corp.test", "", "acme"},
		{named, "acme.localhost:8080", "", "acme"},
		{named, "a.b.example.test", "", "a.b"},
		{named, "badexample.test", "", refused},
		{named, "example.test.other.test", "", refused},
		{named, "192.0.2.7:8080", "", defaultZone},
		{named, "[2001:db8::1]:8080", "", defaultZone},
		{named, "", "", defaultZone},
		{named, "postern:8080", "", defaultZone},
		{named, "postern.auth.svc.cluster.local", "", defaultZone},
		{named, "postern:8080", "acme.example.test", "acme"},
		{named, "localhost:8080", "forged.example.test, acme.example.test", "acme"},
		{named, "backend.other.test", "example.test", defaultZone},
		{named, "backend.other.test", "front.other.test", refused},
		{named, "postern:8080", "front.other.test", defaultZone},
		{named, "acme.example.test", "example.test", "acme"},
		{named, "example.test", "acme.example.test", defaultZone},
		{unnamed, "anything.other.test", "", defaultZone},
		{unnamed, "acme.localhost:8080", "", "acme"},
	} {
		name := hostName(c.hosts.asked(&http.Request{RemoteAddr: "192.0.2.1:4000", Host: c.host, Header: http.Header{"X-Forwarded-Host": {c.forwarded}}}))
		got, _ := c.hosts.subdomainOf(name)
		if got == "" {
			got = map[bool]string{true: defaultZone, false: refused}[c.hosts.meansDefault(name)]
		}
		if got != c.want {
			t.Errorf("Host %q, forwarded %q: %s, want %s", c.host, c.forwarded, got, c.want)
		}
	}
}

func TestOnlyATrustedProxyForwardsAHost(t *testing.T) {
	const own, forwarded = "postern:8080", "acme.example.test"
	for _, c := range []struct{ file, peer, want string }{
		{twoHosts, "192.0.2.1:4000", forwarded}, {twoHosts, "[::ffff:192.0.2.1]:4000", forwarded},
		{twoHosts, "192.0.2.99:4000", own}, {twoHosts, "", own}, {"issuer.uri: https://example.test", "127.0.0.1:4000", own},
	} {
		header := http.Header{"X-Forwarded-Host": {forwarded}, "X-Forwarded-For": {"192.0.2.1"}}
		if got := resolverFor(t, c.file).hosts.asked(&http.Request{RemoteAddr: c.peer, Host: own, Header: header}); got != c.want {
			t.Errorf("from %q the host is %s, want %s", c.peer, got, c.want)
		}
	}
}

func TestAZonesAddress(t *testing.T) {
	for _, c := range []struct{ file, ownIssuer, url, issuer string }{
		{twoHosts, "", "https://acme.login.example.test/uaa", "https://acme.example.test/uaa"},
		{twoHosts, "https://id.acme.test", "https://acme.login.example.test/uaa", "https://id.acme.test"},
		{"{}", "", "http://acme.localhost:8080", "http://acme.localhost:8080"},
		{"{issuer.uri: 'http://127.0.0.1', compatibility: uaa}", "", "http://acme.localhost", "http://acme.localhost/oauth/token"},
		{"compatibility: uaa", "https://id.acme.test", "http://acme.localhost:8080", "https://id.acme.test/oauth/token"},
	} {
		site := resolverFor(t, c.file).site(identity.Zone{Subdomain: "acme", Settings: identity.ZoneSettings{Issuer: c.ownIssuer}})
		if site.URL != c.url || site.Issuer != c.issuer {
			t.Errorf("%s: %+v, want %s and %s", c.file, site, c.url, c.issuer)
		}
	}
}

func TestAZoneCannotTakeAnothersAddress(t *testing.T) {
	resolver := resolverFor(t, twoHosts)
	for _, c := range []struct {
		subdomain, issuer string
		allowed           bool
	}{
		{"acme", "", true},
		{"acme", "https://id.acme.test/uaa", true},
		{"acme", "https://acme.example.test/uaa", true},
		{"acme", "https://example.test/tenants/acme", true},
		{"acme", "https://example.test/uaa", false},
		{"acme", "https://Later.example.test:443/uaa", false},
		{"login", "", false},
	} {
		err := resolver.CheckAddress(identity.Zone{ID: "z", Subdomain: c.subdomain, Settings: identity.ZoneSettings{Issuer: c.issuer}})
		if (err == nil) != c.allowed {
			t.Errorf("subdomain %s, issuer %q: %v", c.subdomain, c.issuer, err)
		}
	}
}

func TestOnlyAZonesOwnScopesCountInIt(t *testing.T) {
	held := []string{"scim.write", "zones.write", "zones.acme.scim.read", "zones.acme.uaa.admin", "zones.acme2.admin", "zones.acme.read", "admin"}
	if got := scopesIn("acme", held); !slices.Equal(got, []string{"scim.read", "zones.read"}) {
		t.Errorf("got %q", got)
	}
}
