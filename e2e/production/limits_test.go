package production_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv"
)

// sendRaw sends the text and no more, and returns the status of the reply.
func sendRaw(t *testing.T, address, text string) int {
	t.Helper()
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", address)
	testenv.Require(t, err)
	defer conn.Close()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	context.AfterFunc(ctx, func() { conn.Close() })
	_, err = io.WriteString(conn, text)
	testenv.Require(t, err)
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	testenv.Require(t, err)
	defer response.Body.Close()
	return response.StatusCode
}

func TestSizeLimits(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, kim, "limits: {maxBodyBytes: 16KiB, maxHeaderBytes: 8KiB}", "password.policy.maxLength: 5000")
	post := "POST /oauth/token HTTP/1.1\r\nHost: " + s.Addr + "\r\nContent-Type: application/x-www-form-urlencoded\r\n"
	for name, test := range map[string]struct {
		request string
		status  int
	}{
		"a body at the limit":      {post + "Content-Length: 16384\r\n\r\n" + strings.Repeat("a", 16<<10), http.StatusUnauthorized},
		"a body announced too big": {post + "Content-Length: 1000000000\r\n\r\n", http.StatusRequestEntityTooLarge},
		"a body that grows too big": {
			post + fmt.Sprintf("Transfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n0\r\n\r\n", 17<<10, strings.Repeat("a", 17<<10)), http.StatusRequestEntityTooLarge,
		},
		"a header within the limit": {post + "X-Padding: " + strings.Repeat("a", 7<<10) + "\r\n\r\n", http.StatusUnauthorized},
		"a header too big":          {post + "X-Padding: " + strings.Repeat("a", 16<<10) + "\r\n\r\n", http.StatusRequestHeaderFieldsTooLarge},
	} {
		if got := sendRaw(t, s.Addr, test.request); got != test.status {
			t.Errorf("%s gives %d, want %d", name, got, test.status)
		}
	}
	s.Password(t, "kim", kimPassword+strings.Repeat("a", 8<<10)).WantError(t, http.StatusBadRequest, "invalid_grant")
	s.Grant(t, rig.Client{ID: rig.Admin.ID, Secret: strings.Repeat("a", 4<<10)}, "client_credentials").WantError(t, http.StatusUnauthorized, "invalid_client")

	admin := s.ClientToken(t, rig.Admin)
	withPassword := func(bytes int) rig.Reply {
		user := `{"userName": "long", "emails": [{"value": "long@t.test"}], "password": "` + strings.Repeat("é", bytes/2) + strings.Repeat("a", bytes%2) + `"}`
		return s.Do(t, rig.Request{Path: "/Users", Bearer: admin, JSON: user})
	}
	if refusal := withPassword(4097).WantError(t, http.StatusBadRequest, "invalid_password"); !strings.Contains(refusal.Description, "4096 bytes") {
		t.Errorf("a password past the limit: %s", refusal.Description)
	}
	withPassword(4096).Want(t, http.StatusCreated)
	for _, list := range []string{"/Users", "/scim/v2/Users"} {
		s.Do(t, rig.Request{Path: list + "?attributes=" + strings.Repeat("id,", 100), Bearer: admin}).Want(t, http.StatusOK)
		s.Do(t, rig.Request{Path: list + "?attributes=" + strings.Repeat("id,", 101), Bearer: admin}).Want(t, http.StatusBadRequest)
	}
}

func TestABodyThatNeverComesIsNotWaitedFor(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, "limits.requestTimeout: 1s")
	request := "POST /oauth/token HTTP/1.1\r\nHost: " + s.Addr + "\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: 100\r\n\r\ngrant"
	// On a busy machine the deadline's own answer may come first.
	if got := sendRaw(t, s.Addr, request); got != http.StatusRequestTimeout && got != http.StatusServiceUnavailable {
		t.Errorf("status %d", got)
	}
}
