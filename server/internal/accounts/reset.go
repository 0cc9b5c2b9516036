package accounts

import (
	"context"

	"github.com/postern-auth/postern/identity"
)

// ResetLink returns what a reset link stands for, or ErrBadLink.
func (s *Service) ResetLink(ctx context.Context, code string) (Link, error) {
	return s.peekSelfService(ctx, s.resets, code)
}

// Reset sets a new password, which ends the user's tokens and browser sessions
// and lifts a lockout. A *identity.PasswordRejection leaves the link working.
func (s *Service) Reset(ctx context.Context, code, password string) error {
	link, err := s.ResetLink(ctx, code)
	if err != nil {
		return err
	}
	hash, err := s.options.Users.HashPassword(ctx, password)
	if err != nil {
		return err
	}
	// Otherwise a reset would renew a password that has expired or must be changed.
	if unchanged, err := s.options.Hasher.Verify(ctx, link.User.PasswordHash, password); err != nil {
		return err
	} else if unchanged {
		return &identity.PasswordRejection{Rule: identity.PasswordReused}
	}
	_, err = s.redeem(ctx, s.resets, code, "password_reset", func(user *identity.User) {
		// The link came through the mailbox, which confirms the address.
		user.PasswordHash, user.Verified = hash, true
	})
	return err
}
