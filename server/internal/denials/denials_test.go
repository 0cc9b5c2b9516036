package denials

import (
	"context"
	"net/http"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/web"
)

type trail struct {
	identity.Journal
	events []string
}

func (t *trail) Record(_ context.Context, event identity.Event) error {
	t.events = append(t.events, string(event.After))
	return nil
}

func TestNoCallerCanFloodTheTrail(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const plain = `{"error":"denied"}`
		journal := &trail{}
		recorder := New(journal)
		fail := func(actor identity.Actor, status, times int, want ...string) {
			t.Helper()
			journal.events = nil
			for range times {
				testenv.Require(t, recorder.Note(identity.WithActor(t.Context(), actor), web.Route{}, web.Errorf(status, "denied", "")))
			}
			if !slices.Equal(journal.events, want) {
				t.Errorf("%d times %d to %+v recorded %v, want %v", times, status, actor, journal.events, want)
			}
		}
		kim := identity.Actor{ZoneID: "uaa", ClientID: "app", UserID: "kim"}
		fail(identity.Actor{}, http.StatusForbidden, 1)
		fail(kim, http.StatusNotFound, 1)
		fail(kim, http.StatusForbidden, burst+90, slices.Repeat([]string{plain}, burst)...)
		fail(identity.Actor{ZoneID: "uaa", ClientID: "other", UserID: "kim"}, http.StatusForbidden, 1)
		fail(identity.Actor{ZoneID: "uaa", ClientID: "app"}, http.StatusForbidden, 1, plain)
		fail(identity.Actor{ZoneID: "acme", ClientID: "app", UserID: "kim"}, http.StatusForbidden, 1, plain)
		fail(identity.Actor{ZoneID: "uaa", UserID: "lee"}, http.StatusForbidden, 1, plain)
		time.Sleep(2 * interval)
		fail(kim, http.StatusForbidden, 5, `{"error":"denied","unrecorded":91}`, plain)
	})
}
