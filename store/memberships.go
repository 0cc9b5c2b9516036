package store

import (
	"context"
	"maps"
	"slices"

	"github.com/postern-auth/postern/identity"
)

// Users and groups are members in separate tables, so that foreign keys can hold.
const (
	userMembershipsTable  = "user_memberships"
	groupMembershipsTable = "group_memberships"
)

type membershipRow struct {
	ZoneID   string
	MemberID string
	GroupID  string
	Origin   string
}

// AddMemberships adds those that do not exist and returns their number. If
// there are any, it advances the groups' versions. An unknown group or member
// is ErrNotFound.
func (s *Store) AddMemberships(ctx context.Context, memberships []identity.Membership) (added int, err error) {
	groupIDs := map[string]bool{}
	for _, membership := range memberships {
		groupIDs[membership.GroupID] = true
	}
	err = s.Atomically(ctx, func(ctx context.Context) error {
		if added, err = s.insertMembers(ctx, memberships); err != nil || added == 0 {
			return err
		}
		return s.touchGroups(ctx, s.among("id", slices.Collect(maps.Keys(groupIDs))))
	})
	return added, err
}

// MoveUser begins and ends a user's memberships of one origin, and advances the
// groups' versions. Doing that in one pass keeps users who trade places from deadlocking.
func (s *Store) MoveUser(ctx context.Context, userID, origin string, joined, left []string) error {
	return s.Atomically(ctx, func(ctx context.Context) error {
		_, err := s.insertMembers(ctx, mapped(joined, func(groupID string) identity.Membership {
			return identity.Membership{GroupID: groupID, MemberID: userID, Type: identity.UserMember, Origin: origin}
		}))
		if err == nil && len(left) > 0 {
			err = translate(deleteRows(s.into(ctx, userMembershipsTable).Where("member_id = ? AND origin = ?", userID, origin).Where(s.among("group_id", left))).Error)
		}
		if err != nil {
			return err
		}
		return s.touchGroups(ctx, s.among("id", slices.Concat(joined, left)))
	})
}
