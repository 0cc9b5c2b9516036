// Package standard is SCIM 2.0, as RFC 7643 and RFC 7644 define it and as Okta
// and Entra ID speak it.
package standard

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strconv"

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

// The kinds of bad request in RFC 7644 §3.12.
const (
	invalidFilter = "invalidFilter"
	invalidPath   = "invalidPath"
	invalidSyntax = "invalidSyntax"
	invalidValue  = "invalidValue"
	mutability    = "mutability"
	noTarget      = "noTarget"
)

func refuse(scimType, format string, args ...any) error {
	return web.Errorf(http.StatusBadRequest, scimType, format, args...)
}

func scimTypeOf(failure *web.Error) string {
	if invalid, is := errors.AsType[*identity.InvalidError](failure); is {
		switch invalid.Field {
		case "filter":
			return invalidFilter
		case "path":
			return invalidPath
		}
		return invalidValue
	}
	switch {
	case failure.Status == http.StatusConflict && errors.Is(failure, identity.ErrExists):
		return "uniqueness"
	case failure.Status != http.StatusBadRequest:
		return ""
	case slices.Contains([]string{invalidFilter, invalidPath, invalidValue, mutability, noTarget}, failure.Code):
		return failure.Code
	case failure.Code == "invalid_password":
		return invalidValue
	}
	return invalidSyntax
}

func writeError(w http.ResponseWriter, _ *http.Request, failure *web.Error) {
	// The status is out by the time that a write can fail.
	_ = write(w, failure.Status, struct {
		Schemas  []string `json:"schemas"`
		Status   string   `json:"status"`
		SCIMType string   `json:"scimType,omitempty"`
		Detail   string   `json:"detail"`
	}{[]string{messages + "Error"}, strconv.Itoa(failure.Status), scimTypeOf(failure), failure.Description})
}
