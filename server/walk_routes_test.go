package server_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/postern-auth/postern/internal/web"
)

const (
	isPublic      = "tells only what anyone may know"
	knowsClients  = "authenticates a client"
	checksItself  = "checks the bearer token itself"
	startsLogin   = "leads to or from the login"
	needsLogin    = "needs the browser's login"
	needsLink     = "needs the code from a link"
	asksForALink  = "answers everyone alike, and mails the account's owner"
	consolePrefix = "/admin"
)

// unguardedAPI gives the reason for each route of the API that has no web.Access.
var unguardedAPI = map[string]string{
	"GET /info": isPublic, "GET /idp": isPublic, "GET /openapi.json": isPublic, "GET /token_key": isPublic, "GET /token_keys": isPublic,
	"GET /.well-known/openid-configuration": isPublic, "GET /oauth/token/.well-known/openid-configuration": isPublic,
	"GET /.well-known/oauth-authorization-server": isPublic,

	"POST /oauth/token": knowsClients, "POST /oauth/revoke": knowsClients, "POST /oauth/introspect": knowsClients,
	"POST /introspect": knowsClients, "GET /check_token": knowsClients, "POST /check_token": knowsClients,

	"GET /userinfo": checksItself, "POST /userinfo": checksItself, "DELETE /oauth/token/revoke/{token}": checksItself,
	"GET /oauth/authorize": startsLogin, "POST /oauth/authorize": startsLogin,
}

// pages does the same for the routes that serve browsers, and so are not in the
// OpenAPI document. All under consolePrefix are pages that need the login.
var pages = map[string]string{
	"GET /assets/{name}": isPublic,

	"GET /login": startsLogin, "POST /login.do": startsLogin, "POST /login/choose.do": startsLogin,
	"GET /logout.do": startsLogin, "POST /logout.do": startsLogin, "POST /change_password.do": startsLogin,

	"GET /": needsLogin, "GET /home": needsLogin, "GET /passcode": needsLogin, "GET /change_password": needsLogin,
	"GET /change_email": needsLogin, "POST /change_email.do": needsLogin, "GET /external/{type}/callback": needsLogin,
	"GET /profile": needsLogin, "POST /profile/revoke.do": needsLogin, "POST /profile/connect.do": needsLogin, "POST /profile/disconnect.do": needsLogin,

	"GET /forgot_password": asksForALink, "POST /forgot_password.do": asksForALink,
	"GET /resend_verification": asksForALink, "POST /resend_verification.do": asksForALink,

	"GET /reset_password": needsLink, "POST /reset_password.do": needsLink, "GET /verify_user": needsLink, "POST /verify_user.do": needsLink,
	"GET /verify_email": needsLink, "POST /verify_email.do": needsLink, "GET /invitations/accept": needsLink, "POST /invitations/accept.do": needsLink,
}

// againstTheirMethod are the management routes that write on a GET, or change nothing on a POST.
var againstTheirMethod = []string{
	"GET /Users/{id}/verify", "GET /Users/{id}/verify-link",
	"GET /oauth/token/revoke/user/{user}", "GET /oauth/token/revoke/client/{client}", "GET /oauth/token/revoke/user/{user}/client/{client}",

	"POST /scim/v2/Users/.search", "POST /scim/v2/Groups/.search",
	"POST /identity-providers/lookup", "POST /identity-providers/explain", "POST /identity-providers/test",
	// This only hands out the address of the service's consent page.
	"POST /Users/{id}/external/{type}",
}

func writes(route web.Route) bool {
	return (route.Method == http.MethodGet) == slices.Contains(againstTheirMethod, keyOf(route))
}

func keyOf(route web.Route) string { return route.Method + " " + route.Path }

func inConsole(route web.Route) bool { return strings.HasPrefix(route.Path+"/", consolePrefix+"/") }

func isPage(route web.Route) bool { return pages[keyOf(route)] != "" || inConsole(route) }

func isAPI(route web.Route) bool { return !isPage(route) }

func needsToken(route web.Route) bool {
	return route.Access != nil && isAPI(route) || unguardedAPI[keyOf(route)] == checksItself
}

// needsCaller leaves out the routes that answer anyone.
func needsCaller(route web.Route) bool {
	return needsToken(route) || unguardedAPI[keyOf(route)] == knowsClients
}

func TestEveryUnguardedRouteHasAReason(t *testing.T) {
	t.Parallel()
	var unguarded []string
	for _, route := range startServer(t, "").Routes() {
		if route.Access != nil || inConsole(route) {
			continue
		}
		if unguarded = append(unguarded, keyOf(route)); unguardedAPI[keyOf(route)]+pages[keyOf(route)] == "" {
			t.Errorf("%s has no Access, and no reason for that", keyOf(route))
		}
	}
	for _, listed := range []map[string]string{unguardedAPI, pages} {
		for key := range listed {
			if !slices.Contains(unguarded, key) {
				t.Errorf("%s is listed, but is not a route without Access", key)
			}
		}
	}
}
