package accounts_test

import (
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
)

func TestReset(t *testing.T) {
	t.Parallel()
	rig.EachStore(t, func(t *testing.T, url string) {
		box := startMailbox(t, plainText)
		s := rig.StartWith(t, rig.Options{Database: url, Config: []string{
			smtpAt(box.Addr), policy, "issuer.uri: http://login.test/uaa", users("kim", "late", "moved", "twice", "race"),
		}})
		db := openDatabase(t, s)
		linkFor := func(t *testing.T, name string) string {
			askReset(t, s, name)
			return box.take(t, name+"@mail.test").link()
		}

		t.Run("ends tokens and browser logins, and works once", func(t *testing.T) {
			tokens, browser := s.Password(t, "kim", oldPassword).Tokens(t), signedIn(t, s, "kim")
			askReset(t, s, " KIM@mail.test ").WantText(t, "Check your email")
			link := box.take(t, "kim@mail.test").link()
			if !strings.HasPrefix(link, "http://login.test/uaa/reset_password?code=") {
				t.Fatalf("the link is %q", link)
			}
			s.NewVisitor(t).Open(t, link).WantText(t, "Choose a new password")
			visitor := s.NewVisitor(t).Open(t, link)
			setPassword(t, visitor, "short").WantText(t, "at least 8 characters")
			setPassword(t, visitor, oldPassword).WantText(t, "used that password before")
			visitor.Submit(t, "new_password", newPassword, "confirm_password", "another").WantText(t, "differ")
			setPassword(t, visitor, newPassword).WantText(t, "Your password was changed.")

			db.wantEvents(t, "kim", "user.password_reset_requested", "user.password_reset")
			s.Password(t, "kim", newPassword).Tokens(t)
			wantRefused(t, s, "kim", oldPassword)
			if s.Active(t, tokens.Access) {
				t.Error("the access token outlived the reset")
			}
			s.Refresh(t, tokens.Refresh).Want(t, http.StatusBadRequest)
			browser.Open(t, "/profile").WantText(t, "Sign in")
			visitor.Open(t, link).WantText(t, linkIsDead).WantText(t, "Get a new link")
			if _, code, _ := strings.Cut(link, "="); strings.Contains(s.Log(), code) {
				t.Error("the code was logged")
			}
		})
		t.Run("expires", func(t *testing.T) {
			visitor := s.NewVisitor(t).Open(t, linkFor(t, "late"))
			db.change(t, "UPDATE tickets SET expires = 1")
			setPassword(t, visitor, newPassword).WantText(t, linkIsDead)
		})
		t.Run("dies with a change of password", func(t *testing.T) {
			visitor := s.NewVisitor(t).Open(t, linkFor(t, "moved"))
			signedIn(t, s, "moved").Open(t, "/change_password").
				Submit(t, "current_password", oldPassword, "new_password", "changed-by-hand", "confirm_password", "changed-by-hand")
			setPassword(t, visitor, newPassword).WantText(t, linkIsDead)
		})
		t.Run("gives way to a newer link, and opens nothing else", func(t *testing.T) {
			first, second := linkFor(t, "twice"), linkFor(t, "twice")
			s.NewVisitor(t).Open(t, first).WantText(t, linkIsDead)
			s.NewVisitor(t).Open(t, strings.Replace(second, "reset_password", "verify_email", 1)).WantText(t, linkIsDead)
			_, code, _ := strings.Cut(second, "=")
			forged := rig.Form("code", code, "new_password", newPassword, "confirm_password", newPassword)
			s.Do(t, rig.Request{Path: "/reset_password.do", Form: forged}).Want(t, http.StatusForbidden)
			s.NewVisitor(t).Open(t, second).WantText(t, "Choose a new password")
		})
		t.Run("has one winner", func(t *testing.T) {
			link := linkFor(t, "race")
			var racing sync.WaitGroup
			var winners atomic.Int32
			for _, password := range []string{"first-password", "second-password", "third-password"} {
				visitor := s.NewVisitor(t).Open(t, link)
				racing.Go(func() {
					if setPassword(t, visitor, password).Page.Status == http.StatusOK {
						winners.Add(1)
					}
				})
			}
			if racing.Wait(); winners.Load() != 1 {
				t.Errorf("%d resets succeeded", winners.Load())
			}
		})
	})
}

func TestOnlyLocalPasswordsAreResetAndNoReplyTells(t *testing.T) {
	t.Parallel()
	box, directory := startMailbox(t, plainText), ldaptest.SharedOpenLDAP(t)
	person := directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("u")})
	s := rig.Start(t, smtpAt(box.Addr), rig.LDAP(directory), users("kim", "gone", "linked", "other"))
	s.Password(t, person.Name, person.Password).Tokens(t)
	db := openDatabase(t, s)
	db.change(t, "UPDATE users SET active = false WHERE name = 'gone'")
	db.change(t, "UPDATE users SET account_origin = 'ldap', account_id = 'entry' WHERE name = 'linked'")
	db.change(t, "UPDATE users SET login_method = 'ldap' WHERE name = 'other'")

	want := askReset(t, s, "kim")
	for _, login := range []string{"nobody", "gone", "linked", "other", person.Name, person.Name + "@t.test", "a\x00b"} {
		if got := askReset(t, s, login); got.Page.Body != want.Page.Body || got.Location.String() != want.Location.String() {
			t.Errorf("the reply for %q differs: %s", login, got.Page.Body)
		}
	}
	db.drain(t)
	if box.count("kim@mail.test") != 1 || len(box.letters) != 1 {
		t.Errorf("mail was sent: %v", box.letters)
	}
}

func TestSettingsTurnTheFlowsOff(t *testing.T) {
	t.Parallel()
	box := startMailbox(t, plainText)
	s := rig.Start(t, users("kim"))
	for _, path := range []string{"/forgot_password", "/resend_verification", "/change_email"} {
		signedIn(t, s, "kim").Open(t, path).WantText(t, "not set up to send email")
	}

	s.Options.Config = []string{users("kim"), smtpAt(box.Addr)}
	s.Restart(t)
	s.NewVisitor(t).Open(t, "/login").WantText(t, "Forgot your password?")
	askReset(t, s, "kim")
	link := box.take(t, "kim@mail.test").link()
	for setting, invites := range map[string]bool{
		"login.selfServiceLinksEnabled: false": true, "disableInternalAuth: true": false, "disableInternalUserManagement: true": false,
	} {
		form := s.NewVisitor(t).Open(t, "/login")
		s.Options.Config = []string{users("kim"), smtpAt(box.Addr), setting}
		s.Restart(t)
		s.NewVisitor(t).Open(t, link).WantText(t, "Self-service is turned off")
		s.NewVisitor(t).Open(t, "/forgot_password").WantText(t, "Self-service is turned off")
		form.Page.Body = strings.Replace(form.Page.Body, "/login.do", "/forgot_password.do", 1)
		form.Submit(t, "username", "kim").WantText(t, "Self-service is turned off")
		if reply := invite(t, s, rig.Admin, "", "new@mail.test"); (len(reply.New) == 1) != invites {
			t.Errorf("with %s the invitation gave %+v", setting, reply)
		}
	}
}
