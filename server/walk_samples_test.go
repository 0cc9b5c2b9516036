package server_test

import (
	"cmp"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/postern-auth/postern/internal/web"
)

// behind says what stands behind a path parameter: by the route's path, by the
// segment before the parameter together with it, or by its name alone.
var behind = map[string]string{
	"/Users/{id}/verify-link {id}": "$unverifiedUser", "/Users/{id}/external {id}": "$connectedUser", "/Users/{id}/external/{type} {id}": "$connectedUser",

	"Users/{id}": "$user", "user/{id}": "$user", "Groups/{id}": "$group", "clients/{id}": "$client", "client/{id}": "$client",
	"identity-providers/{id}": "$provider", "identity-zones/{id}": "$zone", "assets/{name}": "postern.css",
	"groups/{id}": "$group", "directories/{origin}": "$origin", "zones/{id}": "$zone", "audit/{id}": "$event",
	"ResourceTypes/{id}": "User", "Schemas/{id}": "urn:ietf:params:scim:schemas:core:2.0:User",

	"{user}": "$user", "{memberId}": "$user", "{client}": "$client", "{token}": "$opaqueToken", "{type}": "$service",
	"{groupId}": "$group", "{displayName}": "$groupName", "{externalGroup}": "$mappedDN", "{origin}": "ldap",
}

const (
	userBody = `{"userName": "$new", "name": {"givenName": "Kim", "familyName": "Lee"}, "emails": [{"value": "$new@example.com"}],
		"phoneNumbers": [{"value": "555"}], "externalId": "$new", "active": true}`
	groupBody     = `{"displayName": "$new", "description": "Some people", "members": [{"value": "$user", "type": "USER", "origin": "uaa"}]}`
	scimGroupBody = `{"displayName": "$new", "externalId": "$new", "members": [{"value": "$user"}]}`
	searchBody    = `{"filter": "id pr", "sortBy": "id", "count": 500, "excludedAttributes": ["externalId"]}`
	clientBody    = `{"client_id": "$new", "name": "Wiki", "authorized_grant_types": ["implicit"], "redirect_uri": ["$outside/back"], "scope": ["openid"],
		"authorities": ["wiki.own"], "allowedproviders": ["uaa"], "required_user_groups": ["openid"], "token_salt": "salt", "colour": "red"}`
	zoneConfig = `"description": "A tenant", "config": {"domains": ["$new.example"], "defaultIdentityProvider": "uaa", "branding": {"companyName": "Acme"},
		"userConfig": {"defaultGroups": ["openid"]}, "prompts": [{"name": "username", "text": "Name"}], "links": {"logout": {"whitelist": ["$outside/bye"]}}}`
	serviceBody = `{"name": "Files", "authorization_url": "$outside/ask", "token_url": "$outside/token", "client_id": "us", "client_secret": "ours", "scopes": ["files"]}`
	codeQuery   = "?response_type=code&client_id=$client"
)

// samples are what a route needs beside its path: a query, JSON, or a form. They
// name the resources of a fixture.
var samples = map[string]string{
	"POST /Users": userBody, "PUT /Users/{id}": userBody, "PATCH /Users/{id}": `{"name": {"givenName": "Kim"}}`,
	"PUT /Users/{id}/password": `{"oldPassword": "$userPassword", "password": "Another-pass-2"}`,
	"PATCH /Users/{id}/status": `{"locked": false, "passwordChangeRequired": true}`,
	"GET /ids/Users":           "?filter=id+eq+%22$user%22",
	"POST /invite_users":       `{"emails": ["$new@example.com", "not an address"]}`,

	"POST /Groups": groupBody, "PUT /Groups/{id}": groupBody, "PATCH /Groups/{id}": groupBody,
	"GET /Groups/{id}/members": "?returnEntities=true", "POST /Groups/{id}/members": `{"value": "$unverifiedUser", "type": "USER", "origin": "uaa"}`,
	"POST /Groups/External": `{"groupId": "$group", "externalGroup": "cn=$new,dc=example", "origin": "ldap"}`,

	"POST /scim/v2/Users": userBody, "PUT /scim/v2/Users/{id}": userBody, "POST /scim/v2/Users/.search": searchBody,
	"PATCH /scim/v2/Users/{id}": `{"Operations": [{"op": "replace", "path": "title", "value": "Cook"}]}`,
	"POST /scim/v2/Groups":      scimGroupBody, "PUT /scim/v2/Groups/{id}": scimGroupBody, "POST /scim/v2/Groups/.search": searchBody,
	"PATCH /scim/v2/Groups/{id}": `{"Operations": [{"op": "add", "path": "members", "value": [{"value": "$unverifiedUser"}]}]}`,

	"POST /oauth/clients": clientBody, "POST /oauth/clients/tx": "[" + clientBody + "]",
	"PUT /oauth/clients/{id}":           `{"name": "$new"}`,
	"PUT /oauth/clients/{id}/secret":    `{"secret": "$new", "changeMode": "UPDATE"}`,
	"PUT /oauth/clients/{id}/clientjwt": `{"jwks_uri": "$outside/keys", "changeMode": "UPDATE"}`,
	"PUT /oauth/clients/tx":             `[{"client_id": "$client", "name": "$new"}]`,
	"POST /oauth/clients/tx/delete":     `[{"client_id": "$client"}]`,
	"POST /oauth/clients/tx/modify":     `[{"client_id": "$client", "action": "update", "name": "$new"}]`,
	"POST /oauth/clients/tx/secret":     `[{"clientId": "$client", "secret": "$new"}]`,

	"POST /identity-zones":             `{"id": "$new", "subdomain": "$new", "name": "Acme", ` + zoneConfig + `}`,
	"PUT /identity-zones/{id}":         `{"name": "Acme", ` + zoneConfig + `}`,
	"POST /identity-providers":         `{"type": "ldap", "originKey": "$new", "name": "People", "config": $directory}`,
	"PUT /identity-providers/{id}":     `{"name": "$new", "order": 3}`,
	"POST /identity-providers/lookup":  `{"username": "$person", "origin": "$origin"}`,
	"POST /identity-providers/explain": `{"username": "$userName", "password": "$userPassword", "client_id": "$client", "scope": "openid", "origin": "uaa"}`,
	"POST /identity-providers/test": `{"provider": {"type": "ldap", "originKey": "$new", "config": $directory},
		"credentials": {"username": "$person", "password": "$password"}}`,
	"PUT /external/{type}/config": serviceBody,

	"POST /oauth/token": "grant_type=refresh_token&refresh_token=$refreshToken", "POST /oauth/revoke": "token=$refreshToken",
	"POST /oauth/introspect": "token=$accessToken", "POST /introspect": "token=$opaqueToken",
	"POST /check_token": "token=$accessToken", "GET /check_token": "?token=$opaqueToken",
	"GET /oauth/authorize": codeQuery, "POST /oauth/authorize": codeQuery,
}

// compose returns a good request for the route, and the resources that it names, in order.
func (w *world) compose(t *testing.T, route web.Route, resolve func(name string) string) (m message, named []string) {
	t.Helper()
	expand := func(text string) string {
		return os.Expand(text, func(name string) string {
			if slices.Contains(resources, name) {
				named = append(named, name)
			}
			return resolve(name)
		})
	}
	m = message{method: route.Method, parameters: map[string]string{}}
	segments := strings.Split(route.Path, "/")
	for i, segment := range slices.Clone(segments) {
		if !strings.HasPrefix(segment, "{") {
			continue
		}
		text := cmp.Or(behind[route.Path+" "+segment], behind[segments[i-1]+"/"+segment], behind[segment])
		if text == "" && inConsole(route) {
			// A page of the console needs no entry.
			text = "$user"
		} else if text == "" {
			t.Fatalf("%s: nothing stands behind %s", keyOf(route), segment)
		}
		value := expand(text)
		m.parameters[strings.Trim(segment, "{}")], segments[i] = value, url.PathEscape(value)
	}
	m.target = strings.Join(segments, "/")
	switch sample := expand(samples[keyOf(route)]); {
	case strings.HasPrefix(sample, "?"):
		m.target += sample
	case sample != "":
		m.body, m.contentType = sample, w.bodyType(route)
	case w.bodyType(route) != "":
		t.Fatalf("%s takes a body, and has no sample", keyOf(route))
	case isPage(route) && route.Method != http.MethodGet:
		m.body, m.contentType = csrf, formType
	}
	return m, named
}

// bodyType is empty for a route that the document gives no body.
func (c contract) bodyType(route web.Route) string {
	if operation := c.operation(route); operation != nil && operation.RequestBody != nil {
		for contentType := range operation.RequestBody.Value.Content {
			return contentType
		}
	}
	return ""
}

// rightful returns a caller of the fixture's zone whom the route must serve.
func (f *fixture) rightful(route web.Route) caller {
	switch route.Path {
	case "/oauth/token", "/oauth/revoke":
		return f.app()
	case "/scim/v2/Me":
		return f.nobody.bearing(f.get("accessToken"))
	case "/userinfo", "/oauth/authorize":
		return f.nobody.bearing(f.get("accessToken"))
	}
	if unguardedAPI[keyOf(route)] == knowsClients {
		return f.owner
	}
	return f.admin
}
