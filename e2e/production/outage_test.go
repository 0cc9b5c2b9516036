package production_test

import (
	"context"
	"net/http"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
	"github.com/postern-auth/postern/internal/testenv/pgtest"
)

// A connection is dropped at each statement of each kind of request in turn, which finds
// the places that take a failed read for a missing row.
func TestADatabaseFaultAtAnyPointIsA503(t *testing.T) {
	t.Parallel()
	directory := ldaptest.SharedOpenLDAP(t)
	person := directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("u")})
	database, link := throughFaultyLink(t, pgtest.Shared(t).NewDatabase(t))
	s := rig.StartWith(t, rig.Options{Database: database, Config: []string{rig.LDAP(directory)}})
	admin, tokens := s.ClientToken(t, rig.Admin), s.Password(t, person.Name, person.Password).Tokens(t)
	visitor := s.NewVisitor(t).Authorize(t).SignIn(t, person.Name, person.Password)
	fixed := func(request rig.Request) func() rig.Request { return func() rig.Request { return request } }
	query := rig.Form("response_type", "code", "client_id", rig.App.ID, "redirect_uri", rig.Callback).Encode()

	for name, kind := range map[string]struct {
		request func() rig.Request
		// right is in the Location or the body of the right answer.
		right string
	}{
		"login":         {fixed(passwordGrant(person.Name, person.Password)), "access_token"},
		"refresh":       {fixed(grant(rig.App, "refresh_token", "refresh_token", tokens.Refresh)), "access_token"},
		"introspection": {fixed(introspection(tokens.Access)), `"active":true`},
		"check_token":   {fixed(rig.Request{Path: "/check_token", Bearer: admin, Form: rig.Form("token", tokens.Access)}), person.Name},
		"userinfo":      {fixed(rig.Request{Path: "/userinfo", Bearer: tokens.Access}), person.Name},
		"admin read":    {fixed(rig.Request{Path: "/oauth/clients/app", Bearer: admin}), "Test app"},
		"authorization": {fixed(rig.Request{Path: "/oauth/authorize?" + query}), "code="},
		"home page":     {fixed(rig.Request{Path: "/"}), "/logout"},
		"code": {func() rig.Request {
			return grant(rig.App, "authorization_code", "code", visitor.Authorize(t).Answer(t).Get("code"), "redirect_uri", rig.Callback)
		}, "access_token"},
	} {
		for messages := int64(1); ; messages++ {
			request := kind.request()
			link.cutAt(messages)
			reply := visitor.Do(t, request)
			wasCut := link.uncut()
			answer := reply.Header.Get("Location") + reply.Body
			// RFC 6749 §4.1.2.1 spells a 503 this way in a redirect.
			unavailable := reply.Status == http.StatusServiceUnavailable || strings.Contains(answer, "error=temporarily_unavailable")
			if right := strings.Contains(answer, kind.right); !right && (!wasCut || !unavailable) {
				t.Fatalf("%s, cut at message %d: %d %s", name, messages, reply.Status, answer)
			}
			if !wasCut {
				break
			}
			// This opens a connection and prepares the statements, so that the next cut comes one later.
			visitor.Do(t, kind.request())
		}
	}
}

func TestASilentDatabaseHoldsNoRequestPastItsDeadline(t *testing.T) {
	t.Parallel()
	const timeout = 4 * time.Second
	database, link := throughFaultyLink(t, pgtest.Shared(t).NewDatabase(t))
	s := prepare(t, rig.Options{Database: database, Config: []string{kim, "limits.requestTimeout: " + timeout.String()}}).start(t)
	var tokens rig.Tokens
	eventually(t, "kim logs in", func() bool {
		tokens = rig.Decode[rig.Tokens](t, s.Password(t, "kim", kimPassword))
		return tokens.Access != ""
	})

	link.swallow()
	requests := []rig.Request{
		passwordGrant("kim", kimPassword), passwordGrant("kim", "wrong"), grant(rig.App, "refresh_token", "refresh_token", tokens.Refresh),
		introspection(tokens.Access), revocation(tokens.Access), {Path: "/userinfo", Bearer: tokens.Access}, {Path: "/readyz"},
	}
	inParallel(len(requests), func(n int) {
		// Past this, the server itself would drop the connection.
		ctx, cancel := context.WithTimeout(t.Context(), timeout+4*time.Second)
		defer cancel()
		if reply, err := s.Try(ctx, requests[n]); err != nil || reply.Status != http.StatusServiceUnavailable {
			t.Errorf("%s: %d %s %v", requests[n].Path, reply.Status, reply.Body, err)
		}
	})
	if live := status(t, s.Endpoint, "/livez"); live != http.StatusOK {
		t.Errorf("/livez gives %d", live)
	}
	scrape(t, s.metrics).sum(t, "postern_database_connections")

	link.mend()
	eventually(t, "it is ready again", func() bool { return status(t, s.Endpoint, "/readyz") == http.StatusOK })
	eventually(t, "kim logs in again", func() bool { return s.Password(t, "kim", kimPassword).Status == http.StatusOK })
}

func TestAnIdleConnectionThatWasDroppedIsReplaced(t *testing.T) {
	t.Parallel()
	database, link := throughFaultyLink(t, pgtest.Shared(t).NewDatabase(t))
	s := rig.StartWith(t, rig.Options{Database: database, Config: []string{"limits.requestTimeout: 30s"}})
	link.swallow()
	link.mend()
	time.Sleep(1100 * time.Millisecond) // Only a connection that has idled for a second is checked.
	s.ClientToken(t, rig.Admin)
}

func TestWritesResumeWhenAStandbyIsLeft(t *testing.T) {
	t.Parallel()
	database := pgtest.Shared(t).NewDatabase(t)
	s, db := rig.StartWith(t, rig.Options{Database: database, Config: []string{kim}}), connect(t, database)
	exec := func(statement string) {
		_, err := db.Exec(t.Context(), statement)
		testenv.Require(t, err)
	}
	// The setting holds for new sessions, for as long as they last, as a standby's state does.
	exec("ALTER DATABASE " + db.Config().Database + " SET default_transaction_read_only = on")
	exec("SELECT pg_terminate_backend(pid, 30000) FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'postern'")
	eventually(t, "it has a new connection", func() bool { return status(t, s.Endpoint, "/readyz") == http.StatusOK })
	exec("ALTER DATABASE " + db.Config().Database + " RESET default_transaction_read_only")

	s.Password(t, "kim", kimPassword).WantError(t, http.StatusServiceUnavailable, "temporarily_unavailable")
	s.Password(t, "kim", kimPassword).Tokens(t)
}

func TestSIGTERMDrains(t *testing.T) {
	t.Parallel()
	database := pgtest.Shared(t).NewDatabase(t)
	s := prepare(t, rig.Options{Database: database, Config: []string{kim}}, "--drain-delay", "3s").start(t)
	s.Do(t, rig.Request{Path: "/readyz"}).Want(t, http.StatusOK)
	awaitLogin, release := holdAudit(t, database)
	inFlight := make(chan rig.Reply, 1)
	go func() { inFlight <- s.Password(t, "kim", kimPassword) }()
	awaitLogin()

	testenv.Require(t, s.Signal(syscall.SIGTERM))
	eventually(t, "readiness fails", func() bool { return status(t, s.Endpoint, "/readyz") == http.StatusServiceUnavailable })
	s.Do(t, rig.Request{Path: "/token_keys"}).Want(t, http.StatusOK)
	eventually(t, "the listener closes", func() bool { return status(t, s.Endpoint, "/livez") == 0 })

	release()
	(<-inFlight).Tokens(t)
	testenv.Require(t, s.Wait(t.Context()))
}
