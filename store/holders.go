package store

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/postern-auth/postern/oauth"
)

// heldBy narrows a query on tokens, codes or approvals. The zero Holder holds nothing.
func heldBy(query *gorm.DB, holder oauth.Holder) *gorm.DB {
	if holder.UserID != "" {
		query = query.Where("user_id = ?", holder.UserID)
	}
	if holder.ClientID != "" || holder.UserID == "" {
		query = query.Where("client_id = ?", holder.ClientID)
	}
	return query
}

// HeldTokens returns the holder's tokens that have neither expired nor been rotated, oldest first.
func (s *Store) HeldTokens(ctx context.Context, holder oauth.Holder) ([]oauth.Token, error) {
	query := heldBy(s.from(ctx, tokensTable), holder).Where("expires > ? AND rotated = 0", now())
	return all(query.Order("issued, id"), tokenRow.token)
}

// UserStamps returns the stamp of each of the users who exist, by ID.
func (s *Store) UserStamps(ctx context.Context, ids []string) (map[string]string, error) {
	var rows []struct{ ID, Stamp string }
	err := s.from(ctx, usersTable).Where(s.among("id", ids)).Select("id", "stamp").Find(&rows).Error
	stamps := make(map[string]string, len(rows))
	for _, row := range rows {
		stamps[row.ID] = row.Stamp
	}
	return stamps, translate(err)
}

// DeleteTokens removes the records of the holder's tokens.
func (s *Store) DeleteTokens(ctx context.Context, holder oauth.Holder) error {
	return translate(deleteRows(heldBy(s.into(ctx, tokensTable), holder)).Error)
}

// DeleteHeldApprovals removes the answers that the holder gave or was given.
func (s *Store) DeleteHeldApprovals(ctx context.Context, holder oauth.Holder) error {
	return translate(deleteRows(heldBy(s.into(ctx, approvalsTable), holder)).Error)
}

// RevokeGrants is Revoke for each grant from a user to a client of which a token
// or a code is stored. The codes are deleted too.
func (s *Store) RevokeGrants(ctx context.Context, userID, clientID string, until time.Time) error {
	holder := oauth.Holder{UserID: userID, ClientID: clientID}
	return s.Atomically(ctx, func(ctx context.Context) error {
		for _, table := range []string{codesTable, tokensTable} {
			var grantIDs []string
			if err := heldBy(s.from(ctx, table), holder).Distinct().Order("grant_id").Pluck("grant_id", &grantIDs).Error; err != nil {
				return translate(err)
			}
			rows := mapped(grantIDs, func(id string) revocationRow {
				return revocationRow{ZoneID: zoneID(ctx), ID: id, Expires: toMillis(until)}
			})
			if _, err := insertNew(s.write(ctx).Table(revocationsTable), rows); err != nil {
				return err
			}
			if err := deleteRows(heldBy(s.into(ctx, table), holder)).Error; err != nil {
				return translate(err)
			}
		}
		return nil
	})
}
