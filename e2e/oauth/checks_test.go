package oauth_test

import (
	"crypto/elliptic"
	"encoding/base64"
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/identity"
)

func about(t *testing.T, s *rig.Server, path string, asker rig.Client, token string, pairs ...string) rig.Reply {
	t.Helper()
	return s.Do(t, rig.Request{Path: path, Client: &asker, Form: rig.Form(append(pairs, "token", token)...)})
}

const inactive = `{"active":false}`

func TestCheckRoutes(t *testing.T) {
	t.Parallel()
	s := start(t)
	for _, format := range []string{"jwt", "opaque"} {
		tokens := kimsTokens(t, s, "scope", "openid wiki.read", "token_format", format)
		for path, want := range map[string]members{
			"/check_token":      {"scope": []any{"openid", "wiki.read"}, "user_name": "kim", "jti": tokens.JTI, "revocable": format == "opaque", "active": nil},
			"/introspect":       {"scope": []any{"openid", "wiki.read"}, "user_name": "kim", "revocable": format == "opaque", "active": true},
			"/oauth/introspect": {"scope": "openid wiki.read", "username": "kim", "client_id": "app", "token_type": "bearer", "active": true},
		} {
			got := rig.Decode[members](t, about(t, s, path, rig.Admin, tokens.Access).Want(t, http.StatusOK))
			for name := range want {
				equal(t, format+" at "+path+": "+name, got[name], want[name])
			}
		}
	}
	tokens, own := kimsTokens(t, s, "scope", "openid wiki.read"), s.ClientToken(t, rig.Admin)

	t.Run("check_token demands scopes", func(t *testing.T) {
		about(t, s, "/check_token", rig.Admin, tokens.Access, "scopes", "WIKI.read,openid").Want(t, http.StatusOK)
		about(t, s, "/check_token", rig.Admin, tokens.Access, "scopes", "openid,wiki.write").WantError(t, http.StatusBadRequest, "invalid_scope")
		s.Do(t, rig.Request{Path: "/check_token?scope=wiki.write&token=" + tokens.Access, Client: &rig.Admin}).WantError(t, http.StatusBadRequest, "invalid_scope")
	})
	t.Run("who may ask", func(t *testing.T) {
		form := rig.Form("token", tokens.Access)
		for _, path := range []string{"/check_token", "/introspect", "/oauth/introspect"} {
			s.Do(t, rig.Request{Path: path, Form: form}).WantError(t, http.StatusUnauthorized, "invalid_client")
			s.Do(t, rig.Request{Path: path, Form: form, Bearer: tokens.Access}).WantError(t, http.StatusForbidden, "access_denied")
			contains(t, path, s.Do(t, rig.Request{Path: path, Form: form, Bearer: own}).Body, `"kim"`)
			about(t, s, path, rig.Admin, "").WantError(t, http.StatusBadRequest, "invalid_request")
		}
		adminOnly := s.Grant(t, rig.Admin, "client_credentials", "scope", "uaa.admin").Tokens(t).Access
		for _, path := range []string{"/check_token", "/introspect"} {
			about(t, s, path, rig.App, tokens.Access).WantError(t, http.StatusForbidden, "access_denied")
			s.Do(t, rig.Request{Path: path, Form: form, Bearer: adminOnly}).WantError(t, http.StatusForbidden, "access_denied")
		}
	})
	t.Run("a client learns of its own tokens only", func(t *testing.T) {
		contains(t, "its access token", about(t, s, "/oauth/introspect", rig.App, tokens.Access).Body, `"active":true`)
		contains(t, "its refresh token", about(t, s, "/oauth/introspect", rig.App, tokens.Refresh).Body, `"token_type":"refresh_token"`)
		equal(t, "another's token", about(t, s, "/oauth/introspect", rig.App, own).Body, inactive)
	})
}

func TestOnlyAnAccessTokenPassesAsOne(t *testing.T) {
	t.Parallel()
	key := configuredKey(t, "shared", "ES256", ecKey(t, elliptic.P256()))
	s := start(t, key, "jwt.token: {revocable: true, refresh: {format: jwt}}")
	jwts, opaque := kimsTokens(t, s), kimsTokens(t, s, "token_format", "opaque")
	parts := strings.Split(jwts.Access, ".")
	unsigned := base64.RawURLEncoding.EncodeToString([]byte(`{"alg":"none","kid":"shared"}`))

	for name, token := range map[string]string{
		"ID token":                jwts.ID,
		"JWT refresh token":       jwts.Refresh,
		"opaque refresh token":    opaque.Refresh,
		"jti of a stored JWT":     jwts.JTI,
		"stored form of a token":  identity.Digest(opaque.Access),
		"unsigned":                unsigned + "." + parts[1] + ".",
		"another token's payload": parts[0] + "." + strings.Split(s.ClientToken(t, rig.Admin), ".")[1] + "." + parts[2],
		"another issuer's":        kimsTokens(t, start(t, key)).Access,
		"authorization code":      kimsBrowser(t, s).Authorize(t).Answer(t).Get("code"),
	} {
		t.Run(name, func(t *testing.T) {
			reply := s.Do(t, rig.Request{Path: "/userinfo", Bearer: token})
			reply.WantError(t, http.StatusUnauthorized, "invalid_token")
			contains(t, "challenge", reply.Header.Get("WWW-Authenticate"), `Bearer realm="UAA/oauth", error="invalid_token"`)
			about(t, s, "/check_token", rig.Admin, token).WantError(t, http.StatusBadRequest, "invalid_token")
			equal(t, "/introspect", about(t, s, "/introspect", rig.Admin, token).Body, `{"active":false,"revocable":false}`)
			equal(t, "/oauth/introspect", about(t, s, "/oauth/introspect", rig.Admin, token).Body, inactive)
		})
	}
	for _, token := range []string{jwts.Access, jwts.ID, opaque.Access} {
		s.Refresh(t, token).WantError(t, http.StatusBadRequest, "invalid_grant")
	}
	equal(t, "the real ones are active", s.Active(t, jwts.Access) && s.Active(t, opaque.Access), true)
}

func TestRevocation(t *testing.T) {
	t.Parallel()
	rig.EachStore(t, func(t *testing.T, database string) {
		s := startOn(t, database)
		revoke := func(token string) {
			about(t, s, "/oauth/revoke", rig.App, token, "token_type_hint", "access_token").Want(t, http.StatusOK)
		}
		for _, format := range []string{"jwt", "opaque"} {
			first := kimsTokens(t, s, "token_format", format)
			about(t, s, "/oauth/revoke", rig.Admin, first.Access).WantError(t, http.StatusBadRequest, "unauthorized_client")
			about(t, s, "/oauth/revoke", rig.Client{ID: "app"}, first.Access).WantError(t, http.StatusUnauthorized, "invalid_client")
			revoke(first.ID)
			equal(t, format+": active before", s.Active(t, first.Access), true)

			revoke(first.Access)
			revoke(first.Access)
			second := s.Refresh(t, first.Refresh, "token_format", format).Tokens(t)
			equal(t, format+": the revoked and the next token", []bool{s.Active(t, first.Access), s.Active(t, second.Access)}, []bool{false, true})

			revoke(first.Refresh)
			equal(t, format+": active after its refresh token went", s.Active(t, second.Access), false)
			s.Refresh(t, first.Refresh).WantError(t, http.StatusBadRequest, "invalid_grant")
		}
		unstored := kimsTokens(t, s)
		revoke(unstored.Refresh)
		equal(t, "a JWT that was never stored is active", s.Active(t, unstored.Access), false)
		revoke("unknown")
		s.Do(t, rig.Request{Path: "/oauth/revoke?token=x", Client: &rig.App}).Want(t, http.StatusMethodNotAllowed)
	})
}

func TestUserinfoAndIDTokens(t *testing.T) {
	t.Parallel()
	s := start(t)
	plain, profile := kimsTokens(t, s, "scope", "openid"), kimsTokens(t, s, "scope", "openid profile")

	got := rig.ClaimsOf(t, profile.ID)
	want := rig.Claims{
		ID: profile.JTI, Subject: rig.ClaimsOf(t, profile.Access).Subject, Issuer: s.URL, ZoneID: "uaa", Audience: []string{"app"}, ClientID: "app",
		GrantType: "password", IssuedAt: got.IssuedAt, Expires: got.IssuedAt + 43200, AuthTime: got.AuthTime, Scope: []string{"openid"},
		UserName: "kim", Origin: "uaa", Email: "kim@example.com", EmailVerified: true, Name: "Kim Park", PreferredUsername: "kim",
		GivenName: "Kim", FamilyName: "Park", Methods: []string{"pwd"},
	}
	equal(t, "ID token", got, want)
	equal(t, "given_name without profile", rig.ClaimsOf(t, plain.ID).GivenName, "")
	equal(t, "previous_logon_time at the first and second login",
		[]bool{rig.Payload[members](t, plain.ID).has("previous_logon_time"), rig.Payload[members](t, profile.ID).has("previous_logon_time")}, []bool{false, true})

	for name, request := range map[string]rig.Request{
		"header":            {Path: "/userinfo?scheme=openid", Bearer: plain.Access},
		"lower-case scheme": {Path: "/userinfo", Header: http.Header{"Authorization": {"bearer " + plain.Access}}},
		"query":             {Path: "/userinfo?access_token=" + plain.Access},
		"form":              {Path: "/userinfo", Form: rig.Form("access_token", plain.Access)},
	} {
		info := rig.Decode[members](t, s.Do(t, request).Want(t, http.StatusOK))
		equal(t, "userinfo by "+name, info, members{
			"sub": want.Subject, "user_id": want.Subject, "user_name": "kim", "preferred_username": "kim", "name": "Kim Park", "given_name": "Kim",
			"family_name": "Park", "email": "kim@example.com", "email_verified": true, "previous_logon_time": info["previous_logon_time"],
		})
	}
	s.Do(t, rig.Request{Path: "/userinfo"}).WantError(t, http.StatusUnauthorized, "unauthorized")
	s.Do(t, rig.Request{Path: "/userinfo", Bearer: kimsTokens(t, s, "scope", "wiki.read").Access}).WantError(t, http.StatusForbidden, "insufficient_scope")
}

func TestExcludedClaims(t *testing.T) {
	t.Parallel()
	s := start(t, "jwt.token.claims.exclude: [email, authorities, exp, scope, user_id]")
	equal(t, "authorities", rig.Payload[members](t, s.ClientToken(t, rig.Admin)).has("authorities"), false)

	tokens := kimsTokens(t, s)
	claims := rig.Payload[members](t, tokens.Access)
	equal(t, "email, exp, scope and user_id", []bool{claims.has("email"), claims.has("exp"), claims.has("scope"), claims.has("user_id")}, []bool{false, true, true, true})
	equal(t, "the ID token's email", rig.ClaimsOf(t, tokens.ID).Email, "kim@example.com")
	for _, token := range []string{tokens.Access, kimsTokens(t, s, "token_format", "opaque").Access} {
		for _, path := range []string{"/check_token", "/introspect", "/oauth/introspect"} {
			reply := rig.Decode[members](t, about(t, s, path, rig.Admin, token))
			equal(t, "sub and email at "+path, []bool{reply.has("sub"), reply.has("email")}, []bool{true, false})
		}
	}
}

func TestARevocationOutlastsATokenFromBeforeItsLifetimeWasShortened(t *testing.T) {
	t.Parallel()
	s := start(t, "oauth.clients.app.access-token-validity: 31536000")
	token := kimsTokens(t, s).Access
	s.Options.Config = append(s.Options.Config, "oauth.clients.app.access-token-validity: 60")
	s.Restart(t)
	s.Do(t, rig.Request{Path: "/oauth/revoke", Client: &rig.App, Form: rig.Form("token", token)}).Want(t, http.StatusOK)
	kept := rig.Column(t, rig.OpenDatabase(t, "", s.Options.DataDir), "SELECT expires / 1000 FROM revocations")
	equal(t, "the revocation's end", kept, []string{rig.Payload[struct{ Exp json.Number }](t, token).Exp.String()})
}
