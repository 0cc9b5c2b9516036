package login_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
)

const userGone = "The user can no longer log in"

func TestARenamedAndMovedEntryKeepsItsSubject(t *testing.T) {
	t.Parallel()
	directory := openLDAP(t)
	elsewhere := directory.AddOU(t, ldaptest.Unique("moved"), ldaptest.People)
	person, newName := newPerson(t, directory), ldaptest.Unique("renamed")
	s := rig.Start(t, rig.LDAP(directory))
	before := s.Password(t, person.Name, person.Password)

	directory.Rename(t, person.DN, "uid="+newName, elsewhere)
	// Someone else takes the old name, and logs in before the renamed person does.
	directory.AddPerson(t, ldaptest.Person{Name: person.Name})
	newcomer := idClaims(t, s.Password(t, person.Name, person.Password))
	if newcomer.Subject == idClaims(t, before).Subject || newcomer.UserName != person.Name {
		t.Errorf("the newcomer is %+v", newcomer)
	}
	for _, reply := range []rig.Reply{s.Refresh(t, before.Tokens(t).Refresh), s.Password(t, newName, person.Password)} {
		if after := idClaims(t, reply); after.Subject != idClaims(t, before).Subject || after.UserName != newName {
			t.Errorf("after the rename: %+v", after)
		}
	}
}

func TestANewEntryUnderAnOldNameInheritsNothing(t *testing.T) {
	t.Parallel()
	for name, settings := range map[string]string{
		"with a search account": "ldap.base.searchSubtree: true",
		"without one":           methodConfig("simple-bind") + "\n---\nldap.base: {userDn: '', password: ''}",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			directory := openLDAP(t)
			person := newPerson(t, directory)
			s := rig.Start(t, rig.LDAP(directory), settings, fmt.Sprintf("scim.users: ['%s|||||x.granted|ldap']", person.Name))
			old := s.Password(t, person.Name, person.Password)
			wantScopes(t, old, "x.granted")

			directory.Delete(t, person.DN)
			directory.AddPerson(t, ldaptest.Person{Name: person.Name})
			reply := s.Password(t, person.Name, person.Password)
			wantScopes(t, reply)
			if id := idClaims(t, reply); id.Subject == idClaims(t, old).Subject || id.UserName != person.Name {
				t.Errorf("the new entry is %+v", id)
			}
			wantRefusal(t, s.Refresh(t, old.Tokens(t).Refresh), "The ")
			if s.Active(t, old.Tokens(t).Access) {
				t.Error("the old entry's access token is still valid")
			}
		})
	}
}

func TestTwoLiveEntriesWithOneNameNeverEvictEachOther(t *testing.T) {
	t.Parallel()
	directory := openLDAP(t)
	shared := ldaptest.Attrs{"cn": {ldaptest.Unique("Kim")}}
	first := directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("u"), Attrs: shared})
	second := directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("u"), Attrs: shared})
	s := rig.Start(t, rig.LDAP(directory), "ldap.base.usernameAttribute: cn")

	a, b := idClaims(t, s.Password(t, first.Name, first.Password)), idClaims(t, s.Password(t, second.Name, second.Password))
	if a.UserName != shared["cn"][0] || !strings.HasPrefix(b.UserName, a.UserName+"#") || a.Subject == b.Subject {
		t.Fatalf("first %+v, second %+v", a, b)
	}
	for name, want := range map[string]rig.Claims{first.Name: a, second.Name: b} {
		if got := idClaims(t, s.Password(t, name, first.Password)); got.Subject != want.Subject || got.UserName != want.UserName {
			t.Errorf("at the next login %+v, before %+v", got, want)
		}
	}
}

func TestASharedEmailJoinsNobody(t *testing.T) {
	t.Parallel()
	directory := openLDAP(t)
	mail := ldaptest.Attrs{"mail": {"kim@local.test"}}
	s := rig.Start(t, rig.LDAP(directory), localUser("kim"))
	subjects := map[string]bool{idClaims(t, s.Password(t, "kim", "local-pass")).Subject: true}
	for range 2 {
		person := directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("u"), Attrs: mail})
		subjects[idClaims(t, s.Password(t, person.Name, person.Password)).Subject] = true
	}
	if len(subjects) != 3 {
		t.Errorf("three people have the subjects %v", subjects)
	}
}

func TestWithoutAddShadowUserOnLoginOnlyPrecreatedUsersGetIn(t *testing.T) {
	t.Parallel()
	directory := openLDAP(t)
	known, stranger := newPerson(t, directory), newPerson(t, directory)
	s := rig.Start(t, rig.LDAP(directory), "ldap.addShadowUserOnLogin: false", fmt.Sprintf("scim.users: ['%s||||||ldap']", strings.ToUpper(known.Name)))
	if id := idClaims(t, s.Password(t, known.Name, known.Password)); id.UserName != known.Name {
		t.Errorf("claims %+v", id)
	}
	wantRefusal(t, s.Password(t, stranger.Name, stranger.Password), "The user account must be pre-created")
	wantRefusal(t, s.Password(t, stranger.Name, "wrong"), badCredentials)
}

func TestARefreshAndAReturningBrowserAskTheDirectory(t *testing.T) {
	t.Parallel()
	ldaptest.Each(t, func(t *testing.T, directory *ldaptest.Server) {
		s := rig.StartWith(t, rig.Options{Config: []string{rig.LDAP(directory)}})
		for name, end := range map[string]func(dn string){
			"deleted":  func(dn string) { directory.Delete(t, dn) },
			"disabled": func(dn string) { directory.SetState(t, dn, ldaptest.Disabled) },
		} {
			person := newPerson(t, directory)
			visitor := s.NewVisitor(t).Authorize(t).SignIn(t, person.Name, person.Password)
			refresh := s.Refresh(t, visitor.Redeem(t).Tokens(t).Refresh).Tokens(t).Refresh
			end(person.DN)
			wantRefusal(t, s.Refresh(t, refresh), userGone)
			if path := visitor.Authorize(t).Location.Path; path != "/login" {
				t.Errorf("%s: the old cookie led to %s", name, path)
			}
		}
	})
}

func TestRecheckIntervalSparesTheDirectory(t *testing.T) {
	t.Parallel()
	directory := openLDAP(t)
	person := newPerson(t, directory)
	s := rig.Start(t, rig.LDAP(directory), "ldap.recheckInterval: 1h")
	refresh := s.Password(t, person.Name, person.Password).Tokens(t).Refresh
	directory.Delete(t, person.DN)
	s.Refresh(t, refresh).Tokens(t)

	s.Options.Config[1] = "ldap.recheckInterval: 1ms"
	s.Restart(t)
	wantRefusal(t, s.Refresh(t, refresh), userGone)
}

func TestAnActiveDirectoryUserIsOnePersonUnderEachSpelling(t *testing.T) {
	t.Parallel()
	rig.EachStore(t, func(t *testing.T, database string) {
		directory := ldaptest.SharedSamba(t)
		person := newPerson(t, directory)
		inner := newGroup(t, directory, person.DN)
		outer := newGroup(t, directory, inner.DN)
		s := rig.StartWith(t, rig.Options{Database: database, Config: []string{rig.LDAP(directory), rig.Mapping(outer.DN, "x.outer")}})
		subjects := map[string]bool{}
		for _, name := range []string{person.Name, person.Name + "@" + ldaptest.SambaRealm, ldaptest.SambaDomain + `\` + person.Name} {
			reply := s.Password(t, name, person.Password)
			wantScopes(t, reply, "x.outer")
			subjects[idClaims(t, reply).Subject] = true
		}
		if len(subjects) != 1 {
			t.Errorf("subjects %v", subjects)
		}
	})
}

func TestTradingATokenForACodeAsksTheDirectory(t *testing.T) {
	t.Parallel()
	directory := openLDAP(t)
	person := newPerson(t, directory)
	s := rig.Start(t, rig.LDAP(directory))
	trade := rig.Request{Path: "/oauth/authorize?client_id=app&response_type=code", Bearer: s.Password(t, person.Name, person.Password).Tokens(t).Access}
	if answer := s.Do(t, trade).Want(t, http.StatusFound).Header.Get("Location"); !strings.Contains(answer, "code=") {
		t.Fatalf("the answer is %s", answer)
	}
	directory.Delete(t, person.DN)
	s.Do(t, trade).WantError(t, http.StatusUnauthorized, "invalid_token")
}
