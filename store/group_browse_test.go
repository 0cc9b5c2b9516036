package store_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/postern-auth/postern/identity"
)

func userNames(users []identity.User) string {
	names := make([]string, len(users))
	for i, user := range users {
		names[i] = user.Name
	}
	return strings.Join(names, " ")
}

// fillBySize gives each group as many members as its key says.
func fillBySize(t *testing.T, f fixture, groups map[int]identity.Group) {
	t.Helper()
	var (
		users       []identity.User
		memberships []identity.Membership
	)
	for n := range 2001 {
		id := fmt.Sprint(9999 - n)
		users = append(users, identity.User{ID: id, Origin: "ldap", Name: fmt.Sprintf("u%04d", n)})
		for size, group := range groups {
			if n > 0 && n <= size {
				memberships = append(memberships, identity.Membership{GroupID: group.ID, MemberID: id, Origin: "ldap"})
			}
			if n == 2 {
				memberships = append(memberships, identity.Membership{GroupID: group.ID, MemberID: id, Origin: identity.LocalOrigin})
			}
		}
	}
	must(t, f.ImportUsers(f.ctx, users))
	must(t, f.InsertMembers(f.ctx, memberships))
}

// Small and large groups are read by different statements, which must agree.
func searchFor(text string) identity.Filter {
	if text == "" {
		return nil
	}
	return identity.Or{
		identity.Comparison{Field: "userName", Operator: identity.Contains, Value: text},
		identity.Comparison{Field: "email", Operator: identity.Contains, Value: text},
	}
}

func TestUsersInGroup(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		groups := map[int]identity.Group{20: f.newGroup(t, "small"), 2000: f.newGroup(t, "large")}
		fillBySize(t, f, groups)
		elsewhere := f.newZone(t, "elsewhere")
		for size, group := range groups {
			for text, want := range map[string]string{"": fmt.Sprint("u0002 u0003 of ", size), "U000": "u0002 u0003 of 9", "%": " of 0"} {
				page, err := f.UsersInGroup(f.ctx, group.ID, searchFor(text), 1, 2)
				must(t, err)
				if got := fmt.Sprint(userNames(page.Items), " of ", page.Total); got != want {
					t.Errorf("%s, %q: %s, want %s", group.Name, text, got, want)
				}
			}
			if page, err := f.UsersInGroup(elsewhere, group.ID, nil, 0, 2); err != nil || page.Total+len(page.Items) > 0 {
				t.Errorf("another zone sees %+v, %v", page, err)
			}
		}
	})
}

func TestGroupsAroundEndsInACycle(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		a, b, c := f.newGroup(t, "a"), f.newGroup(t, "b"), f.newGroup(t, "c")
		for _, pair := range [][2]identity.Group{{a, b}, {b, c}, {c, a}} {
			must(t, f.InsertMembers(f.ctx, []identity.Membership{{MemberID: pair[0].ID, GroupID: pair[1].ID, Type: identity.GroupMember, Origin: "uaa"}}))
		}
		if around, err := f.GroupsAround(f.ctx, a.ID); err != nil || len(around) != 2 || around[0].ID != b.ID || around[1].ID != c.ID {
			t.Errorf("around a: %+v, %v", around, err)
		}
		if inside, err := f.GroupsInside(f.ctx, a.ID); err != nil || len(inside) != 1 || inside[0].ID != c.ID {
			t.Errorf("inside a: %+v, %v", inside, err)
		}
	})
}

func TestUsersOfAccounts(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		for name, id := range map[string]string{"renamed": "1", "predecessor": "2"} {
			user := f.newUser(t, "ldap", name)
			user.AccountOrigin, user.Account.ID = "ldap", id
			must(t, f.UpdateUser(f.ctx, &user))
		}
		f.newUser(t, "ldap", "Precreated")
		f.newUser(t, identity.LocalOrigin, "namesake")
		users, err := f.UsersOfAccounts(f.ctx, "ldap", []identity.AccountRef{
			{ID: "1", Name: "new-name"}, {ID: "3", Name: "predecessor"}, {ID: "4", Name: "PRECREATED"}, {ID: "5", Name: "namesake"},
		})
		must(t, err)
		if got := userNames(users); got != "Precreated renamed" {
			t.Errorf("the accounts' users are %q", got)
		}
	})
}
