package store_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/postern-auth/postern/identity"
)

func TestDeepPagesOfUsersAreExact(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		// Many share a time, so that a page can begin among them.
		users, ids := make([]identity.User, 2100), make([]string, 2100)
		for i := range users {
			ids[i] = fmt.Sprintf("%04d", i)
			users[i] = identity.User{ID: ids[i], Origin: "ldap", Name: ids[i], Meta: identity.Meta{Created: time.UnixMilli(int64(1 + i/7))}}
		}
		must(t, f.ImportUsers(f.ctx, users))
		check := func() {
			t.Helper()
			for _, offset := range []int{1995, 2000, 2001, 2095, 4000} {
				page, err := f.ListUsers(f.ctx, identity.Query{Offset: offset, Limit: 10})
				var got []string
				for _, user := range page.Items {
					got = append(got, user.ID)
				}
				if want := ids[min(offset, len(ids)):min(offset+10, len(ids))]; err != nil || !slices.Equal(got, want) || page.Total != len(ids) {
					t.Errorf("at %d: %v of %d, %v; want %v of %d", offset, got, page.Total, err, want, len(ids))
				}
			}
		}
		check()
		must(t, f.DeleteUser(f.ctx, users[0]))
		ids = ids[1:]
		check()
	})
}
