package accounts

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/server/internal/notify"
)

const (
	// requestLifetime is how long someone can be expected to wait for their mail.
	requestLifetime = time.Hour
	maxLoginBytes   = 1024
)

// linkRequest is a request that has not been looked at yet. The JSON names are a stored format.
type linkRequest struct {
	Kind    identity.NotificationKind `json:"kind"`
	Login   string                    `json:"login"`
	Address string                    `json:"address"`
}

// RequestReset mails a reset link to the user with that name or email, if they may have one.
func (s *Service) RequestReset(ctx context.Context, login string) error {
	return s.request(ctx, identity.NotifyPasswordReset, login)
}

// RequestConfirmation mails a new confirmation link to the user with that name or email, if they need one.
func (s *Service) RequestConfirmation(ctx context.Context, login string) error {
	return s.request(ctx, identity.NotifyConfirmEmail, login)
}

// request only queues. It looks no user up, so neither its outcome nor its time can tell of one.
func (s *Service) request(ctx context.Context, kind identity.NotificationKind, login string) error {
	if err := s.CheckSelfService(ctx); err != nil {
		return err
	}
	if login = strings.TrimSpace(login); login == "" || len(login) > maxLoginBytes {
		return identity.Invalid("username", "Type your username or email address.")
	}
	if err := s.admitCaller(ctx); err != nil {
		return err
	}
	defer s.requests.Wake()
	return s.requests.Add(ctx, linkRequest{Kind: kind, Login: login, Address: identity.ActorOf(ctx).Address}, time.Now().Add(requestLifetime))
}

func (s *Service) answer(ctx context.Context, request linkRequest) error {
	user, err := s.store.LocalUser(ctx, request.Login)
	if errors.Is(err, identity.ErrNotFound) {
		return nil
	} else if err != nil {
		return err
	}
	// An invitation that has expired is not renewed by asking for a reset.
	inviter, err := s.inviterOf(ctx, user)
	if err != nil || inviter != "" || !usesLocalPassword(ctx, user) || !notify.IsAddress(user.Email) {
		return err
	}
	of := s.resets
	if request.Kind == identity.NotifyConfirmEmail {
		if of = s.confirmations; user.Verified {
			return nil
		}
	}
	err = s.mailing(identity.WithActor(ctx, identity.Actor{Address: request.Address}), func(ctx context.Context) error {
		return s.mailOnRequest(ctx, of, Link{User: user, Email: user.Email})
	})
	if errors.Is(err, errTooManyRequests) {
		return nil
	}
	return err
}

// mailOnRequest is mail within the account's limit, with a record.
func (s *Service) mailOnRequest(ctx context.Context, of links, link Link) error {
	if err := s.admit(ctx, perAccount, string(of.kind)+" "+link.User.ID); err != nil {
		return err
	}
	if err := s.mail(ctx, of, link); err != nil {
		return err
	}
	return s.record(ctx, link.User, string(of.kind)+"_requested")
}
