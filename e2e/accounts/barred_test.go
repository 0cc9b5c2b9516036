package accounts_test

import (
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
)

func TestADeactivatedUserCannotChangeTheirDirectoryPassword(t *testing.T) {
	t.Parallel()
	directory := ldaptest.SharedOpenLDAP(t)
	person := directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("u")})
	s := rig.Start(t, rig.LDAP(directory))
	form := s.NewVisitor(t).Open(t, "/change_password").SignIn(t, person.Name, person.Password)
	db := openDatabase(t, s)
	// The second is a user who was imported, and has never logged in.
	for _, state := range []string{"active = false", "account_id = NULL"} {
		db.change(t, "UPDATE users SET "+state)
		form.Submit(t, "current_password", person.Password, "new_password", "Second-pass-2", "confirm_password", "Second-pass-2").WantText(t, "not your current password")
	}
	db.change(t, "UPDATE users SET active = true")
	s.Password(t, person.Name, person.Password).Tokens(t)
}
