package accounts_test

import (
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
)

func TestDirectoryInvitations(t *testing.T) {
	t.Parallel()
	directory := ldaptest.SharedOpenLDAP(t)
	s := rig.Start(t, inviters)
	db := openDatabase(t, s)
	configure := func(settings string) {
		s.Options.Config = []string{inviters, rig.LDAP(directory), "ldap: {emailDomain: ['*.test'], " + settings + "}"}
		s.Restart(t)
	}
	// invited returns a new person and their invitation, to which a group was granted. No mail is sent.
	invited := func(t *testing.T) (ldaptest.Person, invitation) {
		person := directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("u")})
		made := invite(t, s, userAdmin, "", person.Name+"@T.test").only(t)
		db.grantDeploy(t, made.UserID)
		return person, made
	}
	wantUser := func(t *testing.T, person ldaptest.Person, id string) {
		t.Helper()
		tokens := s.Password(t, person.Name, person.Password).Tokens(t)
		if got := rig.ClaimsOf(t, tokens.Access).Subject; got != id || !tokens.Has("deploy.run") {
			t.Errorf("logged in as %s with %q, want %s with deploy.run", got, tokens.Scope, id)
		}
	}

	configure("addShadowUserOnLogin: false")
	t.Run("it takes the link, the address and the password", func(t *testing.T) {
		person, made := invited(t)
		stranger := directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("u")})
		if made.Origin != "ldap" {
			t.Errorf("the origin is %s", made.Origin)
		}
		wantRefused(t, s, person.Name, person.Password)
		visitor := s.NewVisitor(t).Open(t, made.InviteLink)
		visitor.SignIn(t, stranger.Name, stranger.Password).WantText(t, "does not have the invited address")
		visitor.SignIn(t, person.Name, "wrong").WantText(t, "do not match")
		wantRefused(t, s, stranger.Name, stranger.Password)
		wantRefused(t, s, person.Name, person.Password)

		visitor.SignIn(t, person.Name, person.Password).WantText(t, "You are signed in")
		wantUser(t, person, made.UserID)
		if id := db.userID(t, person.Name); id != made.UserID {
			t.Errorf("the entry's name belongs to %s", id)
		}
		visitor.Open(t, "/change_email").WantText(t, "managed in your organisation's directory")
		visitor.Open(t, made.InviteLink).WantText(t, linkIsDead)
		invite(t, s, userAdmin, "", made.Email).wantFailed(t, "user.exists")
	})
	t.Run("a first password is changed on the way", func(t *testing.T) {
		person, made := invited(t)
		directory.SetState(t, person.DN, ldaptest.MustChange)
		visitor := s.NewVisitor(t).Open(t, made.InviteLink).SignIn(t, person.Name, person.Password).WantText(t, "has to be changed")
		visitor.Submit(t, "password", person.Password, "new_password", "Second-pass-2", "confirm_password", "Second-pass-2").WantText(t, "You are signed in")
		person.Password = "Second-pass-2"
		wantUser(t, person, made.UserID)
	})

	configure("addShadowUserOnLogin: true")
	t.Run("someone who logged in first keeps their user and gets the groups", func(t *testing.T) {
		person, made := invited(t)
		before := s.Password(t, person.Name, person.Password).Tokens(t)
		if before.Has("deploy.run") {
			t.Error("the address alone led to the invited user")
		}
		s.NewVisitor(t).Open(t, made.InviteLink).SignIn(t, person.Name, person.Password).WantText(t, "You are signed in")
		wantUser(t, person, rig.ClaimsOf(t, before.Access).Subject)
		if db.text(t, "SELECT COUNT(*) FROM users WHERE id = $1", made.UserID) != "0" {
			t.Error("the invited user was left behind")
		}
	})
	t.Run("an inviter who edits their own address gets nothing", func(t *testing.T) {
		for _, hasUser := range []bool{true, false} {
			made := invite(t, s, inviter, "", ldaptest.Unique("u")+"@t.test").only(t)
			insider := directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("u")})
			if hasUser {
				s.Password(t, insider.Name, insider.Password).Tokens(t)
			}
			directory.Modify(t, insider.DN, ldaptest.Attrs{"mail": {made.Email}})
			form := s.NewVisitor(t).Open(t, made.InviteLink)
			db.grantDeploy(t, made.UserID)
			form.SignIn(t, insider.Name, insider.Password).WantText(t, linkIsNotEnough)
			if s.Password(t, insider.Name, insider.Password).Tokens(t).Has("deploy.run") {
				t.Error("the inviter has the invitee's group")
			}
		}
	})
	t.Run("an inviter's link works while there is nothing to take", func(t *testing.T) {
		person := directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("u")})
		made := invite(t, s, inviter, "", person.Name+"@t.test").only(t)
		s.NewVisitor(t).Open(t, made.InviteLink).SignIn(t, person.Name, person.Password).WantText(t, "You are signed in")
		db.grantDeploy(t, made.UserID)
		wantUser(t, person, made.UserID)
	})
	t.Run("the patterns pick the origin", func(t *testing.T) {
		if origin := invite(t, s, inviter, "", "guest@example.org").only(t).Origin; origin != "uaa" {
			t.Errorf("with no match the origin is %s", origin)
		}
		s.Options.Config = append(s.Options.Config,
			"directories: [{origin: second, emailDomain: [t.test], base: {url: '"+directory.TLSURL+"', userDnPattern: 'uid={0}'}, profile: {file: simple-bind}, checkOnStartup: 'off'}]")
		s.Restart(t)
		invite(t, s, inviter, "", "guest@t.test").wantFailed(t, "provider.ambiguous")
	})

	configure("linkByEmail: true")
	t.Run("a directory that links by email gets a local user", func(t *testing.T) {
		person, made := invited(t)
		s.NewVisitor(t).Open(t, made.InviteLink).SignIn(t, person.Name, person.Password).WantText(t, "You are signed in")
		wantUser(t, person, made.UserID)
		s.NewVisitor(t).Open(t, made.InviteLink).WantText(t, linkIsDead)
	})
}
