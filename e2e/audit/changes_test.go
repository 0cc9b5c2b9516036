package audit_test

import (
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/postern-auth/postern/e2e/internal/rig"
)

const people = `
scim:
  groups: [deploy.run]
  users: ["ann|ann-password|ann@t.test|Ann|A|clients.admin"]
oauth.clients:
  reader: {secret: reader-secret, authorized-grant-types: client_credentials, authorities: audit.read, token_salt: salt-of-the-file}
`

func TestChanges(t *testing.T) {
	t.Parallel()
	rig.EachStore(t, func(t *testing.T, database string) {
		a := start(t, database, people)
		t.Run("bootstrap", func(t *testing.T) { testBootstrap(t, a) })
		t.Run("clients", func(t *testing.T) { testClientChanges(t, a) })
		t.Run("users and groups", func(t *testing.T) { testPeopleChanges(t, a) })
		t.Run("failed changes", func(t *testing.T) { testFailedChanges(t, a) })
		t.Run("tokens", func(t *testing.T) { testRevocations(t, a) })
		t.Run("denials", func(t *testing.T) { testDenials(t, a) })
		t.Run("reading", func(t *testing.T) { testReading(t, a) })
	})
}

func testBootstrap(t *testing.T, a auditor) {
	for _, filter := range []string{
		`type eq 'user.created' and target.name eq 'ANN'`, `type eq 'client.created' and target.id eq 'reader'`,
		`type eq 'group.created' and target.name eq 'deploy.run'`, `type eq 'group.member_added' and target.name eq 'clients.admin'`,
	} {
		if e := a.one(t, filter); e.ChangedBy != "uaa" || e.Address != "" || e.Before != nil || e.After == nil {
			t.Errorf("recorded as %+v", e)
		}
	}
	a.one(t, `type eq 'key.created'`)

	before := a.list(t, "count=0").TotalResults
	a.Options.Config = append(a.Options.Config, "oauth.clients.reader.name: Reader\njwt.token.policy.accessTokenValiditySeconds: 600")
	a.Restart(t)
	wantText(t, a.one(t, `type eq 'client.updated' and changed_by eq 'uaa'`).After, `"name":"Reader"`)
	a.one(t, `type eq 'zone.updated'`)
	if added := a.list(t, "count=0").TotalResults - before; added != 2 {
		t.Errorf("a start with two changes recorded %d events", added)
	}
}

func testClientChanges(t *testing.T, a auditor) {
	const path = "/oauth/clients/blog"
	tokens := a.Password(t, "ann", "ann-password").Tokens(t)
	ann, started := auditor{a.Server, tokens.Access}, time.Now().Truncate(time.Millisecond)
	ann.send(t, http.MethodPost, "/oauth/clients", `{"client_id": "blog", "client_secret": "secret-one", "authorized_grant_types": "client_credentials",
		"access_token_validity": 60, "token_salt": "salt-of-the-api", "webhook": "unknown-and-maybe-secret"}`).Want(t, http.StatusCreated)
	for _, change := range []struct{ path, body string }{
		{"", `{"access_token_validity": 90}`}, {"/secret", `{"secret": "secret-two", "changeMode": "ADD"}`}, {"/secret", `{"changeMode": "DELETE"}`},
		{"/clientjwt", `{"jwks_uri": "https://keys.test/"}`},
	} {
		ann.send(t, http.MethodPut, path+change.path, change.body).Want(t, http.StatusOK)
	}
	ann.send(t, http.MethodPost, "/oauth/clients/tx/secret", `[{"clientId": "blog", "secret": "secret-three"}]`).Want(t, http.StatusOK)
	a.send(t, http.MethodGet, "/oauth/token/revoke/client/blog", "").Want(t, http.StatusOK)
	ann.send(t, http.MethodDelete, path, "").Want(t, http.StatusOK)

	if got, want := a.verbs(t, `target.id eq 'blog'`), "created updated secret_added secret_deleted keys_changed secret_changed approvals_deleted tokens_revoked deleted"; got != want {
		t.Errorf("recorded %s, want %s", got, want)
	}
	update := a.one(t, `type eq 'client.updated' and changed_by eq '`+rig.ClaimsOf(t, tokens.Access).Subject+`'`)
	if update.Actor.UserName != "ann" || update.Actor.ClientID != "app" || update.Address != "127.0.0.1" || update.Target.Type != "client" ||
		update.Created.Before(started) || update.Created.After(time.Now()) {
		t.Errorf("recorded as %+v", update)
	}
	wantText(t, update.Before, `"access_token_validity":60`)
	wantText(t, update.After, `"access_token_validity":90`)
	a.one(t, `type eq 'client.tokens_revoked' and changed_by eq 'admin'`)
	a.wantNowhere(t, "secret-one", "secret-two", "secret-three", "salt-of-the", "maybe-secret", "ann-password", "reader-secret", tokens.Access, tokens.Refresh)
}

func testFailedChanges(t *testing.T, a auditor) {
	before := a.list(t, "count=0").TotalResults
	a.send(t, http.MethodPut, "/oauth/clients/app", `{"scope": ["a b"]}`).Want(t, http.StatusBadRequest)
	// The first item is applied and recorded before the second fails.
	a.send(t, http.MethodPost, "/oauth/clients/tx/delete", `[{"client_id": "app"}, {"client_id": "nobody"}]`).Want(t, http.StatusNotFound)
	if added := a.list(t, "count=0").TotalResults - before; added != 0 {
		t.Errorf("changes that failed left %d events", added)
	}
}

func testRevocations(t *testing.T, a auditor) {
	tokens := a.Password(t, "ann", "ann-password", "token_format", "opaque").Tokens(t)
	ann := rig.ClaimsOf(t, tokens.ID).Subject
	for _, path := range []string{tokens.Access, tokens.Refresh, "user/" + ann + "/client/app", "user/" + ann} {
		a.send(t, http.MethodDelete, "/oauth/token/revoke/"+path, "").Want(t, http.StatusOK)
	}
	revoked := a.find(t, `type eq 'token.revoked' and changed_by eq 'admin'`)
	if len(revoked) != 2 {
		t.Fatalf("two revocations were recorded as %+v", revoked)
	}
	wantText(t, revoked[0].Before, ann)
	wantText(t, a.one(t, `type eq 'user.grants_revoked' and target.name eq 'ann'`).Before, `"client_id":"app"`)
	a.one(t, `type eq 'user.tokens_revoked' and target.name eq 'ann'`)
	a.wantNowhere(t, tokens.Access, tokens.Refresh, tokens.ID)
}

func testDenials(t *testing.T, a auditor) {
	reader := auditor{a.Server, a.ClientToken(t, rig.Client{ID: "reader", Secret: "reader-secret"})}
	reader.send(t, http.MethodDelete, "/oauth/clients/app", "").Want(t, http.StatusForbidden)
	reader.send(t, http.MethodDelete, "/oauth/token/revoke/"+a.token, "").Want(t, http.StatusForbidden)
	a.send(t, http.MethodPost, "/identity-zones", `{"id": "acme", "subdomain": "acme", "name": "Acme"}`).Want(t, http.StatusCreated)
	a.Do(t, rig.Request{Path: "/Users", Bearer: reader.token, Header: http.Header{"X-Identity-Zone-Id": {"acme"}}}).Want(t, http.StatusForbidden)
	auditor{a.Server, "forged"}.send(t, http.MethodGet, "/Groups", "").Want(t, http.StatusUnauthorized)

	var routes []string
	for _, e := range slices.Backward(a.find(t, `type eq 'access.denied'`)) {
		if routes = append(routes, e.Target.ID); e.ChangedBy != "reader" || e.Address != "127.0.0.1" || string(e.After) != `{"error":"insufficient_scope"}` {
			t.Errorf("recorded as %+v", e)
		}
	}
	if want := []string{"DELETE /oauth/clients/{id}", "DELETE /oauth/token/revoke/{token}", "GET /Users"}; !slices.Equal(routes, want) {
		t.Errorf("recorded %q, want %q", routes, want)
	}
	a.wantNowhere(t, reader.token)
}

func testReading(t *testing.T, a auditor) {
	auditor{a.Server, ""}.send(t, http.MethodGet, "/audit-events", "").WantError(t, http.StatusUnauthorized, "unauthorized")
	ann := auditor{a.Server, a.Password(t, "ann", "ann-password").Tokens(t).Access}
	ann.send(t, http.MethodGet, "/audit-events", "").WantError(t, http.StatusForbidden, "insufficient_scope")

	reader := auditor{a.Server, a.ClientToken(t, rig.Client{ID: "reader", Secret: "reader-secret"})}
	newest := reader.list(t, "count=500").Resources
	if newest[0].Type != "access.denied" || !slices.IsSortedFunc(newest, func(a, b event) int { return b.Created.Compare(a.Created) }) {
		t.Errorf("not newest first: %+v", newest)
	}
	if second := reader.list(t, "sortOrder=ascending&startIndex=2&count=1"); second.Resources[0].ID != newest[len(newest)-2].ID || second.TotalResults != len(newest) {
		t.Errorf("the second oldest is %+v", second)
	}
	if since := reader.find(t, `created gt '`+newest[2].Created.Format(time.RFC3339Nano)+`'`); len(since) != 2 || since[0].ID != newest[0].ID {
		t.Errorf("from the last login on come %+v", since)
	}
	for _, query := range []string{"filter=type+eq", "filter=before+pr", "filter=created+gt+%22yesterday%22", "filter=%zz", "sortBy=nothing"} {
		reader.send(t, http.MethodGet, "/audit-events?"+query, "").WantError(t, http.StatusBadRequest, "invalid_request")
	}
}
