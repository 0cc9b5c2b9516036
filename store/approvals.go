package store

import (
	"context"

	"gorm.io/gorm/clause"

	"github.com/postern-auth/postern/oauth"
)

const approvalsTable = "approvals"

type approvalRow struct {
	ZoneID   string
	UserID   string
	ClientID string
	Scope    string
	Approved bool
	Modified millis
	Expires  millis
}

func approvalRows(zoneID string, approvals []oauth.Approval) []approvalRow {
	return mapped(approvals, func(a oauth.Approval) approvalRow {
		return approvalRow{
			ZoneID: zoneID, UserID: a.UserID, ClientID: a.ClientID, Scope: a.Scope, Approved: a.Approved,
			Modified: toMillis(a.Modified), Expires: toMillis(a.Expires),
		}
	})
}

func (r approvalRow) approval() oauth.Approval {
	return oauth.Approval{
		UserID: r.UserID, ClientID: r.ClientID, Scope: r.Scope, Approved: r.Approved, Modified: r.Modified.time(), Expires: r.Expires.time(),
	}
}

// Approvals returns a user's unexpired answers to a client, or to all if clientID is empty.
func (s *Store) Approvals(ctx context.Context, userID, clientID string) ([]oauth.Approval, error) {
	return recently(ctx, s.recent.approvals, userID+"/"+clientID, func() ([]oauth.Approval, error) {
		query := s.from(ctx, approvalsTable).Where("user_id = ? AND expires > ?", userID, now())
		if clientID != "" {
			query = query.Where("client_id = ?", clientID)
		}
		return all(query.Order("client_id, scope"), approvalRow.approval)
	})
}

// SaveApprovals adds answers, in place of earlier ones about the same scopes.
func (s *Store) SaveApprovals(ctx context.Context, approvals []oauth.Approval) error {
	if len(approvals) == 0 {
		return nil
	}
	rows := approvalRows(zoneID(ctx), approvals)
	return translate(s.write(ctx).Table(approvalsTable).Clauses(clause.OnConflict{
		Columns:   []clause.Column{{Name: "zone_id"}, {Name: "user_id"}, {Name: "client_id"}, {Name: "scope"}},
		DoUpdates: clause.AssignmentColumns([]string{"approved", "modified", "expires"}),
	}).Create(&rows).Error)
}
