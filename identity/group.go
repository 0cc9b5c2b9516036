package identity

import (
	"context"
	"slices"
)

// Group is a SCIM group. Its name is the scope that its members hold.
type Group struct {
	ID          string `json:"id"`
	Name        string `json:"displayName"`
	Description string `json:"description,omitempty"`
	// ExternalID is a provisioning system's own name for the group.
	ExternalID string `json:"externalId,omitempty"`
	Meta       `json:"-"`
}

func (g *Group) target() Target { return Target{Type: "group", ID: g.ID, Name: g.Name} }

// MemberType tells users from nested groups.
type MemberType string

// The kinds of member.
const (
	UserMember  MemberType = "USER"
	GroupMember MemberType = "GROUP"
)

// Membership puts a user or a group in a group. Each origin keeps its own, so
// that an admin's grant survives a login that resets the directory's.
type Membership struct {
	GroupID  string     `json:"groupId"`
	MemberID string     `json:"memberId"`
	Type     MemberType `json:"type"`
	Origin   string     `json:"origin"`
}

// HeldGroup is one way in which a user is in a group.
type HeldGroup struct {
	ID   string
	Name string
	// Origin is that of the user's own membership, and empty when the group
	// is held through a group nested in it.
	Origin string
}

// Standing is a user with the scopes that they hold.
type Standing struct {
	User User
	// Scopes are the names of the user's groups at any depth, and the zone's
	// default groups, sorted.
	Scopes []string
}

// Holds reports whether the user holds the scope.
func (s *Standing) Holds(scope string) bool {
	_, found := slices.BinarySearch(s.Scopes, scope)
	return found
}

func newStanding(zone Zone, user User, held []HeldGroup) Standing {
	allowed := zone.Settings.AllowedGroups
	scopes := slices.Clone(zone.Settings.DefaultGroups)
	for _, group := range held {
		if IsScopeName(group.Name) && (allowed == nil || slices.Contains(allowed, group.Name)) {
			scopes = append(scopes, group.Name)
		}
	}
	slices.Sort(scopes)
	return Standing{User: user, Scopes: slices.Compact(scopes)}
}

// membershipStore works in the context's zone, with a fixed number of
// statements for each thousand groups. A change of members advances the group's version.
type membershipStore interface {
	// HeldGroups has a row for each origin of each direct membership, and one
	// for each group that contains one of those at any depth.
	HeldGroups(ctx context.Context, userID string) ([]HeldGroup, error)
	// GroupsByName returns those of the named groups that exist.
	GroupsByName(ctx context.Context, names []string) ([]Group, error)
	// CreateMissingGroups skips a group whose name is taken.
	CreateMissingGroups(ctx context.Context, groups []Group) error
	// AddMemberships skips those that exist, and returns how many it added.
	AddMemberships(ctx context.Context, memberships []Membership) (int, error)
	// MoveUser begins and ends the user's memberships of one origin, in groups given by ID.
	MoveUser(ctx context.Context, userID, origin string, joined, left []string) error
}
