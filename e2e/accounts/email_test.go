package accounts_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
)

func TestEmail(t *testing.T) {
	t.Parallel()
	box := startMailbox(t, plainText)
	s := rig.Start(t, smtpAt(box.Addr), inviters, users("new", "api", "kim", "lee", "guesser"))
	db := openDatabase(t, s)
	db.change(t, "UPDATE users SET verified = false WHERE name IN ('new', 'api')")

	t.Run("an unverified user asks for a link", func(t *testing.T) {
		for _, name := range []string{"new", "kim"} {
			s.NewVisitor(t).Open(t, "/resend_verification").Submit(t, "username", name).WantText(t, "Check your email")
		}
		link := box.take(t, "new@mail.test").link()
		visitor := s.NewVisitor(t).Open(t, link)
		wantRefused(t, s, "new", oldPassword)
		visitor.Submit(t).WantText(t, "Your address is confirmed")
		db.wantEvents(t, "new", "user.confirm_email_requested", "user.email_confirmed")
		s.Password(t, "new", oldPassword).Tokens(t)
		visitor.Open(t, link).WantText(t, linkIsDead)
		if db.drain(t); box.count("kim@mail.test") > 0 {
			t.Error("a verified user was sent a link")
		}
	})
	t.Run("an application asks for a link", func(t *testing.T) {
		ask := func(client rig.Client, id, redirect string) rig.Reply {
			return s.Do(t, rig.Request{Path: "/Users/" + id + "/verify-link?redirect_uri=" + redirect, Bearer: s.ClientToken(t, client)})
		}
		id := db.userID(t, "api")
		ask(inviter, id, welcome).Want(t, http.StatusForbidden)
		ask(userAdmin, "nobody", welcome).Want(t, http.StatusNotFound)
		ask(userAdmin, id, "https://elsewhere.test/").Want(t, http.StatusBadRequest)
		link := rig.Decode[map[string]string](t, ask(userAdmin, id, welcome).Want(t, http.StatusOK))["verify_link"]
		if at := s.NewVisitor(t).Open(t, link).Submit(t).Location.String(); at != welcome {
			t.Errorf("the confirmation led to %s", at)
		}
		s.Password(t, "api", oldPassword).Tokens(t)
		ask(userAdmin, id, welcome).WantError(t, http.StatusMethodNotAllowed, "user_already_verified")
	})
	t.Run("a change is confirmed at the new address and told to the old", func(t *testing.T) {
		visitor := signedIn(t, s, "kim").Open(t, "/change_email")
		visitor.Submit(t, "email", "kim@new.test", "password", "wrong").WantText(t, "That is not your password.")
		for _, bad := range []string{"kim", "a@new.test, b@new.test", "Kim <kim@new.test>", "kim@new.test\r\nBcc: x@new.test"} {
			visitor.Submit(t, "email", bad, "password", oldPassword).WantText(t, "Type one address")
		}
		visitor.Submit(t, "email", "kim@new.test", "password", oldPassword).WantText(t, "Check your email")
		link := box.take(t, "kim@new.test").link()
		confirming := s.NewVisitor(t).Open(t, link)
		wantRefused(t, s, "kim@new.test", oldPassword)
		confirming.Submit(t).WantText(t, "Your address was changed")
		db.wantEvents(t, "kim", "user.change_email_requested", "user.email_changed")

		if email := rig.ClaimsOf(t, s.Password(t, "kim", oldPassword).Tokens(t).Access).Email; email != "kim@new.test" {
			t.Errorf("the email is %s", email)
		}
		if notice := box.take(t, "kim@mail.test"); !strings.Contains(notice.Text, "from kim@mail.test to kim@new.test") || notice.link() != "" {
			t.Errorf("the old address was told: %s", notice.Text)
		}
		confirming.Open(t, link).WantText(t, linkIsDead)
	})
	t.Run("only its owner learns that an address is taken", func(t *testing.T) {
		signedIn(t, s, "lee").Open(t, "/change_email").Submit(t, "email", "new@mail.test", "password", oldPassword).WantText(t, "Check your email")
		s.NewVisitor(t).Open(t, box.take(t, "new@mail.test").link()).Submit(t).WantText(t, "Another account has this address")
		s.Password(t, "lee@mail.test", oldPassword).Tokens(t)
	})
	t.Run("wrong passwords count towards lockout", func(t *testing.T) {
		visitor := signedIn(t, s, "guesser").Open(t, "/change_email")
		for range 5 {
			visitor.Submit(t, "email", "guesser@new.test", "password", "wrong")
		}
		visitor.Submit(t, "email", "guesser@new.test", "password", oldPassword).WantText(t, "too many wrong passwords")
	})
}
