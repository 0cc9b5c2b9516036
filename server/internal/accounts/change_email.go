package accounts

import (
	"context"
	"errors"
	"strings"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/server/internal/notify"
)

// noticeLifetime is how long the old address's notice is worth sending.
const noticeLifetime = 3 * day

// ErrNotLocal means that another source keeps the user's details.
var ErrNotLocal = errors.New("the account is managed elsewhere")

// CheckEmailChange returns why the user cannot change their email, if they cannot.
func (s *Service) CheckEmailChange(ctx context.Context, user identity.User) error {
	if !usesLocalPassword(ctx, user) {
		return ErrNotLocal
	}
	return s.CheckSelfService(ctx)
}

// RequestEmailChange mails a link to the new address. A wrong password counts
// towards lockout and is an *identity.Refusal. Whether the address is taken
// shows only to whoever follows the link.
func (s *Service) RequestEmailChange(ctx context.Context, user identity.User, password, email string) error {
	if err := s.CheckEmailChange(ctx, user); err != nil {
		return err
	}
	email = strings.TrimSpace(email)
	directories, err := s.options.Sources.DirectoriesFor(ctx, email)
	switch {
	case err != nil:
		return err
	case !notify.IsAddress(email):
		return identity.Invalid("email", "Type one address, such as kim@example.com.")
	case email == user.Email:
		return identity.Invalid("email", "That is your address already.")
	case len(directories) > 0:
		return identity.Invalid("email", "Addresses in that domain belong to a directory. Use another, or sign in with your directory account.")
	}
	credentials := identity.Credentials{Login: user.Name, Password: password, AccountID: user.ID}
	if _, err := s.options.Chain.Login(ctx, identity.Attempt{Credentials: credentials, Hint: identity.LocalOrigin}); err != nil {
		return err
	}
	if err := s.admitCaller(ctx); err != nil {
		return err
	}
	return s.mailing(ctx, func(ctx context.Context) error {
		return s.mailOnRequest(ctx, s.emailChanges, Link{User: user, Email: email})
	})
}

// EmailChangeLink returns what the link to a new address stands for, or ErrBadLink.
func (s *Service) EmailChangeLink(ctx context.Context, code string) (Link, error) {
	return s.peekSelfService(ctx, s.emailChanges, code)
}

// ChangeEmail moves the user to the link's address, ends their tokens and
// browser sessions, and tells the old address. An address that another local
// user has is identity.ErrExists.
func (s *Service) ChangeEmail(ctx context.Context, code string) (changed identity.User, err error) {
	link, err := s.EmailChangeLink(ctx, code)
	if err != nil {
		return identity.User{}, err
	}
	err = s.mailing(ctx, func(ctx context.Context) error {
		changed, err = s.redeem(ctx, s.emailChanges, code, "email_changed", func(user *identity.User) {
			if identity.Fold(user.Name) == identity.Fold(user.Email) {
				user.Name = link.Email
			}
			user.Email, user.Verified = link.Email, true
		})
		if err != nil || !notify.IsAddress(link.User.Email) {
			return err
		}
		return s.options.Mailer.Send(ctx, notify.Message{Kind: identity.NotifyEmailChanged, User: changed, To: link.User.Email, Lifetime: noticeLifetime})
	})
	return changed, err
}
