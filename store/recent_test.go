package store_test

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/oauth"
)

// checkable is a store with all that a token check reads.
func checkable(t *testing.T, f fixture) (user identity.User, group identity.Group) {
	t.Helper()
	later := time.Now().Add(time.Hour)
	user, group = f.newUser(t, "uaa", "kim"), f.newGroup(t, "ops")
	must(t, errors.Join(
		errorOf(f.AddMemberships(f.ctx, []identity.Membership{{GroupID: group.ID, MemberID: user.ID, Type: identity.UserMember, Origin: "uaa"}})),
		f.CreateClient(f.ctx, &oauth.Client{ID: "app"}),
		f.CreateTokens(f.ctx, []oauth.Token{{ID: "t", Expires: later}}),
	))
	return user, group
}

func TestAChangeEndsWhatChecksRememberAtOnce(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		user, group := checkable(t, f)
		later := time.Now().Add(time.Hour)
		view := func() string {
			ctx := identity.AcceptRecent(f.ctx)
			stored, held, err := f.UserWithGroups(ctx, user.ID)
			approvals, _ := f.Approvals(ctx, user.ID, "app")
			revoked, _ := f.AnyRevoked(ctx, "jwt")
			return fmt.Sprint(stored.Active, stored.LastLogin, held, err, len(approvals), revoked, errorOf(f.Token(ctx, "t")))
		}
		for i, change := range []func(context.Context) error{
			func(ctx context.Context) error {
				return f.RecordLogin(ctx, user.ID, identity.Event{ID: "e", At: later})
			},
			func(ctx context.Context) error { group.Name = "renamed"; return f.UpdateGroup(ctx, &group) },
			func(ctx context.Context) error { return f.MoveUser(ctx, user.ID, "uaa", nil, []string{group.ID}) },
			func(ctx context.Context) error {
				return f.SaveApprovals(ctx, []oauth.Approval{{UserID: user.ID, ClientID: "app", Scope: "s", Expires: later}})
			},
			func(ctx context.Context) error { return f.Revoke(ctx, "jwt", later) },
			func(ctx context.Context) error { return f.Revoke(ctx, "t", later) },
			func(ctx context.Context) error { user.Active = false; return f.UpdateUser(ctx, &user) },
			func(ctx context.Context) error { return f.DeleteUser(ctx, user) },
		} {
			group, _ = f.Group(f.ctx, group.ID)
			before := view()
			must(t, change(f.ctx))
			if view() == before {
				t.Errorf("change %d is not seen: %s", i, before)
			}
		}
	})
}

func TestAnotherInstancesChangeIsSeenWithinTheBound(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		user, _ := checkable(t, f)
		other, checking := openStore(t, f.options), identity.AcceptRecent(f.ctx)
		active := func(ctx context.Context) bool {
			stored, _, err := other.UserWithGroups(ctx, user.ID)
			must(t, err)
			return stored.Active
		}
		active(checking)
		user.Active = false
		must(t, f.UpdateUser(f.ctx, &user))
		if active(f.ctx) {
			t.Error("a read that did not accept the cache was served from it")
		}
		time.Sleep(2 * time.Second)
		if active(checking) {
			t.Error("a check still sees the user as active")
		}
	})
}
