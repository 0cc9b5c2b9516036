package throttle

import (
	"encoding/base64"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"slices"
	"testing"

	"github.com/postern-auth/postern/internal/web"
)

func TestWhatIsCharged(t *testing.T) {
	public := web.Route{Path: "/login.do", TakesPasswords: true}
	guarded := web.Route{Path: "/Users/{id}/password", TakesPasswords: true, Access: web.AnyOf("password.write")}
	for name, test := range map[string]struct {
		route   web.Route
		status  int
		charged bool
	}{
		"an anonymous request":              {public, http.StatusOK, true},
		"an anonymous caller who hangs up":  {public, web.StatusCallerLeft, true},
		"a grant, such as a passcode's":     {web.Route{Path: tokenPath, TakesPasswords: true}, http.StatusOK, false},
		"an outage":                         {public, http.StatusServiceUnavailable, false},
		"a success with a token":            {guarded, http.StatusOK, false},
		"a failure with a token":            {guarded, http.StatusUnauthorized, true},
		"a token's holder who hangs up":     {guarded, web.StatusCallerLeft, false},
		"a failure where nothing is proven": {web.Route{Path: "/userinfo"}, http.StatusUnauthorized, false},
	} {
		guard, address := New(Options{Rate: 0.001, Burst: 1}), netip.MustParseAddr("192.0.2.1")
		r := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/?grant_type=password", nil)
		_, attempt, err := guard.Admit(r, test.route, address)
		if err != nil {
			t.Fatal(err)
		}
		attempt.Settle(test.status, nil)
		if _, _, err := guard.Admit(r, public, address); (err != nil) != test.charged {
			t.Errorf("after %s, the next request gets %v", name, err)
		}
	}
}

func TestWhichClientARequestNames(t *testing.T) {
	assertion := "e30." + base64.RawURLEncoding.EncodeToString([]byte(`{"sub":"app"}`)) + ".signature"
	for _, test := range []struct {
		basicID, query string
		ids            []string
	}{
		{"a+b", "", []string{"a b", "a+b"}},
		{"a+b", "client_id=a%2Bb", []string{"a+b"}},
		{"other", "client_assertion=" + assertion, []string{"app"}},
		{"", "client_assertion=junk", []string{""}},
		{"", "token=x", nil},
	} {
		r := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/?"+test.query, nil)
		if test.basicID != "" {
			r.SetBasicAuth(test.basicID, "secret")
		}
		if err := r.ParseForm(); err != nil {
			t.Fatal(err)
		}
		if ids, _ := credentials(r); !slices.Equal(ids, test.ids) {
			t.Errorf("%q with %q names %q, want %q", test.basicID, test.query, ids, test.ids)
		}
	}
}
