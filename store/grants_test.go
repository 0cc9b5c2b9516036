package store_test

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/oauth"
)

func TestCodesAndTicketsAreUsedOnce(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		later := time.Now().Add(time.Hour)
		must(t, f.CreateCode(f.ctx, oauth.Code{Digest: "d", Expires: later}))
		must(t, f.CreateTicket(f.ctx, identity.Ticket{Digest: "d", Purpose: "p", Expires: later}))
		for name, use := range map[string]func() error{
			"code":   func() error { return f.UseCode(f.ctx, "d", later) },
			"ticket": func() error { return errorOf(f.TakeTicket(f.ctx, "p", "d")) },
		} {
			var (
				winners atomic.Int32
				group   sync.WaitGroup
			)
			for range 20 {
				group.Go(func() {
					if err := use(); err == nil {
						winners.Add(1)
					} else if !errors.Is(err, identity.ErrNotFound) {
						t.Error(err)
					}
				})
			}
			if group.Wait(); winners.Load() != 1 {
				t.Errorf("the %s was used %d times", name, winners.Load())
			}
		}
	})
}

func TestAHoldersNewTicketCancelsTheirOldOne(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		for digest, holder := range map[string]string{"anonymous 1": "", "anonymous 2": "", "old": "kim"} {
			must(t, f.CreateTicket(f.ctx, identity.Ticket{Digest: digest, Purpose: "p", Holder: holder, Expires: time.Now().Add(time.Hour)}))
		}
		must(t, f.CreateTicket(f.ctx, identity.Ticket{Digest: "new", Purpose: "p", Holder: "kim", Expires: time.Now().Add(time.Hour)}))
		for digest, want := range map[string]error{"anonymous 1": nil, "anonymous 2": nil, "new": nil, "old": identity.ErrNotFound} {
			if err := errorOf(f.Ticket(f.ctx, "p", digest)); !errors.Is(err, want) {
				t.Errorf("%s: got %v, want %v", digest, err, want)
			}
		}
	})
}

func TestRevokingAGrantEndsJustItsTokens(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		kept := oauth.Token{ID: "c", Refresh: true, Opaque: true, Issued: time.UnixMilli(1), Expires: time.UnixMilli(2), Grant: oauth.Grant{ID: "other", Scopes: []string{"s"}}}
		must(t, f.CreateTokens(f.ctx, []oauth.Token{{ID: "a", Grant: oauth.Grant{ID: "g"}}, {ID: "b", Grant: oauth.Grant{ID: "g"}}, kept}))
		must(t, f.Revoke(f.ctx, "g", time.Now().Add(time.Hour)))
		first, second, access := kept, kept, oauth.Token{ID: "access", Grant: kept.Grant}
		first.ID, first.Issued = "d", time.UnixMilli(3)
		second.ID, second.Issued, second.Opaque = "e", time.UnixMilli(4), false
		must(t, f.RotateToken(f.ctx, "c", []oauth.Token{access, first}, false))
		rotated, err := f.Token(f.ctx, "c")
		if kept.Rotated = rotated.Rotated; err != nil || time.Since(kept.Rotated) > time.Minute {
			t.Fatalf("rotated at %v, %v", kept.Rotated, err)
		}
		time.Sleep(2 * time.Millisecond)
		must(t, f.Atomically(f.ctx, func(ctx context.Context) error { return f.RotateToken(ctx, "c", []oauth.Token{second}, false) }))
		if err := f.RotateToken(f.ctx, "c", []oauth.Token{{ID: "f"}}, true); !errors.Is(err, identity.ErrNotFound) {
			t.Errorf("a second rotation, where only one is allowed, gave %v", err)
		}
		for _, want := range []oauth.Token{kept, first, second, access} {
			got, err := f.Token(f.ctx, want.ID)
			if diff := cmp.Diff(want, got); err != nil || diff != "" {
				t.Error(err, diff)
			}
		}
		if err := f.RotateToken(f.ctx, "a", []oauth.Token{{ID: "f"}, {ID: "g"}}, false); !errors.Is(err, identity.ErrNotFound) {
			t.Errorf("rotating a revoked token gave %v", err)
		}
		for _, id := range []string{"f", "g"} {
			if _, err := f.Token(f.ctx, id); !errors.Is(err, identity.ErrNotFound) {
				t.Errorf("looking for a successor of the revoked token gave %v", err)
			}
		}
		for id, want := range map[string]bool{"g": true, "other": false} {
			if revoked, err := f.AnyRevoked(f.ctx, "x", id); err != nil || revoked != want {
				t.Errorf("%s: revoked is %v, %v", id, revoked, err)
			}
		}
	})
}

func TestAChangedClientIsSeenAtOnce(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		client := oauth.Client{ID: "app", SecretHashes: []string{"old"}, AllowedOrigins: []string{}, AccessLifetime: time.Minute}
		must(t, f.CreateClient(f.ctx, &client))
		must(t, errorOf(f.Client(f.ctx, "app")))
		client.SecretHashes = []string{"new"}
		must(t, f.UpdateClient(f.ctx, &client))
		got, err := f.Client(f.ctx, "app")
		if diff := cmp.Diff(client, got); err != nil || diff != "" {
			t.Error(err, diff)
		}
		must(t, f.DeleteClient(f.ctx, "app"))
		if err := errorOf(f.Client(f.ctx, "app")); !errors.Is(err, identity.ErrNotFound) {
			t.Errorf("a deleted client gave %v", err)
		}
	})
}

func TestPurgeTakesOnlyWhatHasExpired(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		past, future := time.Now().Add(-2*time.Hour), time.Now().Add(time.Hour)
		// More than one batch.
		tokens := []oauth.Token{{ID: "live", Expires: future}}
		for i := range 1200 {
			tokens = append(tokens, oauth.Token{ID: fmt.Sprint(i), Expires: past})
		}
		must(t, f.CreateTokens(f.ctx, tokens))
		must(t, f.CreateSession(f.ctx, identity.Session{Digest: "old", Expires: past}))
		must(t, f.Record(f.ctx, identity.Event{ID: "new", At: time.Now()}))
		must(t, f.Record(f.ctx, identity.Event{ID: "old", At: past}))
		must(t, f.Record(f.newZone(t, "other"), identity.Event{ID: "old", At: past}))
		if err := errorOf(f.Session(f.ctx, "old")); !errors.Is(err, identity.ErrNotFound) {
			t.Errorf("an expired session gave %v", err)
		}
		for _, c := range []struct {
			retention time.Duration
			want      int
		}{{0, 1201}, {time.Hour, 2}, {time.Hour, 0}} {
			if deleted, err := f.Purge(f.ctx, c.retention); err != nil || deleted != c.want {
				t.Errorf("retention %v: deleted %d, %v; want %d", c.retention, deleted, err, c.want)
			}
		}
		must(t, errorOf(f.Token(f.ctx, "live")))
	})
}
