package oauth

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/ory/fosite"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
)

const codeInvalidClient = "invalid_client"

// Descriptions that UAA's clients compare to the letter.
const (
	badCredentials = "Bad credentials"
	lockedOut      = "Your account has been locked because of too many failed attempts to login."
	changeRequired = "password change required"
)

// ErrClientAuthentication is in the chain of a route's error when the client did
// not prove who it is. A reply does not show that: in UAA's dialect, the one to a
// wrong password looks just the same.
var ErrClientAuthentication = errors.New("client authentication failed")

// failure is a protocol error as RFC 6749 has it, and as UAA does where that differs.
type failure struct {
	standard web.Error
	uaa      web.Error
	// permitted are the scopes that could have been asked for.
	permitted []string
}

func newFailure(status int, code, format string, args ...any) *failure {
	return &failure{standard: web.Error{Status: status, Code: code, Description: describe(fmt.Sprintf(format, args...))}}
}

func (f *failure) Error() string { return f.standard.Error() }

func (f *failure) Is(target error) bool {
	return target == ErrClientAuthentication && f.standard.Code == codeInvalidClient
}

// inUAA sets the status and code that UAA gives.
func (f *failure) inUAA(status int, code string) *failure {
	f.uaa.Status, f.uaa.Code = status, code
	return f
}

// describe keeps a description short and within the characters of RFC 6749 §5.2.
func describe(text string) string {
	const limit = 500
	return strings.Map(func(r rune) rune {
		switch {
		case r == '"':
			return '\''
		case r < ' ' || r > '~' || r == '\\':
			return '?'
		}
		return r
	}, text[:min(len(text), limit)])
}

func invalidRequest(format string, args ...any) *failure {
	return newFailure(http.StatusBadRequest, "invalid_request", format, args...)
}

func invalidGrant(format string, args ...any) *failure {
	return newFailure(http.StatusBadRequest, "invalid_grant", format, args...)
}

func invalidClient(description string) *failure {
	f := newFailure(http.StatusUnauthorized, codeInvalidClient, "%s", description)
	f.standard.Challenge = `Basic realm="UAA/client", error="unauthorized", error_description="` + description + `"`
	return f
}

func unauthorizedClient(format string, args ...any) *failure {
	return newFailure(http.StatusBadRequest, "unauthorized_client", format, args...).inUAA(http.StatusUnauthorized, codeInvalidClient)
}

// refusalTexts are for refusals that the chain lets the person know.
var refusalTexts = map[identity.Reason]string{
	identity.LockedOut:          lockedOut,
	identity.PasswordExpired:    changeRequired + ": the password has expired",
	identity.PasswordMustChange: changeRequired + ": the password was reset and must be changed",
	identity.Unverified:         "Account not verified",
	identity.NotPrecreated:      "The user account must be pre-created. Please contact your system administrator.",
	identity.OriginNotAllowed:   "No active login source is allowed for this client and login_hint",
	identity.WrongMethod:        "This user must log in by another method",
	identity.NoLinkedUser:       "No local user is linked to this account",
	identity.NotUnique:          "The name matches several accounts; log in through a browser to choose one",
	identity.Disabled:           "The account is disabled",
	identity.AccountExpired:     "The account has expired",
	identity.Restricted:         "The account may not log in at this time or from this place",
	identity.NoGroups:           "The account is in no group, and one is required",
}

func refused(refusal *identity.Refusal) *failure {
	text, tellable := refusalTexts[refusal.Reason]
	if !tellable {
		f := invalidGrant(badCredentials)
		f.uaa = invalidClient(badCredentials).standard
		return f
	}
	f := invalidGrant("%s", text).inUAA(http.StatusUnauthorized, "unauthorized")
	if refusal.Reason == identity.Unverified {
		f = f.inUAA(http.StatusForbidden, "access_denied")
	}
	if refusal.Reason.NeedsNewPassword() {
		f.uaa.Description = changeRequired
	}
	return f
}

// asFailure finds the protocol error in err. It returns nil for a fault or an
// outage, which fosite may have wrapped in an error of its own.
func asFailure(err error) *failure {
	var (
		own     *failure
		refusal *identity.Refusal
		foreign *fosite.RFC6749Error
	)
	switch {
	case errors.Is(err, identity.ErrUnavailable):
		return nil
	case errors.As(err, &own):
		return own
	case errors.As(err, &refusal):
		return refused(refusal)
	case errors.As(err, &foreign) && foreign.CodeField < http.StatusInternalServerError:
		return newFailure(foreign.CodeField, foreign.ErrorField, "%s", cmp.Or(foreign.HintField, foreign.DescriptionField))
	}
	return nil
}

// rootCause strips fosite's wrappers, whose messages are just "server_error".
func rootCause(err error) error {
	var foreign *fosite.RFC6749Error
	for errors.As(err, &foreign) {
		if foreign.Unwrap() == nil {
			return fmt.Errorf("%s: %s", foreign.ErrorField, foreign.DebugField)
		}
		err = foreign.Unwrap()
	}
	return err
}

// speaking makes a handler's protocol errors come out in the configured dialect.
func (p *Provider) speaking(handle web.Handler) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		err := handle(w, r)
		f := asFailure(err)
		if f == nil {
			return rootCause(err)
		}
		reply := f.standard
		reply.Cause = f
		if p.uaaErrors {
			reply.Status = cmp.Or(f.uaa.Status, reply.Status)
			reply.Code = cmp.Or(f.uaa.Code, reply.Code)
			reply.Description = cmp.Or(f.uaa.Description, reply.Description)
			reply.Challenge = cmp.Or(f.uaa.Challenge, reply.Challenge)
		}
		return &reply
	}
}

// writeFailure adds to the usual body the scopes that could have been asked for.
func writeFailure(w http.ResponseWriter, _ *http.Request, reply *web.Error) {
	body := struct {
		Code        string `json:"error"`
		Description string `json:"error_description"`
		Scope       string `json:"scope,omitempty"`
	}{Code: reply.Code, Description: reply.Description}
	if f := (*failure)(nil); errors.As(reply.Cause, &f) {
		body.Scope = strings.Join(f.permitted, " ")
	}
	_ = web.WriteJSON(w, reply.Status, body) // Three strings always encode.
}
