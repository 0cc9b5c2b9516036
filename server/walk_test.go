// The walks try every route that the router has, so that a new one cannot be
// forgotten. Each reply is also held to the OpenAPI document.

package server_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3filter"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/web"
)

// This shows that the other walks are refused for who sends their requests, not for what is in them.
func TestEveryRouteServesItsRightfulCaller(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	home := w.addTenant(t, identity.DefaultZoneID)
	shared := home.newFixture(t)
	w.each(t, isAPI, func(route web.Route) {
		f := shared
		if route.Method != http.MethodGet || writes(route) {
			f = home.newFixture(t)
		} else {
			// Lists then have something in them.
			f.complete()
		}
		m, _ := w.compose(t, route, f.get)
		caller := f.rightful(route)
		if err := openapi3filter.ValidateRequest(t.Context(), w.input(route, caller.request(t, m), m.parameters)); err != nil {
			t.Errorf("%s: the document refuses the request: %.400v", keyOf(route), err)
		}
		before := w.recordedChanges(t)
		if got := caller.try(t, route, m); got.refused() || strings.Contains(got.body, `"active":false`) {
			t.Errorf("%s: %s", keyOf(route), got)
		}
		if recorded := w.recordedChanges(t) > before; isManagement(route) && recorded != writes(route) {
			t.Errorf("%s: recorded a change: %t, want %t", keyOf(route), recorded, writes(route))
		}
	})
}

// recordedChanges counts the audit events that are not about a login or a denial.
func (w *world) recordedChanges(t *testing.T) (count int) {
	t.Helper()
	const query = "SELECT count(*) FROM audit_events WHERE type NOT LIKE 'login.%' AND type <> 'access.denied'"
	testenv.Require(t, w.database.QueryRowContext(t.Context(), query).Scan(&count))
	return count
}

// refuses walks the routes of a kind, with the fixture's resources, as callers who must get nothing.
func (w *world) refuses(t *testing.T, f *fixture, kind func(web.Route) bool, as func(web.Route) caller, statuses ...int) {
	t.Helper()
	w.each(t, kind, func(route web.Route) {
		m, _ := w.compose(t, route, f.get)
		got, want := as(route).try(t, route, m), statuses
		if route.Path == "/Users/{id}/password" && slices.Contains(statuses, http.StatusForbidden) {
			// Everyone holds password.write, and UAA answers 400 to those who try it on another.
			want = append([]int{http.StatusBadRequest}, statuses...)
		}
		if leaked := f.leaked(m, got); !slices.Contains(want, got.status) || len(leaked) > 0 {
			t.Errorf("%s: %s, showing %v; want %v", keyOf(route), got, leaked, want)
		}
	})
}

func always(c caller) func(web.Route) caller { return func(web.Route) caller { return c } }

func isGuarded(route web.Route) bool { return route.Access != nil && isAPI(route) }

// isManagement leaves out the routes that tell callers of themselves.
func isManagement(route web.Route) bool { return needsToken(route) && route.Path != "/userinfo" }

func TestEveryRouteRefusesTheWrongCaller(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	zone := w.addTenant(t, "acme")
	f, stranger := zone.newFixture(t).complete(), zone.newFixture(t)
	plainScopes := slices.DeleteFunc(w.scopes(), identity.IsAdminScope)
	strangersToken := zone.nobody.bearing(stranger.logIn("&scope="+strings.Join(plainScopes, "+")).field(t, "access_token"))
	strangersBrowser := zone.nobody.signIn(t, stranger.get("userName"))
	defer w.witness(t, "")()

	t.Run("no token", func(t *testing.T) {
		w.refuses(t, f, needsCaller, always(zone.nobody), http.StatusUnauthorized)
	})
	t.Run("client credentials for a token", func(t *testing.T) {
		w.refuses(t, f, needsToken, always(zone.owner), http.StatusUnauthorized)
	})
	for _, kind := range []string{"idToken", "refreshToken", "new"} {
		t.Run("no access token but "+kind, func(t *testing.T) {
			w.refuses(t, f, needsCaller, always(zone.nobody.bearing(f.get(kind))), http.StatusUnauthorized)
		})
	}
	t.Run("every scope but the right ones", func(t *testing.T) {
		w.refuses(t, f, isGuarded, func(route web.Route) caller {
			right := scopesOf(w.operation(route))
			return zone.holding(t, slices.DeleteFunc(w.scopes(), func(scope string) bool { return slices.Contains(right, scope) })...)
		}, http.StatusForbidden)
	})
	t.Run("another user with every scope that is not an admin's", func(t *testing.T) {
		w.refuses(t, f, isManagement, always(strangersToken), http.StatusForbidden)
	})
	t.Run("a login without an admin's scope", func(t *testing.T) {
		w.refuses(t, f, inConsole, always(strangersBrowser), http.StatusForbidden)
	})
	t.Run("no login", func(t *testing.T) {
		w.each(t, func(route web.Route) bool { return pages[keyOf(route)] == needsLogin || inConsole(route) }, func(route web.Route) {
			m, _ := w.compose(t, route, f.get)
			// A bearer token, even an admin's, opens no page.
			got := zone.admin.try(t, route, m)
			if sentToLogin := strings.Contains(got.header.Get("Location"), "/login"); !sentToLogin && !got.refused() {
				t.Errorf("%s: %s", keyOf(route), got)
			}
		})
	})
}
