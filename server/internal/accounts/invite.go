package accounts

import (
	"context"
	"errors"
	"strings"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/server/internal/notify"
)

// maxInvitees keeps a request well within its time limit.
const maxInvitees = 500

// groupGranters gain nothing from an invitee's groups that they could not give themselves.
var groupGranters = web.AnyOf("scim.write")

// InviteRequest names whom to invite.
type InviteRequest struct {
	Emails []string
	// RedirectURI, if any, is where invitees go after accepting. It must be
	// registered for ClientID, which defaults to the actor's client.
	ClientID    string
	RedirectURI string
}

// Invitation is the outcome for one address.
type Invitation struct {
	Email string
	// Either Failure is set, or the rest is.
	Failure *InviteFailure
	UserID  string
	Origin  string
	Link    string
}

// InviteFailure is why an address was not invited.
type InviteFailure struct{ Code, Message string }

func (f *InviteFailure) Error() string { return f.Message }

// All codes but the last are UAA's.
var (
	failInvalid   = &InviteFailure{"email.invalid", "This is not an email address."}
	failAmbiguous = &InviteFailure{"provider.ambiguous", "The emailDomain of several directories covers this address."}
	failNoOrigin  = &InviteFailure{"provider.non-existent", "The zone's settings allow no login for this address."}
	failExists    = &InviteFailure{"user.exists", "A user has this address already, or someone else has invited it."}
)

// Invite creates a user for each address and mails them a link, if there is a
// notifier. Inviting an address again replaces its links.
func (s *Service) Invite(ctx context.Context, request InviteRequest) ([]Invitation, error) {
	if len(request.Emails) == 0 || len(request.Emails) > maxInvitees {
		return nil, identity.Invalid("emails", "emails must list 1 to %d addresses", maxInvitees)
	}
	if err := s.checkRedirect(ctx, request.ClientID, request.RedirectURI); err != nil {
		return nil, err
	}
	var invitations []Invitation
	seen := map[string]bool{}
	for _, email := range request.Emails {
		if email = strings.TrimSpace(email); seen[identity.Fold(email)] {
			continue
		}
		seen[identity.Fold(email)] = true
		invitation, err := s.invite(ctx, email, request.RedirectURI)
		if failure := (*InviteFailure)(nil); errors.As(err, &failure) {
			invitation = Invitation{Email: email, Failure: failure}
		} else if err != nil {
			return nil, err
		}
		invitations = append(invitations, invitation)
	}
	return invitations, nil
}

func (s *Service) invite(ctx context.Context, email, redirectURI string) (invitation Invitation, err error) {
	wanted, err := s.planInvitee(ctx, email)
	if err != nil {
		return Invitation{}, err
	}
	err = s.mailing(ctx, func(ctx context.Context) error {
		user, err := s.ensureInvitee(ctx, wanted)
		if err != nil {
			return err
		}
		link := Link{User: user, Email: user.Email, RedirectURI: redirectURI}
		if s.options.Mailer.Enabled() {
			if err := s.mail(ctx, s.invitations, link); err != nil {
				return err
			}
		}
		link.Shared = !groupGranters.Grants(identity.ActorOf(ctx))
		invitation = Invitation{Email: email, UserID: user.ID, Origin: user.Origin}
		if invitation.Link, err = s.invitations.issue(ctx, byCaller, link); err != nil {
			return err
		}
		return s.record(ctx, user, "invited")
	})
	var invalid *identity.InvalidError
	switch {
	case errors.Is(err, identity.ErrExists):
		err = failExists
	case errors.As(err, &invalid):
		err = failInvalid
	}
	return invitation, err
}

// planInvitee picks the origin, and returns the user to create.
func (s *Service) planInvitee(ctx context.Context, email string) (identity.User, error) {
	directories, err := s.options.Sources.DirectoriesFor(ctx, email)
	user := identity.User{Origin: identity.LocalOrigin, Name: email, Email: email, Active: true}
	switch {
	case err != nil:
		return user, err
	case !notify.IsAddress(email):
		return user, failInvalid
	case len(directories) > 1:
		return user, failAmbiguous
	case len(directories) == 1 && directories[0].Settings.LinkByEmail:
		user.LoginMethod = directories[0].Provider.Origin
	case len(directories) == 1:
		user.Origin = directories[0].Provider.Origin
	}
	if !mayJoin(ctx, user) {
		return user, failNoOrigin
	}
	return user, nil
}

// mayJoin reports whether the zone's settings let an invitee in.
func mayJoin(ctx context.Context, user identity.User) bool {
	settings, origin := identity.ZoneOf(ctx).Settings, loginOrigin(user)
	return (settings.LoginMethod == "" || settings.LoginMethod == origin) &&
		(!user.IsLocal() || !settings.DisableLocalUserManagement) && (origin != identity.LocalOrigin || !settings.DisableLocalLogin)
}

// ensureInvitee creates the user, or returns the one that an open invitation
// made. Any other user with the address is ErrExists: the caller is shown the
// link, so it must never lead into an account that someone else has or awaits.
func (s *Service) ensureInvitee(ctx context.Context, wanted identity.User) (identity.User, error) {
	actor := identity.ActorOf(ctx)
	caller := actor.ZoneID + "/" + actor.ClientID + "/" + actor.UserID
	holders, err := s.store.UsersWithEmail(ctx, wanted.Email)
	if err != nil {
		return identity.User{}, err
	}
	if len(holders) == 0 {
		user, err := s.options.Users.Create(ctx, wanted)
		if err != nil {
			return identity.User{}, err
		}
		return user, s.store.CreateInvitation(ctx, user.ID, caller)
	}
	user := holders[0]
	inviter, err := s.inviterOf(ctx, user)
	if err != nil {
		return identity.User{}, err
	}
	renews := inviter == caller || inviter != "" && groupGranters.Grants(actor)
	if !renews || len(holders) > 1 || loginOrigin(user) != loginOrigin(wanted) {
		return identity.User{}, identity.ErrExists
	}
	return user, nil
}

// inviterOf returns nothing unless the user's invitation is open and the account is still unused.
func (s *Service) inviterOf(ctx context.Context, user identity.User) (string, error) {
	if !user.Active || user.PasswordHash != "" || user.AccountOrigin != "" || !user.LastLogin.IsZero() {
		return "", nil
	}
	inviter, err := s.store.Inviter(ctx, user.ID)
	if errors.Is(err, identity.ErrNotFound) {
		return "", nil
	}
	return inviter, err
}
