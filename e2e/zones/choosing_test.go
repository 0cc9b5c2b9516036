package zones_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
)

// issuerAt returns the issuer that discovery gives, or nothing for a 404.
func issuerAt(t *testing.T, at *rig.Endpoint, header http.Header) string {
	t.Helper()
	reply := at.Do(t, rig.Request{Path: "/.well-known/openid-configuration", Header: header})
	if reply.Status == http.StatusNotFound {
		return ""
	}
	return rig.Decode[struct{ Issuer string }](t, reply.Want(t, http.StatusOK)).Issuer
}

func TestTheHostChoosesTheZone(t *testing.T) {
	t.Parallel()
	w := start(t, "", "zones.internal.hostnames: [lb.example.test]", "trustedProxies: [127.0.0.1]")
	acme := w.addTenant(t, "acme", object{"domains": []string{"acme.test"}})
	for host, want := range map[string]string{
		"ACME.login.example.test:81": acme.URL, "acme.lb.example.test": acme.URL,
		"lb.example.test": w.URL, w.Addr: w.URL, "postern:8080": w.URL,
		"none.login.example.test": "", "other.test": "",
	} {
		if got := issuerAt(t, w.At("http://"+host+"/uaa"), nil); got != want {
			t.Errorf("at %s the issuer is %q, want %q", host, got, want)
		}
	}
	if got := issuerAt(t, w.At("http://"+w.Addr+"/uaa"), http.Header{"X-Forwarded-Host": {"acme.login.example.test"}}); got != acme.URL {
		t.Errorf("behind a proxy the issuer is %q", got)
	}

	const path = "/identity-zones/acme"
	w.root.put(t, path, object{"name": "acme", "active": false}).Want(t, http.StatusOK)
	w.root.put(t, path, object{"name": "still inactive", "subdomain": "moved"}).Want(t, http.StatusOK)
	moved := w.endpointOf("moved")
	moved.Do(t, rig.Request{Path: "/login"}).Want(t, http.StatusNotFound)
	acme.root.get(t, "/identity-providers").Want(t, http.StatusNotFound)
	w.Password(t, "kim", localPassword, "domain_name", "acme.test").WantError(t, http.StatusBadRequest, "invalid_request")

	w.root.put(t, path, object{"name": "acme", "active": true}).Want(t, http.StatusOK)
	if here, before := issuerAt(t, moved, nil), issuerAt(t, acme.Endpoint, nil); here != moved.URL || before != "" {
		t.Errorf("the issuer is %q at the new subdomain and %q at the old", here, before)
	}
}

func TestWithoutAPublicURLZonesAreBelowLocalhost(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	root := admin{Endpoint: s.Endpoint, token: s.ClientToken(t, rig.Admin)}
	root.post(t, "/identity-zones", object{"subdomain": "acme", "name": "acme"}).Want(t, http.StatusCreated)
	acme := "http://acme.localhost" + s.Addr[strings.LastIndex(s.Addr, ":"):]
	if inZone, elsewhere := issuerAt(t, s.At(acme), nil), issuerAt(t, s.At("http://any.name.test"), nil); inZone != acme || elsewhere != s.URL {
		t.Errorf("the issuer is %q in the zone and %q under another name", inZone, elsewhere)
	}
}

func TestADomainNameChoosesTheZoneAtLogin(t *testing.T) {
	t.Parallel()
	w := start(t, "")
	acme, other := w.addTenant(t, "acme", object{"domains": []string{"acme.test"}}), w.addTenant(t, "other", nil)
	acme.root.addUser(t, "kim")

	t.Run("at the token endpoint", func(t *testing.T) {
		tokens := w.Password(t, "kim", localPassword, "domain_name", "ACME.test").Tokens(t)
		if claims := rig.ClaimsOf(t, tokens.Access); claims.Issuer != acme.URL || claims.ZoneID != "acme" {
			t.Errorf("the token has %+v", claims)
		}
		w.Refresh(t, tokens.Refresh, "domain_name", "acme.test").Tokens(t)
		acme.Refresh(t, tokens.Refresh, "domain_name", "acme.test").Tokens(t)
		wantRefused(t, w.Password(t, "kim", localPassword, "domain_name", ""))
		w.Grant(t, rig.Admin, "client_credentials", "domain_name", "acme.test").WantError(t, http.StatusUnauthorized, "invalid_client")
		for at, domain := range map[*rig.Endpoint]string{w.Endpoint: "none.test", other.Endpoint: "acme.test", acme.Endpoint: "a\x00\xff"} {
			at.Password(t, "kim", localPassword, "domain_name", domain).WantError(t, http.StatusBadRequest, "invalid_request")
		}
	})
	t.Run("nowhere else", func(t *testing.T) {
		if got := w.root.providers(t, "domain_name=acme.test")[0].IdentityZoneID; got != "uaa" {
			t.Errorf("an API call was answered by zone %s", got)
		}
	})
	t.Run("in the browser", func(t *testing.T) {
		if got := w.Do(t, rig.Request{Path: "/login?domain_name=acme.test&login_hint=uaa"}).Header.Get("Location"); got != acme.URL+"/login?login_hint=uaa" {
			t.Fatalf("the login page leads to %q", got)
		}
		w.Do(t, rig.Request{Path: "/login?domain_name=none.test"}).Want(t, http.StatusBadRequest)
		visitor := w.NewVisitor(t).Authorize(t, "domain_name", "acme.test", "state", "s&1").SignIn(t, "kim", localPassword)
		tokens := visitor.Redeem(t, "domain_name", "acme.test").Tokens(t)
		if zoneID := rig.ClaimsOf(t, tokens.Access).ZoneID; zoneID != "acme" || visitor.Answer(t).Get("state") != "s&1" {
			t.Errorf("logged in to zone %s, and sent to %s", zoneID, visitor.Location)
		}
		if again := visitor.Authorize(t, "domain_name", "acme.test", "prompt", "none").Answer(t); !again.Has("code") {
			t.Errorf("the zone's cookie did not count: %v", again)
		}
	})
}
