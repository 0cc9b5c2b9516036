package accounts

import (
	"cmp"
	"context"
	"errors"

	"github.com/postern-auth/postern/identity"
)

// ErrOtherPerson means that the directory entry does not have the invited address.
var ErrOtherPerson = errors.New("the invitation is for another address")

// DirectoryLogin is what a directory invitee typed.
type DirectoryLogin struct {
	Name, Password string
	// NewPassword, if set, first replaces a password that has expired or was reset.
	NewPassword string
}

// AcceptByLogin logs a directory invitee in as the invited user. That takes the
// link and the password of an entry with the invited address: people can often
// edit their own address, so here it is not enough by itself. The link outlasts
// an *identity.Refusal, a *identity.PasswordRejection and ErrOtherPerson.
func (s *Service) AcceptByLogin(ctx context.Context, code string, typed DirectoryLogin) (identity.Login, error) {
	link, err := s.InvitationLink(ctx, code)
	if err != nil || link.SetsPassword() {
		return identity.Login{}, cmp.Or(err, ErrBadLink)
	}
	attempt := identity.Attempt{Credentials: identity.Credentials{Login: typed.Name, Password: typed.Password}, Hint: loginOrigin(link.User)}
	if typed.NewPassword != "" {
		if err := s.options.Chain.ChangePassword(ctx, attempt, typed.NewPassword); err != nil {
			return identity.Login{}, err
		}
		attempt.Password = typed.NewPassword
	}
	source := &inviteeSource{service: s, code: code, link: link}
	if source.connector, err = s.options.Chain.Connector(ctx, attempt.Hint); err != nil {
		return identity.Login{}, err
	}
	login, err := s.options.NewChain(source.connectors).Login(ctx, attempt)
	switch {
	case source.objection != nil && errors.Is(err, errObjection):
		return identity.Login{}, source.objection
	case err != nil || source.adopted:
		return login, err
	case login.User.ID == link.User.ID:
		return login, s.accept(ctx, code, link, func(*identity.User) {})
	}
	return login, s.merge(ctx, code, link, login.User)
}

// merge serves an invitee who has logged in before and so has a user already.
// That user keeps their ID and gets the invited user's groups.
func (s *Service) merge(ctx context.Context, code string, link Link, into identity.User) error {
	return s.store.Atomically(ctx, func(ctx context.Context) error {
		held, err := s.groupsBehind(ctx, link)
		if err != nil {
			return err
		}
		if err := s.accept(ctx, code, link, func(*identity.User) {}); err != nil {
			return err
		}
		for _, group := range held {
			// The others are held through nesting, which follows by itself.
			if group.Origin == "" {
				continue
			}
			member := identity.Membership{MemberID: into.ID, Type: identity.UserMember, Origin: group.Origin}
			if err := s.options.Groups.Grant(ctx, identity.Group{ID: group.ID, Name: group.Name}, member); err != nil {
				return err
			}
		}
		_, err = s.options.Users.Delete(ctx, link.User.ID, nil)
		return err
	})
}

// errObjection is how an inviteeSource refuses in the chain's terms.
var errObjection = &identity.Refusal{Reason: identity.NoLinkedUser, Proven: true}

// inviteeSource is a directory for one login. Between the proof of the password
// and the sync, it ties the invited user to the entry, so that the sync finds
// that user. Lockout and the audit trail work as in any login.
type inviteeSource struct {
	service   *Service
	connector identity.Connector
	code      string
	link      Link

	adopted   bool
	objection error
}

func (i *inviteeSource) connectors(context.Context) ([]identity.Connector, error) {
	connector := i.connector
	connector.Source = i
	return []identity.Connector{connector}, nil
}

func (i *inviteeSource) Authenticate(ctx context.Context, credentials identity.Credentials) (identity.Account, error) {
	account, err := i.connector.Source.Authenticate(ctx, credentials)
	if err != nil {
		return identity.Account{}, err
	}
	err = i.adopt(ctx, account)
	if errors.Is(err, ErrOtherPerson) || errors.Is(err, ErrBadLink) {
		i.objection = err
		return account, errObjection
	}
	return account, err
}

// Recheck lets the sync ask about a user who holds the entry's name.
func (i *inviteeSource) Recheck(ctx context.Context, known identity.AccountRef) (identity.Account, error) {
	if rechecker, ok := i.connector.Source.(identity.Rechecker); ok {
		return rechecker.Recheck(ctx, known)
	}
	return identity.Account{}, identity.ErrCannotAsk
}

func (i *inviteeSource) adopt(ctx context.Context, account identity.Account) error {
	// A made-up address counts only beside a link that has proven the mailbox.
	if identity.Fold(account.Email) != identity.Fold(i.link.Email) || account.EmailIsSubstitute && i.link.Shared {
		return ErrOtherPerson
	}
	if i.connector.LinkByEmail {
		return nil
	}
	if known, err := i.hasUser(ctx, account); err != nil || known {
		return err
	}
	err := i.service.accept(ctx, i.code, i.link, func(user *identity.User) {
		user.AccountOrigin, user.Account, user.Verified = i.connector.Origin, account.AccountRef, !i.link.Shared
		if account.ID == "" {
			user.Name = account.Name
		}
	})
	i.adopted = err == nil
	return err
}

// hasUser reports whether an ordinary login would find a user for the account.
func (i *inviteeSource) hasUser(ctx context.Context, account identity.Account) (bool, error) {
	db, origin := i.service.store, i.connector.Origin
	if _, err := db.UserByAccount(ctx, origin, origin, account.ID); !errors.Is(err, identity.ErrNotFound) {
		return err == nil, err
	}
	holder, err := db.UserByName(ctx, origin, account.Name)
	if errors.Is(err, identity.ErrNotFound) {
		return false, nil
	}
	return account.ID == "" || holder.Account.ID == "", err
}
