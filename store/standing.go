package store

import (
	"context"
	"errors"
	"fmt"

	"github.com/postern-auth/postern/identity"
)

// heldGroups selects the groups of the row named u. UNION ends a cycle by
// dropping rows that it has seen. The name comes from a subquery, which is
// always an index look-up.
const heldGroups = `
WITH RECURSIVE held (group_id, origin) AS (
	SELECT group_id, origin FROM user_memberships WHERE zone_id = u.zone_id AND member_id = u.id
	UNION
	SELECT nesting.group_id, '' FROM held CROSS JOIN group_memberships nesting
	WHERE nesting.zone_id = u.zone_id AND nesting.member_id = held.group_id
)
SELECT %s(%s(group_id, (SELECT name FROM groups WHERE zone_id = u.zone_id AND id = held.group_id), origin)) FROM held`

var (
	postgresStanding = "SELECT u.*, COALESCE((" + fmt.Sprintf(heldGroups, "json_agg", "json_build_array") + ")::text, '[]') AS held FROM users u WHERE zone_id = ? AND "
	sqliteStanding   = "SELECT u.*, (" + fmt.Sprintf(heldGroups, "json_group_array", "json_array") + ") AS held FROM users u WHERE zone_id = ? AND "
)

type standingRow struct {
	User userRow `gorm:"embedded"`
	// Held has each group's ID, name and origin.
	Held asJSON[[][3]string]
}

type userWithGroups struct {
	user identity.User
	held []identity.HeldGroup
}

// UserWithGroups returns a user and each way in which they are in a group.
func (s *Store) UserWithGroups(ctx context.Context, id string) (identity.User, []identity.HeldGroup, error) {
	found, err := recently(ctx, s.recent.users, id, func() (userWithGroups, error) { return s.standing(ctx, "id = ?", id) })
	return found.user, found.held, err
}

// FollowerWithGroups is UserWithGroups for the user that UserByAccount finds.
func (s *Store) FollowerWithGroups(ctx context.Context, userOrigin, accountOrigin, accountID string) (identity.User, []identity.HeldGroup, error) {
	found, err := s.standing(ctx, followsAccount, accountID, accountOrigin, userOrigin)
	return found.user, found.held, err
}

// HeldGroups returns each way in which a user is in a group.
func (s *Store) HeldGroups(ctx context.Context, userID string) ([]identity.HeldGroup, error) {
	_, held, err := s.UserWithGroups(ctx, userID)
	if errors.Is(err, identity.ErrNotFound) {
		return nil, nil
	}
	return held, err
}

// standing is one statement, because every login, refresh and check runs it.
func (s *Store) standing(ctx context.Context, condition string, values ...any) (userWithGroups, error) {
	query := sqliteStanding
	if s.postgres {
		query = postgresStanding
	}
	row, err := fetchOne[standingRow](ctx, s, query+condition, append([]any{zoneID(ctx)}, values...)...)
	found := userWithGroups{user: row.User.user(), held: make([]identity.HeldGroup, len(row.Held.Of))}
	for i, group := range row.Held.Of {
		found.held[i] = identity.HeldGroup{ID: group[0], Name: group[1], Origin: group[2]}
	}
	return found, err
}
