package standard

import (
	"errors"
	"net/http"
	"slices"
	"strconv"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
)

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
