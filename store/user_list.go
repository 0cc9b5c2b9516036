package store

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/postern-auth/postern/identity"
)

// indexedPrefix is how many characters of a long value the schema's indexes hold.
const indexedPrefix = 200

// withMetaFields adds the fields that users and groups share.
func withMetaFields(fields map[string]field) map[string]field {
	fields["id"] = field{column: "id", kind: lowerText}
	fields["identity_zone_id"] = field{column: "zone_id"}
	// SCIM 2.0's externalId keeps its case, and UAA's external_id does not.
	fields["externalid"] = field{column: "external_id", kind: exactText, indexedPrefix: indexedPrefix}
	fields["external_id"] = field{column: "external_id"}
	for _, prefix := range []string{"", "meta."} {
		fields[prefix+"created"] = field{column: "created", kind: instant}
		fields[prefix+"lastmodified"] = field{column: "modified", kind: instant}
		fields[prefix+"version"] = field{column: "version", kind: number}
	}
	return fields
}

var directGroups = &relation{rows: userMembershipsTable, owner: "member_id"}

var userCatalog = catalog{table: usersTable, sortBy: "created", pageByID: true, fields: withDetailFields(withMetaFields(map[string]field{
	"username":        {column: "name_key", kind: foldedText},
	"email":           {column: "email_key", kind: foldedText},
	"givenname":       {column: "given_name"},
	"name.givenname":  {column: "given_name"},
	"familyname":      {column: "family_name"},
	"name.familyname": {column: "family_name"},
	"phonenumber":     {column: "phone"},
	"origin":          {column: "origin"},
	"loginmethod":     {column: "login_method"},
	"active":          {column: "active", kind: boolean},
	"verified":        {column: "verified", kind: boolean},
	"lastlogontime":   {column: "last_login", kind: instant},
	"groups":          {column: "related.group_id", kind: lowerText, via: directGroups},
	"groups.value":    {column: "related.group_id", kind: lowerText, via: directGroups},
	"groups.display": {
		column: "(SELECT name_key FROM groups WHERE groups.zone_id = related.zone_id AND groups.id = related.group_id)", kind: foldedText, via: directGroups,
	},
}))}

// mainValues sort attributes that have several values (RFC 7644 §3.4.2.3).
var mainValues = map[string]string{"emails": "email", "emails.value": "email", "phonenumbers": "phonenumber", "phonenumbers.value": "phonenumber"}

// ListUsers returns a page of users.
func (s *Store) ListUsers(ctx context.Context, query identity.Query) (identity.Page[identity.User], error) {
	query.SortBy = cmp.Or(mainValues[strings.ToLower(query.SortBy)], query.SortBy)
	return list(ctx, s, userCatalog, query, userRow.user)
}

// containingQuery has a row for each of some groups, as its own member, and one for each nesting above them.
const containingQuery = `
WITH RECURSIVE above (group_id, member_id, name) AS (
	SELECT id, id, name FROM groups WHERE zone_id = ? AND ?
	UNION
	SELECT nesting.group_id, nesting.member_id, (SELECT name FROM groups WHERE zone_id = ? AND id = nesting.group_id)
	FROM above CROSS JOIN group_memberships nesting WHERE nesting.zone_id = ? AND nesting.member_id = above.group_id
)
SELECT * FROM above`

// GroupsOfUsers returns each user's groups at any depth, sorted by name. Users
// share groups, so the nesting is read once and followed here.
func (s *Store) GroupsOfUsers(ctx context.Context, userIDs []string) (map[string][]identity.UserGroup, error) {
	direct, err := rowsOf[memberRow](s.from(ctx, userMembershipsTable).Distinct("member_id", "group_id").Where(s.among("member_id", userIDs)))
	if err != nil {
		return nil, err
	}
	byUser, names, parents := map[string][]identity.UserGroup{}, map[string]string{}, map[string][]string{}
	for _, row := range direct {
		byUser[row.MemberID], names[row.GroupID] = append(byUser[row.MemberID], identity.UserGroup{ID: row.GroupID, Direct: true}), ""
	}
	zone := zoneID(ctx)
	above, err := rowsOf[memberRow](s.read(ctx).Raw(containingQuery, zone, s.among("id", slices.Collect(maps.Keys(names))), zone, zone))
	if err != nil {
		return nil, err
	}
	for _, row := range above {
		names[row.GroupID], parents[row.MemberID] = row.Name, append(parents[row.MemberID], row.GroupID)
	}
	for userID, groups := range byUser {
		byUser[userID] = withContaining(groups, names, parents)
	}
	return byUser, nil
}

func withContaining(groups []identity.UserGroup, names map[string]string, parents map[string][]string) []identity.UserGroup {
	seen := make(map[string]bool, len(groups))
	for _, group := range groups {
		seen[group.ID] = true
	}
	for i := 0; i < len(groups); i++ {
		groups[i].Name = names[groups[i].ID]
		for _, parent := range parents[groups[i].ID] {
			if !seen[parent] {
				seen[parent], groups = true, append(groups, identity.UserGroup{ID: parent})
			}
		}
	}
	slices.SortFunc(groups, func(a, b identity.UserGroup) int { return strings.Compare(a.Name, b.Name) })
	return groups
}

// ApprovedScopes returns each user's approvals that are in force.
func (s *Store) ApprovedScopes(ctx context.Context, userIDs []string) (map[string][]identity.ApprovedScope, error) {
	var rows []approvalRow
	err := s.from(ctx, approvalsTable).Where(s.among("user_id", userIDs)).Where("approved AND expires > ?", now()).Order("client_id, scope").Find(&rows).Error
	byUser := map[string][]identity.ApprovedScope{}
	for _, row := range rows {
		byUser[row.UserID] = append(byUser[row.UserID], identity.ApprovedScope{
			ClientID: row.ClientID, Scope: row.Scope, Modified: row.Modified.time(), Expires: row.Expires.time(),
		})
	}
	return byUser, translate(err)
}
