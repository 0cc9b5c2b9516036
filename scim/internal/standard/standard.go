// Package standard is SCIM 2.0, as RFC 7643 and RFC 7644 define it and as Okta
// and Entra ID speak it.
package standard

import (
	"context"
	"net/http"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/scimaccess"
	"github.com/postern-auth/postern/internal/web"
)

const (
	basePath  = "/scim/v2"
	mediaType = "application/scim+json"
	messages  = "urn:ietf:params:scim:api:messages:2.0:"
)

type api struct {
	users  *identity.UserAdmin
	groups *identity.Groups
}

// Routes returns all that is under /scim/v2.
func Routes(users *identity.UserAdmin, groups *identity.Groups) []web.Route {
	const get, post, put, patch, drop = http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete
	a := api{users: users, groups: groups}
	routes := []web.Route{
		{Method: get, Path: "/Users", Access: scimaccess.Read, Handle: a.listUsers},
		{Method: post, Path: "/Users/.search", Access: scimaccess.Read, Handle: a.listUsers},
		{Method: post, Path: "/Users", Access: scimaccess.CreateUsers, Handle: a.createUser},
		{Method: get, Path: "/Users/{id}", Access: scimaccess.Read, Handle: a.getUser},
		{Method: put, Path: "/Users/{id}", Access: scimaccess.Write, Handle: a.updateUser},
		{Method: patch, Path: "/Users/{id}", Access: scimaccess.Write, Handle: a.updateUser},
		{Method: drop, Path: "/Users/{id}", Access: scimaccess.Write, Handle: a.deleteUser},
		{Method: get, Path: "/Me", Access: scimaccess.ReadSelf, Handle: a.getMe},

		{Method: get, Path: "/Groups", Access: scimaccess.Read, Handle: a.listGroups},
		{Method: post, Path: "/Groups/.search", Access: scimaccess.Read, Handle: a.listGroups},
		{Method: post, Path: "/Groups", Access: scimaccess.EditGroups, Handle: a.createGroup},
		{Method: get, Path: "/Groups/{id}", Access: scimaccess.Read, Handle: a.getGroup},
		{Method: put, Path: "/Groups/{id}", Access: scimaccess.EditGroups, Handle: a.updateGroup},
		{Method: patch, Path: "/Groups/{id}", Access: scimaccess.EditGroups, Handle: a.updateGroup},
		{Method: drop, Path: "/Groups/{id}", Access: scimaccess.Write, Handle: a.deleteGroup},

		{Method: get, Path: "/ServiceProviderConfig", Access: scimaccess.Discover, Handle: serveConfig},
		{Method: get, Path: "/ResourceTypes", Access: scimaccess.Discover, Handle: serveResourceTypes},
		{Method: get, Path: "/ResourceTypes/{id}", Access: scimaccess.Discover, Handle: serveResourceTypes},
		{Method: get, Path: "/Schemas", Access: scimaccess.Discover, Handle: serveSchemas},
		{Method: get, Path: "/Schemas/{id}", Access: scimaccess.Discover, Handle: serveSchemas},
	}
	for i := range routes {
		routes[i].Path = basePath + routes[i].Path
	}
	return web.FailingWith(writeError, routes...)
}

func location(ctx context.Context, path string) string { return web.SiteOf(ctx).URL + basePath + path }

func write[T any](w http.ResponseWriter, status int, body T) error {
	w.Header().Set("Content-Type", mediaType)
	return web.WriteJSON(w, status, body)
}
