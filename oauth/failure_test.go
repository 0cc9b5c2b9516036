package oauth

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/ory/fosite"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
)

func TestErrorsInBothDialects(t *testing.T) {
	refusal := func(reason identity.Reason) error { return &identity.Refusal{Reason: reason} }
	var wrongSecret error = invalidClient(badCredentials)
	for _, c := range []struct {
		cause         error
		standard, uaa string
	}{
		{refusal(identity.Deactivated), "400 invalid_grant: Bad credentials", "401 invalid_client: Bad credentials"},
		{wrongSecret, "401 invalid_client: Bad credentials", "401 invalid_client: Bad credentials"},
		{unauthorizedClient("no"), "400 unauthorized_client: no", "401 invalid_client: no"},
		{refusal(identity.Unverified), "400 invalid_grant: Account not verified", "403 access_denied: Account not verified"},
		{refusal(identity.PasswordExpired), "400 invalid_grant: password change required: the", "401 unauthorized: password change required\n"},
		{refusal(identity.NotPrecreated), "400 invalid_grant: The user account must", "401 unauthorized: The user account must"},
		{invalidRequest("a \"ü\"\r\n"), "400 invalid_request: a '?'??\n", "400 invalid_request: a '?'??\n"},
		{fosite.ErrServerError.WithWrap(invalidGrant("ours")), "400 invalid_grant: ours", "400 invalid_grant: ours"},
		{fosite.ErrInvalidGrant.WithWrap(identity.ErrUnavailable), "503 temporarily_unavailable", "503 temporarily_unavailable"},
		{fosite.ErrServerError.WithWrap(errors.New("detail")), "500 server_error: The server failed", "500 server_error: The server failed"},
	} {
		for uaa, want := range map[bool]string{false: c.standard, true: c.uaa} {
			handle := (&Provider{uaaErrors: uaa}).speaking(func(http.ResponseWriter, *http.Request) error { return c.cause })
			reply := web.Classify(handle(nil, nil))
			if got := fmt.Sprintln(reply.Status, reply); !strings.HasPrefix(got, want) {
				t.Errorf("%v comes out as %q, want %q", c.cause, got, want)
			}
			if counts := errors.Is(reply, ErrClientAuthentication); counts != errors.Is(c.cause, wrongSecret) {
				t.Errorf("%v counts as a wrong client secret: %t", c.cause, counts)
			}
			if challenges := reply.Challenge != ""; challenges != strings.HasPrefix(want, "401 invalid_client: Bad") {
				t.Errorf("%v has the challenge %q", c.cause, reply.Challenge)
			}
		}
	}
}
