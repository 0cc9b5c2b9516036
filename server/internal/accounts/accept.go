package accounts

import (
	"cmp"
	"context"
	"errors"

	"github.com/postern-auth/postern/identity"
)

// ErrNeedsOwnLink means that an invited user was given groups that the
// inviter, who has seen this link, must not be able to take.
var ErrNeedsOwnLink = errors.New("this link cannot open an account that has groups")

// loginOrigin is the source that checks an invitee's password.
func loginOrigin(user identity.User) string { return cmp.Or(user.LoginMethod, user.Origin) }

// SetsPassword reports whether an invitee accepts by choosing a password, and not by logging in.
func (l Link) SetsPassword() bool { return loginOrigin(l.User) == identity.LocalOrigin }

// InvitationLink returns what an invitation stands for, ErrBadLink or ErrNeedsOwnLink.
func (s *Service) InvitationLink(ctx context.Context, code string) (Link, error) {
	link, err := s.peek(ctx, s.invitations, code)
	if err != nil {
		return Link{}, err
	}
	if inviter, err := s.inviterOf(ctx, link.User); err != nil || inviter == "" || !mayJoin(ctx, link.User) {
		return Link{}, cmp.Or(err, ErrBadLink)
	}
	_, err = s.groupsBehind(ctx, link)
	return link, err
}

// groupsBehind returns the groups that accepting would give, or ErrNeedsOwnLink.
// A directory invitee is no exception: the inviter may be able to give the
// address to an entry of their own.
func (s *Service) groupsBehind(ctx context.Context, link Link) ([]identity.HeldGroup, error) {
	held, err := s.store.HeldGroups(ctx, link.User.ID)
	if err == nil && link.Shared && len(held) > 0 {
		return nil, ErrNeedsOwnLink
	}
	return held, err
}

// AcceptWithPassword gives a local invitee their password and logs them in. A
// *identity.PasswordRejection leaves the link working.
func (s *Service) AcceptWithPassword(ctx context.Context, code, password string) (identity.Login, error) {
	link, err := s.InvitationLink(ctx, code)
	if err != nil || !link.SetsPassword() {
		return identity.Login{}, cmp.Or(err, ErrBadLink)
	}
	hash, err := s.options.Users.HashPassword(ctx, password)
	if err != nil {
		return identity.Login{}, err
	}
	if err := s.accept(ctx, code, link, func(user *identity.User) { user.PasswordHash, user.Verified = hash, true }); err != nil {
		return identity.Login{}, err
	}
	credentials := identity.Credentials{Login: link.User.Name, Password: password, AccountID: link.User.ID}
	return s.options.Chain.Login(ctx, identity.Attempt{Credentials: credentials, Hint: identity.LocalOrigin})
}

// accept ends both of an invitation's links, and edits its user.
func (s *Service) accept(ctx context.Context, code string, link Link, edit func(user *identity.User)) error {
	return s.store.Atomically(ctx, func(ctx context.Context) error {
		if err := s.store.CloseInvitation(ctx, link.User.ID); err != nil {
			return asBadLink(err)
		}
		_, err := s.redeem(ctx, s.invitations, code, "invitation_accepted", edit)
		return err
	})
}
