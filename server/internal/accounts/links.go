package accounts

import (
	"context"
	"errors"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/server/internal/notify"
	"github.com/postern-auth/postern/store"
)

// Link is what a link's code stands for. The JSON names are a stored format.
type Link struct {
	// User is as they are now.
	User identity.User `json:"-"`
	// Email is the address that the link is for.
	Email string `json:"email"`
	// RedirectURI, if any, was checked against a client when the link was made.
	RedirectURI string `json:"redirectURI,omitempty"`
	// Shared marks an invitation that was shown to an inviter who may not grant groups.
	Shared bool `json:"shared,omitempty"`
}

// linkTicket ties a Link to a user, for as long as their stamp stays.
type linkTicket struct {
	Link
	UserID string `json:"user"`
	Stamp  string `json:"stamp"`
}

// links are those of one kind.
type links struct {
	tickets  *identity.Tickets[linkTicket]
	kind     identity.NotificationKind
	path     string
	lifetime time.Duration
}

func newLinks(db *store.Store, kind identity.NotificationKind, path string, lifetime time.Duration) links {
	return links{tickets: identity.NewTickets[linkTicket](db, string(kind), lifetime), kind: kind, path: path, lifetime: lifetime}
}

// carrier is how a link reaches its user. A new link ends only the earlier one
// of the same carrier.
type carrier string

const (
	byMail   carrier = "mail"
	byCaller carrier = "caller"
)

// issue returns the URL of a new link.
func (l links) issue(ctx context.Context, by carrier, link Link) (string, error) {
	code, err := l.tickets.Issue(ctx, link.User.ID+" "+string(by), linkTicket{Link: link, UserID: link.User.ID, Stamp: link.User.Stamp})
	return web.SiteOf(ctx).URL + l.path + "?code=" + code, err
}

// mail sends a new link to link.Email. It belongs in a transaction made by mailing.
func (s *Service) mail(ctx context.Context, of links, link Link) error {
	address, err := of.issue(ctx, byMail, link)
	if err != nil {
		return err
	}
	return s.options.Mailer.Send(ctx, notify.Message{Kind: of.kind, User: link.User, To: link.Email, Link: address, Lifetime: of.lifetime})
}

// peek returns what a code stands for without using it up, or ErrBadLink.
func (s *Service) peek(ctx context.Context, of links, code string) (Link, error) {
	ticket, err := of.tickets.Peek(ctx, code)
	if err == nil {
		ticket.User, err = s.store.User(ctx, ticket.UserID)
	}
	if err == nil && (ticket.User.Stamp != ticket.Stamp || !ticket.User.Active) {
		return Link{}, ErrBadLink
	}
	return ticket.Link, asBadLink(err)
}

// peekSelfService is peek for a link that only someone with a local password may use.
func (s *Service) peekSelfService(ctx context.Context, of links, code string) (Link, error) {
	if !selfService(ctx) {
		return Link{}, ErrNoSelfService
	}
	link, err := s.peek(ctx, of, code)
	if err == nil && !usesLocalPassword(ctx, link.User) {
		return Link{}, ErrBadLink
	}
	return link, err
}

// redeem uses a code up and edits its user, or does neither.
func (s *Service) redeem(ctx context.Context, of links, code, verb string, edit func(user *identity.User)) (user identity.User, err error) {
	err = s.store.Atomically(ctx, func(ctx context.Context) error {
		ticket, err := of.tickets.Redeem(ctx, code)
		if err != nil {
			return err
		}
		user, err = s.options.Users.Update(ctx, ticket.UserID, func(user *identity.User) error {
			if user.Stamp != ticket.Stamp {
				return ErrBadLink
			}
			edit(user)
			return nil
		})
		if err != nil {
			return err
		}
		return s.record(ctx, user, verb)
	})
	return user, asBadLink(err)
}

func asBadLink(err error) error {
	if errors.Is(err, identity.ErrNotFound) {
		return ErrBadLink
	}
	return err
}
