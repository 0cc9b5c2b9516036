// Package uaa is UAA's dialect of SCIM 1.0.
package uaa

import (
	"net/http"
	"slices"
	"strings"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/listing"
	"github.com/postern-auth/postern/internal/scimaccess"
	"github.com/postern-auth/postern/internal/web"
)

type api struct {
	users    *identity.UserAdmin
	groups   *identity.Groups
	mappings *identity.Mappings
}

// Routes returns /Users, /ids/Users and /Groups.
func Routes(users *identity.UserAdmin, groups *identity.Groups, mappings *identity.Mappings) []web.Route {
	const get, post, put, patch, remove = http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete
	a := api{users: users, groups: groups, mappings: mappings}
	routes := []web.Route{
		{Method: get, Path: "/Users", Access: scimaccess.Read, Handle: a.listUsers},
		{Method: post, Path: "/Users", Access: scimaccess.CreateUsers, Handle: a.createUser},
		{Method: get, Path: "/Users/{id}", Access: scimaccess.Read.OrSelf("id"), Handle: a.getUser},
		{Method: put, Path: "/Users/{id}", Access: scimaccess.Write.OrSelf("id"), Handle: a.updateUser(userInput.replace)},
		{Method: patch, Path: "/Users/{id}", Access: scimaccess.Write.OrSelf("id"), Handle: a.updateUser(userInput.patch)},
		{Method: remove, Path: "/Users/{id}", Access: scimaccess.Write, Handle: a.deleteUser},
		{Method: put, Path: "/Users/{id}/password", Access: scimaccess.SetPassword, Handle: a.changePassword, TakesPasswords: true},
		{Method: patch, Path: "/Users/{id}/status", Access: scimaccess.SetStatus, Handle: a.setStatus},
		{Method: get, Path: "/Users/{id}/verify", Access: scimaccess.CreateUsers, Handle: a.verifyUser},
		{Method: get, Path: "/ids/Users", Access: scimaccess.LookUpIDs, Handle: a.lookUpIDs},

		{Method: get, Path: "/Groups", Access: scimaccess.Read, Handle: a.listGroups},
		{Method: post, Path: "/Groups", Access: scimaccess.EditGroups, Handle: a.createGroup},
		{Method: get, Path: "/Groups/{id}", Access: scimaccess.Read, Handle: a.getGroup},
		{Method: put, Path: "/Groups/{id}", Access: scimaccess.EditGroups, Handle: a.updateGroup(groupInput.replace)},
		{Method: patch, Path: "/Groups/{id}", Access: scimaccess.EditGroups, Handle: a.updateGroup(groupInput.patch)},
		{Method: remove, Path: "/Groups/{id}", Access: scimaccess.Write, Handle: a.deleteGroup},
		{Method: get, Path: "/Groups/{id}/members", Access: scimaccess.Read, Handle: a.listMembers},
		{Method: post, Path: "/Groups/{id}/members", Access: scimaccess.EditGroups, Handle: a.addMember},
		{Method: get, Path: "/Groups/{id}/members/{memberId}", Access: scimaccess.Read, Handle: a.getMember},
		{Method: remove, Path: "/Groups/{id}/members/{memberId}", Access: scimaccess.Write, Handle: a.removeMember},

		{Method: get, Path: "/Groups/External", Access: scimaccess.Read, Handle: a.listMappings},
		{Method: get, Path: "/Groups/External/list", Access: scimaccess.Read, Handle: a.listMappings},
		{Method: post, Path: "/Groups/External", Access: scimaccess.Write, Handle: a.createMapping},
	}
	for _, form := range mappingPaths {
		routes = append(routes, web.Route{Method: remove, Path: "/Groups/External/" + form, Access: scimaccess.Write, Handle: a.deleteMapping})
	}
	return web.FailingWith(writeError, routes...)
}

var schemas = []string{listing.CoreSchema}

// wants reports whether a list has to show the attribute, which costs a query.
func wants(request listing.Request, attribute string) bool {
	return len(request.Attributes) == 0 ||
		slices.ContainsFunc(request.Attributes, func(name string) bool { return strings.HasPrefix(name, attribute) })
}
