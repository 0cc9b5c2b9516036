package accounts_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
)

func TestConnectedAccounts(t *testing.T) {
	t.Parallel()
	rig.EachStore(t, testConnectedAccounts)
}

func testConnectedAccounts(t *testing.T, database string) {
	s := rig.StartWith(t, rig.Options{Database: database, Config: []string{users("kim", "lee"), everyoneConnects}})
	outside, settings := startOutside(t, s)
	db, admin, kim, lee := openDatabase(t, s), s.ClientToken(t, rig.Admin), newHolder(t, s, "kim"), newHolder(t, s, "lee")

	t.Run("link, fetch, list and unlink", func(t *testing.T) {
		kim.do(t, http.MethodGet).Want(t, http.StatusNotFound)
		address := kim.begin(t, "?redirect_uri="+rig.Callback)
		if !strings.Contains(address, "code_challenge_method=S256") {
			t.Errorf("no PKCE in %s", address)
		}
		callback := consent(t, outside, address)
		if at := kim.browser.Open(t, callback).Location.String(); at != rig.Callback {
			t.Fatalf("the callback led to %s: %s", at, kim.browser.Page.Body)
		}
		kim.browser.Open(t, callback).WantText(t, "answered already")
		db.wantEvents(t, "docs", "external_service.created")
		db.wantEvents(t, "kim", "user.account_connected")

		tokens := kim.do(t, http.MethodGet).Tokens(t)
		if !outside.Active(t, tokens.Access) || rig.ClaimsOf(t, tokens.Access).UserName != "far" || tokens.Refresh != "" || tokens.ExpiresIn <= 0 {
			t.Errorf("the application got %+v", tokens)
		}
		listed := rig.Decode[[]map[string]any](t, kim.list(t))
		if len(listed) != 1 || listed[0]["type"] != "docs" || len(listed[0]) != 5 {
			t.Errorf("the list is %v", listed)
		}
		if strings.Contains(db.text(t, "SELECT sealed_token FROM connected_accounts")+s.Log(), tokens.Access) {
			t.Error("the token is readable at rest or in the log")
		}
		kim.do(t, http.MethodDelete).Want(t, http.StatusNoContent)
		kim.do(t, http.MethodGet).Want(t, http.StatusNotFound)
		if body := kim.list(t).Body; body != "[]" {
			t.Errorf("after unlinking the list is %s", body)
		}
	})
	t.Run("nobody links their account to someone else", func(t *testing.T) {
		callback := consent(t, outside, lee.begin(t, ""))
		s.NewVisitor(t).Open(t, callback).WantText(t, "Sign in").SignIn(t, "kim", oldPassword).WantText(t, "made for someone else")
		lee.browser.Open(t, callback).WantText(t, "answered already")
		// Another's code under one's own state fails PKCE.
		own, _ := url.Parse(lee.begin(t, ""))
		stolen, _ := url.Parse(consent(t, outside, kim.begin(t, "")))
		stolen.RawQuery = rig.Form("code", stolen.Query().Get("code"), "state", own.Query().Get("state")).Encode()
		lee.browser.Open(t, stolen.String()).WantText(t, "refused or did not answer")
		kim.do(t, http.MethodGet).Want(t, http.StatusNotFound)
		lee.do(t, http.MethodGet).Want(t, http.StatusNotFound)
	})
	t.Run("a refusal says what to do", func(t *testing.T) {
		address, _ := url.Parse(kim.begin(t, ""))
		kim.browser.Open(t, "/external/docs/callback?error=access_denied&state="+address.Query().Get("state")).WantText(t, "did not give access")
		s.Do(t, rig.Request{Method: http.MethodPost, Path: kim.path + "?redirect_uri=https://elsewhere.test/", Bearer: kim.token}).Want(t, http.StatusBadRequest)
	})
	t.Run("each route needs its scope, and a user's token that user", func(t *testing.T) {
		kim.connect(t, outside)
		s.Do(t, rig.Request{Path: kim.path, Bearer: admin}).Tokens(t)
		s.Do(t, rig.Request{Path: configPath, Bearer: kim.token}).WantError(t, http.StatusForbidden, "insufficient_scope")
		for scope, request := range map[string]rig.Request{
			"external.link": {Method: http.MethodPost, Path: kim.path}, "external.token": {Path: kim.path},
			"external.unlink": {Method: http.MethodDelete, Path: kim.path}, "external.list": {Path: strings.TrimSuffix(kim.path, "/docs")},
		} {
			request.Bearer = lee.token
			s.Do(t, request).WantError(t, http.StatusForbidden, "access_denied")
			others := strings.Replace("external.link external.token external.unlink external.list", scope, "openid", 1)
			request.Bearer = s.Password(t, "kim", oldPassword, "scope", others).Tokens(t).Access
			s.Do(t, request).WantError(t, http.StatusForbidden, "insufficient_scope")
		}
		db.change(t, "UPDATE users SET active = false WHERE name = 'kim'")
		s.Do(t, rig.Request{Path: kim.path, Bearer: admin}).WantError(t, http.StatusForbidden, "access_denied")
		db.change(t, "UPDATE users SET active = true WHERE name = 'kim'")
	})
	t.Run("secrets stay with the URL that they were given for", func(t *testing.T) {
		changed := settings
		changed.Secret, changed.Name = "", "Renamed"
		shown := putConfig(t, s, changed).Want(t, http.StatusOK).Body + s.Do(t, rig.Request{Path: configPath, Bearer: admin}).Want(t, http.StatusOK).Body +
			s.Do(t, rig.Request{Path: "/external", Bearer: admin}).Want(t, http.StatusOK).Body +
			db.text(t, "SELECT settings || sealed_secret FROM connected_services") +
			db.text(t, "SELECT before_value || after_value FROM audit_events WHERE type = 'external_service.updated'")
		if strings.Contains(shown, outsideSecret) {
			t.Errorf("the secret shows in %s", shown)
		}
		kim.connect(t, outside)

		changed.TokenURL += "/other"
		putConfig(t, s, changed).WantError(t, http.StatusBadRequest, "invalid_request")
		changed.Secret = "any"
		putConfig(t, s, changed).Want(t, http.StatusOK)
		kim.do(t, http.MethodGet).WantError(t, http.StatusConflict, "reconnect_required")
		putConfig(t, s, settings).Want(t, http.StatusOK)
		kim.do(t, http.MethodGet).Tokens(t)
		for _, changed.TokenURL = range []string{"", "/token", "http://docs.test/token", "javascript://docs.test/", "https://u:p@docs.test/"} {
			putConfig(t, s, changed).Want(t, http.StatusBadRequest)
		}
	})
	t.Run("unlinking revokes the grant where it came from", func(t *testing.T) { testRevocation(t, kim, outside, settings) })
	t.Run("deleting the service deletes its tokens", func(t *testing.T) {
		s.Do(t, rig.Request{Method: http.MethodDelete, Path: configPath, Bearer: admin}).Want(t, http.StatusNoContent)
		db.wantEvents(t, "docs", "external_service.deleted")
		if left := db.text(t, "SELECT COUNT(*) FROM connected_accounts"); left != "0" {
			t.Errorf("%s connections are left", left)
		}
	})
}

func testRevocation(t *testing.T, kim holder, outside *rig.Server, changed serviceConfig) {
	s, db := kim.s, openDatabase(t, kim.s)
	for _, changed.RevocationURL = range []string{"/oauth/revoke", s.URL + "/oauth/revoke"} {
		putConfig(t, s, changed).Want(t, http.StatusBadRequest)
	}
	for _, c := range []struct {
		path, outcome string
		inBody        bool
	}{{"/oauth/revoke", "done", false}, {"/oauth/revoke", "done", true}, {"/nothing", "failed: status 404", false}} {
		changed.RevocationURL, changed.SecretInBody = outside.URL+c.path, c.inBody
		putConfig(t, s, changed).Want(t, http.StatusOK)
		kim.connect(t, outside)
		token := kim.do(t, http.MethodGet).Tokens(t).Access
		db.change(t, "DELETE FROM audit_events")
		kim.do(t, http.MethodDelete).Want(t, http.StatusNoContent)
		kim.do(t, http.MethodGet).Want(t, http.StatusNotFound)
		event := db.text(t, "SELECT after_value FROM audit_events WHERE type = 'user.account_disconnected'")
		if active := outside.Active(t, token); active == (c.outcome == "done") || !strings.Contains(event, c.outcome) {
			t.Errorf("%+v: the token is active: %v, and the trail says %s", c, active, event)
		}
	}
	kim.connect(t, outside)
}
