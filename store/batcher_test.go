package store_test

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/oauth"
)

func TestParallelLoginsAreAllWrittenAndFailAlone(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		at := time.Now().Truncate(time.Millisecond)
		must(t, f.Record(f.ctx, identity.Event{ID: "7", At: at}))
		users := make([]identity.User, 40)
		for i := range users {
			users[i] = f.newUser(t, "ldap", fmt.Sprint("u", i))
		}
		var group sync.WaitGroup
		for i, user := range users {
			group.Go(func() {
				// The seventh event's ID is taken.
				err := f.RecordLogin(f.ctx, user.ID, identity.Event{ID: fmt.Sprint(i), At: at})
				stored, readErr := f.User(f.ctx, user.ID)
				if readErr != nil || (i == 7) != errors.Is(err, identity.ErrExists) || (i == 7) == stored.LastLogin.Equal(at) {
					t.Errorf("login %d gave %v, and left %v, %v", i, err, stored.LastLogin, readErr)
				}
			})
		}
		group.Wait()
		if page, err := f.ListEvents(f.ctx, identity.Query{Limit: 1}); err != nil || page.Total != len(users) {
			t.Errorf("%d events, %v", page.Total, err)
		}
	})
}

func TestParallelReadsGetTheirOwnAnswersAndFailAlone(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		elsewhere := f.newZone(t, "other")
		users := make([]identity.User, 40)
		for i := range users {
			users[i] = f.newUser(t, "ldap", fmt.Sprint("u", i))
		}
		var group sync.WaitGroup
		for _, user := range users {
			group.Go(func() {
				if got, _, err := f.UserWithGroups(f.ctx, user.ID); err != nil || got.Name != user.Name {
					t.Errorf("%s was read as %q, %v", user.Name, got.Name, err)
				}
			})
			for ctx, id := range map[context.Context]string{elsewhere: user.ID, f.ctx: "PostgreSQL refuses \x00"} {
				group.Go(func() {
					if got, _, err := f.UserWithGroups(ctx, id); !errors.Is(err, identity.ErrNotFound) {
						t.Errorf("%q was read as %q, %v", id, got.Name, err)
					}
				})
			}
		}
		group.Wait()
	})
}

// blocked makes a call while another session holds locks on PostgreSQL. Once
// the call waits for one, it runs meanwhile, and then lets the call finish.
func blocked(t *testing.T, f fixture, locking string, call func() error, meanwhile func(ctx context.Context) error) {
	t.Helper()
	ctx, cancel := context.WithTimeout(f.ctx, 8*time.Second)
	defer cancel()
	other, err := pgx.Connect(ctx, f.options.PostgresURL)
	must(t, err)
	defer func() { _ = other.Close(ctx) }()
	must(t, errorOf(other.Exec(ctx, "BEGIN; "+locking)))
	var group errgroup.Group
	group.Go(call)
	const countWaiting = "SELECT count(*) FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))"
	for waiting := 0; waiting == 0; time.Sleep(5 * time.Millisecond) {
		must(t, other.QueryRow(ctx, countWaiting).Scan(&waiting))
	}
	must(t, meanwhile(ctx))
	must(t, errorOf(other.Exec(ctx, "COMMIT")))
	must(t, group.Wait())
}

func TestALockHoldsUpOnlyThoseWhoNeedIt(t *testing.T) {
	t.Parallel()
	f := newFixture(t, onPostgres(t))
	kim, at := f.newUser(t, "ldap", "kim"), time.UnixMilli(5)
	must(t, f.CreateTokens(f.ctx, []oauth.Token{{ID: "kim's"}, {ID: "lee's"}}))

	blocked(t, f, "UPDATE users SET version = 9 WHERE name = 'kim'; UPDATE tokens SET issued = 1 WHERE id = 'kim''s'", func() error {
		return f.RotateToken(f.ctx, "kim's", []oauth.Token{{ID: "kim's next"}}, false)
	}, func(ctx context.Context) error {
		return errors.Join(f.RecordLogin(ctx, kim.ID, identity.Event{ID: "1", At: at}), f.RotateToken(ctx, "lee's", []oauth.Token{{ID: "lee's next"}}, false))
	})
	must(t, errorOf(f.Token(f.ctx, "kim's next")))

	blocked(t, f, "LOCK TABLE revocations", func() error {
		return errorOf(f.AnyRevoked(f.ctx, "x"))
	}, func(ctx context.Context) error {
		return errorOf(f.Token(ctx, "lee's next"))
	})
}
