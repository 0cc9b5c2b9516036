package store

import (
	"context"

	"github.com/postern-auth/postern/identity"
)

const invitationsTable = "invitations"

type invitationRow struct {
	ZoneID  string
	UserID  string
	Inviter string
}

// CreateInvitation notes who invited a user.
func (s *Store) CreateInvitation(ctx context.Context, userID, inviter string) error {
	return translate(s.write(ctx).Table(invitationsTable).Create(&invitationRow{ZoneID: zoneID(ctx), UserID: userID, Inviter: inviter}).Error)
}

// Inviter returns who invited a user, or ErrNotFound if no invitation is open.
func (s *Store) Inviter(ctx context.Context, userID string) (string, error) {
	row, err := one[invitationRow](s.from(ctx, invitationsTable).Where("user_id = ?", userID))
	return row.Inviter, err
}

// CloseInvitation succeeds for one caller. The others get ErrNotFound.
func (s *Store) CloseInvitation(ctx context.Context, userID string) error {
	return affecting(deleteRows(s.into(ctx, invitationsTable).Where("user_id = ?", userID)), identity.ErrNotFound)
}
