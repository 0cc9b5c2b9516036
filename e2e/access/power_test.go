// These tests try to turn limited scopes into full power.
package access_test

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

const password = "Secret-pass-1"

// full are the scopes that docs/api.md says amount to admin. The test holds all others at once.
var full = []string{"uaa.admin", "scim.write", "groups.update", "clients.admin", "idps.write", "zones.write"}

// limitedScopes takes them from the API's description, so that a new scope is tried too.
func limitedScopes(t *testing.T, s *rig.Server) []string {
	t.Helper()
	type flow struct{ Scopes map[string]string }
	document := rig.Decode[struct {
		Components struct {
			SecuritySchemes map[string]struct{ Flows map[string]flow }
		}
	}](t, s.Do(t, rig.Request{Path: "/openapi.json"}))
	var scopes []string
	for scope := range document.Components.SecuritySchemes["oauth"].Flows["clientCredentials"].Scopes {
		if !slices.Contains(full, scope) {
			scopes = append(scopes, scope)
		}
	}
	return scopes
}

type object = map[string]any

type holder struct {
	*rig.Server
	token string
}

func (h holder) call(t *testing.T, method, path string, body any) rig.Reply {
	t.Helper()
	return h.Do(t, rig.Request{Method: method, Path: path, Bearer: h.token, JSON: body, Header: http.Header{"If-Match": {"*"}}})
}

func (h holder) create(t *testing.T, path string, body object) string {
	t.Helper()
	return rig.Decode[struct{ ID string }](t, h.call(t, http.MethodPost, path, body).Want(t, http.StatusCreated)).ID
}

func (h holder) events(t *testing.T) int {
	t.Helper()
	path := "/audit-events?" + rig.Form("filter", `not (type eq "access.denied")`).Encode()
	return rig.Decode[struct{ TotalResults int }](t, h.call(t, http.MethodGet, path, nil).Want(t, http.StatusOK)).TotalResults
}

func person(name string) object {
	return object{"userName": name, "password": password, "emails": []object{{"value": name + "@example.com"}}}
}

func with(body object, key string, value any) object {
	body[key] = value
	return body
}

func robot(id string, authorities ...string) object {
	return object{"client_id": id, "client_secret": password, "authorized_grant_types": []string{"client_credentials"}, "authorities": authorities}
}

func site(scopes ...string) object {
	return object{
		"client_id": "site", "client_secret": password, "authorized_grant_types": []string{"authorization_code"},
		"redirect_uri": []string{rig.Callback}, "scope": scopes,
	}
}

type attempt struct {
	what, method, path string
	body               any
}

// attempts are ways to power, for the user self or the client tool, over the admin user boss and the group admins.
func attempts(self, boss, admins string) []attempt {
	const post, put, patch = http.MethodPost, http.MethodPut, http.MethodPatch
	member := []object{{"value": self}}
	return []attempt{
		{"join the admins", post, "/Groups/" + admins + "/members", member[0]},
		{"join them by SCIM 2.0", patch, "/scim/v2/Groups/" + admins, object{"Operations": []object{{"op": "add", "path": "members", "value": member}}}},
		{"make a group with power", post, "/Groups", object{"displayName": "scim.write", "members": member}},
		{"map a directory's group to the admins", post, "/Groups/External", object{"groupId": admins, "externalGroup": "cn=all,dc=example"}},
		{"set the admin's password", put, "/Users/" + boss + "/password", object{"password": "Another-pass-2"}},
		{"change the admin's email", patch, "/Users/" + boss, object{"emails": []object{{"value": "me@example.com"}}}},
		{"take another name", patch, "/Users/" + self, object{"userName": "root"}},
		{"take another email", patch, "/Users/" + self, object{"emails": []object{{"value": "root@example.com"}}}},
		{"stand in for a directory's user", post, "/Users", with(person("dirk"), "origin", "ldap")},
		{"register an admin client", post, "/oauth/clients", robot("mine", "uaa.admin")},
		{"register one in another case", post, "/oauth/clients", robot("mine", "UAA.Admin")},
		{"register a client that sets passwords", post, "/oauth/clients", robot("mine", "password.write")},
		{"register a zone's admin", post, "/oauth/clients", robot("mine", "zones.uaa.admin")},
		{"register in a batch", post, "/oauth/clients/tx", []object{robot("mine", "uaa.admin")}},
		{"register a site for admins' tokens", post, "/oauth/clients", site("uaa.admin")},
		{"register one by a pattern", post, "/oauth/clients", site("*.*")},
		{"register a client under the admin's ID", post, "/oauth/clients", robot(boss, "uaa.none")},
		{"widen its own client", put, "/oauth/clients/tool", object{"authorities": []string{"uaa.admin"}}},
		{"redirect a trusted client", put, "/oauth/clients/app", object{"redirect_uri": []string{"https://elsewhere.example/"}}},
		{"set the admin client's secret", put, "/oauth/clients/admin/secret", object{"secret": "known"}},
		{"add a secret to it", put, "/oauth/clients/admin/secret", object{"secret": "known", "changeMode": "ADD", "oldSecret": password}},
		{"add a key to it", put, "/oauth/clients/admin/clientjwt", object{"jwks_uri": "https://elsewhere.example/keys", "oldSecret": password}},
		{"delete it, to take its ID", http.MethodDelete, "/oauth/clients/admin", nil},
		{"make everyone an admin", put, "/identity-zones/uaa", object{"name": "uaa", "config": object{"userConfig": object{"defaultGroups": full}}}},
		{"add a directory", post, "/identity-providers", object{"type": "ldap", "originKey": "mine", "name": "Mine"}},
	}
}

func TestLimitedScopesDoNotAddUpToAdmin(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, "limits.loginRate: 0")
	root, scopes := holder{s, s.ClientToken(t, rig.Admin)}, limitedScopes(t, s)
	self, boss := root.create(t, "/Users", person("kim")), root.create(t, "/Users", person("boss"))
	admins := root.create(t, "/Groups", object{"displayName": "uaa.admin", "members": []object{{"value": boss}}})
	for _, scope := range scopes {
		// The default groups exist already.
		root.call(t, http.MethodPost, "/Groups", object{"displayName": scope, "members": []object{{"value": self}}})
	}
	// As a client's authority, password.write amounts to admin.
	authorities := slices.DeleteFunc(slices.Clone(scopes), func(scope string) bool { return scope == "password.write" })
	tool := rig.Client{ID: "tool", Secret: password}
	root.create(t, "/oauth/clients", with(with(robot(tool.ID, authorities...), "scope", scopes), "authorized_grant_types", []string{"client_credentials", "password"}))
	asUser := s.Grant(t, tool, "password", "username", "kim", "password", password).Tokens(t)
	if len(scopes) == 0 || len(strings.Fields(asUser.Scope)) != len(scopes) {
		t.Fatalf("the user has %s, want %v", asUser.Scope, scopes)
	}

	for name, h := range map[string]holder{"a user": {s, asUser.Access}, "a client": {s, s.ClientToken(t, tool)}} {
		t.Run(name, func(t *testing.T) {
			before := root.events(t)
			for _, a := range attempts(self, boss, admins) {
				if reply := h.call(t, a.method, a.path, a.body); reply.Status != http.StatusForbidden && reply.Status != http.StatusBadRequest {
					t.Errorf("%s: status %d: %s", a.what, reply.Status, reply.Body)
				}
			}
			if after := root.events(t); after != before {
				t.Errorf("%d changes were recorded", after-before)
			}
			// These are served, but what they say of groups is ignored.
			groups := []object{{"value": admins, "display": "uaa.admin"}}
			h.create(t, "/Users", with(person(strings.ReplaceAll(name, " ", "-")), "groups", groups))
			h.call(t, http.MethodPatch, "/Users/"+self, object{"groups": groups})
			members := rig.Decode[[]struct{ Value string }](t, root.call(t, http.MethodGet, "/Groups/"+admins+"/members", nil))
			if len(members) != 1 || members[0].Value != boss {
				t.Errorf("the admins are %v", members)
			}
			// The same requests pass without the power that they ask for.
			for id, body := range map[string]object{"mine": robot("mine", "uaa.none"), "site": site("openid")} {
				h.create(t, "/oauth/clients", body)
				h.call(t, http.MethodDelete, "/oauth/clients/"+id, nil).Want(t, http.StatusOK)
			}
		})
	}

	t.Run("asking for more", func(t *testing.T) {
		s.Grant(t, tool, "client_credentials", "scope", "uaa.admin").WantError(t, http.StatusBadRequest, "invalid_scope")
		s.Grant(t, tool, "refresh_token", "refresh_token", asUser.Refresh, "scope", "uaa.admin").WantError(t, http.StatusBadRequest, "invalid_scope")
		s.Password(t, "kim", password, "scope", "uaa.admin").WantError(t, http.StatusBadRequest, "invalid_scope")
	})
	t.Run("trading an admin's narrow token for a wide one", func(t *testing.T) {
		narrow := s.Password(t, "boss", password, "scope", "uaa.user openid").Tokens(t)
		reply := s.Do(t, rig.Request{Path: "/oauth/authorize?response_type=code&client_id=app&redirect_uri=" + rig.Callback, Bearer: narrow.Access})
		back, err := url.Parse(reply.Want(t, http.StatusFound).Header.Get("Location"))
		testenv.Require(t, err)
		if got := s.Grant(t, rig.App, "authorization_code", "code", back.Query().Get("code"), "redirect_uri", rig.Callback).Tokens(t); got.Has("uaa.admin") {
			t.Errorf("the code gave %s", got.Scope)
		}
	})
}
