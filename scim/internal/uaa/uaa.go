// Package uaa is UAA's dialect of SCIM 1.0.
package uaa

import (
	"errors"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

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

// listParameters are the inputs whose faults have the plain code "scim".
var listParameters = []string{"filter", "sortBy", "startIndex", "count", "attributes"}

func errorCode(failure *web.Error) string {
	invalid, isInvalid := errors.AsType[*identity.InvalidError](failure)
	switch {
	case isInvalid && slices.Contains(listParameters, invalid.Field):
		return "scim"
	case failure.Code == "invalid_request" && failure.Status == http.StatusBadRequest:
		return "invalid_scim_resource"
	case failure.Code == "not_found":
		return "scim_resource_not_found"
	case failure.Code == "conflict" && errors.Is(failure, identity.ErrExists):
		return "scim_resource_already_exists"
	case failure.Code == "conflict":
		return "scim_resource_conflict"
	}
	return failure.Code
}

func writeError(w http.ResponseWriter, _ *http.Request, failure *web.Error) {
	// The status is out by the time that a write can fail.
	_ = web.WriteJSON(w, failure.Status, struct {
		Code        string `json:"error"`
		Description string `json:"error_description"`
		Message     string `json:"message"`
	}{errorCode(failure), failure.Description, failure.Description})
}

func badRequest(format string, args ...any) error {
	return web.Errorf(http.StatusBadRequest, "scim", format, args...)
}

var schemas = []string{listing.CoreSchema}

type metaBody struct {
	Version      int    `json:"version"`
	Created      string `json:"created"`
	LastModified string `json:"lastModified"`
}

func newMetaBody(meta identity.Meta) metaBody {
	return metaBody{Version: meta.Version, Created: date(meta.Created), LastModified: date(meta.Modified)}
}

// metaInput is the part of meta that a PATCH acts on: the attributes to clear first.
type metaInput struct {
	Attributes []string `json:"attributes"`
}

func date(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format("2006-01-02T15:04:05.000Z")
}

func writeVersioned[T any](w http.ResponseWriter, status, version int, body T) error {
	w.Header().Set("ETag", strconv.Quote(strconv.Itoa(version)))
	return web.WriteJSON(w, status, body)
}

// versionCheck reads If-Match, which only a DELETE may leave out. The check
// returns identity.ErrStale for any other version than the one named.
func versionCheck(r *http.Request) (func(identity.Meta) error, error) {
	// A proxy that compresses replies makes their tags weak.
	tag := strings.Trim(strings.TrimPrefix(r.Header.Get("If-Match"), "W/"), `"`)
	if tag == "*" || tag == "" && r.Method == http.MethodDelete {
		return func(identity.Meta) error { return nil }, nil
	}
	version, err := strconv.Atoi(tag)
	if err != nil {
		return nil, badRequest("The If-Match header is required, with the resource's version or *")
	}
	return func(meta identity.Meta) error {
		if meta.Version != version {
			return identity.ErrStale
		}
		return nil
	}, nil
}

// wants reports whether a list has to show the attribute, which costs a query.
func wants(request listing.Request, attribute string) bool {
	return len(request.Attributes) == 0 ||
		slices.ContainsFunc(request.Attributes, func(name string) bool { return strings.HasPrefix(name, attribute) })
}
