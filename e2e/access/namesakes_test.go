package access_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
)

func TestALoginClearsNoGuessesAtANamesake(t *testing.T) {
	t.Parallel()
	directory := ldaptest.SharedOpenLDAP(t)
	guests := directory.AddOU(t, "guests", ldaptest.Suffix)
	s := rig.Start(t, "authentication.policy.lockoutAfterFailures: 2",
		fmt.Sprintf("ldap.base: {url: %q, userDnPattern: 'uid={0},%s;uid={0},%s'}", directory.URL, ldaptest.People, guests))
	addGuest := func(name string) ldaptest.Person {
		return directory.AddPerson(t, ldaptest.Person{Name: name, DN: "uid=" + name + "," + guests, Password: password})
	}
	// Each of the two wrong passwords would lock the name but for the login between them.
	logsInAfterGuesses := func(person ldaptest.Person) bool {
		s.Password(t, person.Name, "first guess")
		s.Password(t, person.Name, person.Password).Tokens(t)
		s.Password(t, person.Name, "second guess")
		return s.Password(t, person.Name, person.Password).Status == http.StatusOK
	}

	if !logsInAfterGuesses(addGuest("alone")) {
		t.Error("a login did not clear the count of someone without a namesake")
	}
	directory.AddPerson(t, ldaptest.Person{Name: "kim"})
	if logsInAfterGuesses(addGuest("kim")) {
		t.Error("a guest's login cleared the guesses at their namesake's password")
	}
}
