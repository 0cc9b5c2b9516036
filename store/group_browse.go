package store

import (
	"context"

	"gorm.io/gorm"

	"github.com/postern-auth/postern/identity"
)

// GroupsInside returns, by name, the groups that are themselves members of a group.
func (s *Store) GroupsInside(ctx context.Context, groupID string) ([]identity.Group, error) {
	members := s.from(ctx, groupMembershipsTable).Select("member_id").Where("group_id = ?", groupID)
	return all(s.from(ctx, groupsTable).Where("id IN (?)", members).Order("name_key"), groupRow.group)
}

const groupsAroundQuery = `
WITH RECURSIVE around (group_id) AS (
	SELECT group_id FROM group_memberships WHERE zone_id = ? AND member_id = ?
	UNION
	SELECT nesting.group_id FROM around CROSS JOIN group_memberships nesting WHERE nesting.zone_id = ? AND nesting.member_id = around.group_id
)
SELECT * FROM groups WHERE zone_id = ? AND id <> ? AND id IN (SELECT group_id FROM around) ORDER BY name_key`

// GroupsAround returns, by name, the other groups that contain a group at any depth.
func (s *Store) GroupsAround(ctx context.Context, groupID string) ([]identity.Group, error) {
	zone := zoneID(ctx)
	return all(s.read(ctx).Raw(groupsAroundQuery, zone, groupID, zone, zone, groupID), groupRow.group)
}

// largeGroup is the size from which walking all users in order beats sorting the members.
const largeGroup = 2000

// UsersInGroup returns a page, by name, of a group's own users who pass the search, if there is one.
func (s *Store) UsersInGroup(ctx context.Context, groupID string, search identity.Filter, offset, limit int) (page identity.Page[identity.User], err error) {
	members := s.from(ctx, userMembershipsTable).Where("group_id = ?", groupID).Session(&gorm.Session{})
	if page.Total, err = count(s.read(ctx).Table("(?) AS members", members.Distinct("member_id"))); err != nil {
		return page, err
	}
	matching, err := s.matching(ctx, userCatalog, search)
	if err != nil {
		return page, err
	}
	if page.Total < largeGroup {
		matching = matching.Where(s.amongSelected(members.Select("member_id")))
	} else {
		// Unlike EXISTS, no planner turns this into a join that starts from the members.
		matching = matching.Where("(?) = 1", members.Select("1").Where("member_id = users.id").Limit(1))
	}
	matching = matching.Session(&gorm.Session{})
	if search != nil {
		if page.Total, err = count(matching); err != nil {
			return page, err
		}
	}
	const byName = "name_key, id"
	ids := matching.Select("id").Order(byName).Offset(offset).Limit(limit)
	page.Items, err = all(s.from(ctx, usersTable).Where(s.amongSelected(ids)).Order(byName), userRow.user)
	return page, err
}
