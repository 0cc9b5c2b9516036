package uaa

import (
	"errors"
	"net/http"
	"slices"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
)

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
