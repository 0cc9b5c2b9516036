package store_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/postern-auth/postern/identity"
)

func TestAUserComesBackWhole(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		user := identity.User{
			ID: "id", Origin: "ldap", Name: "Zoë", Email: "z@example.test", GivenName: "Zoë", FamilyName: "O'Å", Phone: "1", ExternalID: "cn=z",
			Active: true, Verified: true, LoginMethod: "ldap", AccountOrigin: "ldap", Account: identity.AccountRef{ID: "a", Name: "zoe", ExternalID: "cn=z"},
			Roles: []string{"r"}, Attributes: identity.Attributes{"k": {"a\x00b", "2"}}, Claims: identity.Claims{"n": []byte("1")},
			PasswordHash: "h", PasswordChanged: time.UnixMilli(5), PasswordChangeRequired: true, Stamp: "s",
		}
		must(t, f.CreateUser(f.ctx, &user))
		byName, err := f.UserByName(f.ctx, "ldap", "ZOË")
		must(t, err)
		byAccount, err := f.UserByAccount(f.ctx, "ldap", "ldap", "a")
		must(t, err)
		if diff := cmp.Diff([]identity.User{user, user}, []identity.User{byName, byAccount}); diff != "" {
			t.Error(diff)
		}
	})
}

func TestWhichNamesCollide(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		f.newUser(t, "uaa", "kim")
		f.newUser(t, "ldap", "lee")
		for i, c := range []struct {
			origin, name, email string
			want                error
		}{
			{"uaa", "KIM", "other@example.test", identity.ErrExists},
			{"uaa", "other", "Kim@Example.test", identity.ErrExists},
			{"uaa", "kim@example.test", "other@example.test", identity.ErrExists},
			{"uaa", "other", "kim", identity.ErrExists},
			{"ldap", "ＬＥＥ", "", identity.ErrExists},
			{"ldap", "kim", "kim@example.test", nil},
			{"ldap", "other", "lee@example.test", nil},
			{"uaa", "lee@example.test", "lee@example.test", nil},
		} {
			user := identity.User{ID: fmt.Sprint(i), Origin: c.origin, Name: c.name, Email: c.email}
			if err := f.CreateUser(f.ctx, &user); !errors.Is(err, c.want) {
				t.Errorf("%+v: got %v", c, err)
			}
			if found := errorOf(f.User(f.ctx, user.ID)) == nil; found != (c.want == nil) {
				t.Errorf("%+v: stored is %v", c, found)
			}
		}
	})
}

func TestAnUpdateNeedsTheCurrentVersionAndKeepsLoginTimes(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		first := f.newUser(t, "uaa", "kim")
		second := first
		for _, at := range []int64{1000, 2000} {
			must(t, f.RecordLogin(f.ctx, first.ID, identity.Event{ID: fmt.Sprint(at), At: time.UnixMilli(at)}))
		}
		first.Name, first.Active = "kit", false
		must(t, f.UpdateUser(f.ctx, &first))
		if err := f.UpdateUser(f.ctx, &second); !errors.Is(err, identity.ErrStale) {
			t.Errorf("a stale update gave %v", err)
		}
		stored, err := f.LocalUser(f.ctx, "KIT")
		must(t, err)
		if stored.Active || stored.Version != 1 || stored.LastLogin.UnixMilli() != 2000 || stored.PreviousLogin.UnixMilli() != 1000 {
			t.Errorf("stored %+v", stored)
		}
		if err := errorOf(f.LocalUser(f.ctx, "kim")); !errors.Is(err, identity.ErrNotFound) {
			t.Errorf("the old name gave %v", err)
		}
	})
}

func TestHeldGroupsFollowNestingThroughACycle(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		user := f.newUser(t, "ldap", "kim")
		a, b, c := f.newGroup(t, "a"), f.newGroup(t, "b"), f.newGroup(t, "c")
		f.newGroup(t, "unrelated")
		memberships := []identity.Membership{
			{GroupID: a.ID, MemberID: user.ID, Type: identity.UserMember, Origin: "ldap"},
			{GroupID: a.ID, MemberID: user.ID, Type: identity.UserMember, Origin: "uaa"},
			{GroupID: b.ID, MemberID: a.ID, Type: identity.GroupMember, Origin: "uaa"},
			{GroupID: c.ID, MemberID: b.ID, Type: identity.GroupMember, Origin: "uaa"},
			{GroupID: b.ID, MemberID: c.ID, Type: identity.GroupMember, Origin: "uaa"},
		}
		for _, want := range []int{5, 0} {
			if added, err := f.AddMemberships(f.ctx, memberships); err != nil || added != want {
				t.Fatalf("added %d, %v; want %d", added, err, want)
			}
		}
		must(t, f.MoveUser(f.ctx, user.ID, "ldap", nil, []string{a.ID}))
		held, err := f.HeldGroups(f.ctx, user.ID)
		must(t, err)
		var got []string
		for _, group := range held {
			got = append(got, group.Name+"/"+group.Origin)
		}
		if slices.Sort(got); !slices.Equal(got, []string{"a/uaa", "b/", "c/"}) {
			t.Errorf("held %v", got)
		}
	})
}

func TestNamesAreBoundNotSpliced(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		names := []string{`a"b`, `a\b`, "a,b", "{a}", "null", "a'); --", "?", "@zone", "%"}
		for _, name := range names {
			f.newGroup(t, name)
		}
		for _, name := range names {
			if groups, err := f.GroupsByName(f.ctx, []string{name, "missing\x00\xff"}); err != nil || len(groups) != 1 || groups[0].Name != name {
				t.Errorf("%q gave %v, %v", name, groups, err)
			}
		}
		if err := errorOf(f.User(f.ctx, "a\x00\xff")); !errors.Is(err, identity.ErrNotFound) {
			t.Errorf("an ID that cannot be stored gave %v", err)
		}
	})
}

func TestAFailedTransactionLeavesNothing(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		failure := errors.New("second thoughts")
		err := f.Atomically(f.ctx, func(ctx context.Context) error {
			must(t, f.CreateUser(ctx, &identity.User{ID: "id", Origin: "uaa", Name: "kim"}))
			must(t, errorOf(f.LocalUser(ctx, "kim")))
			return failure
		})
		if !errors.Is(err, failure) || !errors.Is(errorOf(f.LocalUser(f.ctx, "kim")), identity.ErrNotFound) {
			t.Errorf("the transaction gave %v, and its user must be gone", err)
		}
	})
}

func TestDeletingAProviderAdvancesTheGroupsThatLoseMembers(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		provider, shadow, local := identity.Provider{ID: "p", Origin: "ldap"}, f.newUser(t, "ldap", "kim"), f.newUser(t, "uaa", "lee")
		mapped, granted, other := f.newGroup(t, "mapped"), f.newGroup(t, "granted"), f.newGroup(t, "other")
		must(t, errors.Join(
			f.CreateProvider(f.ctx, &provider),
			f.MoveUser(f.ctx, local.ID, "ldap", []string{mapped.ID}, nil),
			f.MoveUser(f.ctx, shadow.ID, "uaa", []string{granted.ID}, nil),
			f.MoveUser(f.ctx, local.ID, "uaa", []string{other.ID}, nil),
			errorOf(f.DeleteProvider(f.ctx, provider)),
		))
		for group, want := range map[identity.Group]int{mapped: 2, granted: 2, other: 1} {
			if stored, err := f.Group(f.ctx, group.ID); err != nil || stored.Version != want {
				t.Errorf("%s is at version %d, want %d: %v", group.Name, stored.Version, want, err)
			}
		}
	})
}

func TestATransactionSeesOthersCommitsWhateverTheServersDefault(t *testing.T) {
	t.Parallel()
	options := onPostgres(t)
	options.PostgresURL += "&default_transaction_isolation=serializable"
	f := newFixture(t, options)
	must(t, f.Atomically(f.ctx, func(ctx context.Context) error {
		must(t, f.Lock(ctx, "kim"))
		return errorOf(f.User(ctx, f.newUser(t, "uaa", "kim").ID))
	}))
}
