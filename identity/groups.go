package identity

import (
	"context"
	"errors"
	"slices"

	"github.com/google/uuid"
)

// maxDescriptionLength bounds a group's description, in characters.
const maxDescriptionLength = 4096

type groupAdminStore interface {
	Journal
	membershipStore
	groupEditStore
	Group(ctx context.Context, id string) (Group, error)
	// UpdateGroup returns ErrStale unless group.Version is the stored one, and advances it.
	UpdateGroup(ctx context.Context, group *Group) error
}

// Groups manages a zone's groups and their members, and records each change.
type Groups struct {
	store groupAdminStore
}

// NewGroups returns Groups.
func NewGroups(store groupAdminStore) *Groups { return &Groups{store: store} }

// Get returns a group, or ErrNotFound.
func (g *Groups) Get(ctx context.Context, id string) (Group, error) {
	group, err := g.store.Group(ctx, id)
	return group, aboutGroup(err)
}

// ByName returns the group with that name in any case, or ErrNotFound.
func (g *Groups) ByName(ctx context.Context, name string) (Group, error) {
	groups, err := g.store.GroupsByName(ctx, []string{name})
	if err != nil {
		return Group{}, err
	}
	if len(groups) == 0 {
		return Group{}, aboutGroup(ErrNotFound)
	}
	return groups[0], nil
}

// Held returns each way in which a user is in a group.
func (g *Groups) Held(ctx context.Context, userID string) ([]HeldGroup, error) {
	return g.store.HeldGroups(ctx, userID)
}

// Ensure returns the group with that name, and creates it if it is missing. A
// description that is not empty replaces the stored one.
func (g *Groups) Ensure(ctx context.Context, name, description string) (group Group, err error) {
	wanted := Group{ID: uuid.NewString(), Name: name, Description: description}
	if err := wanted.validate(); err != nil {
		return Group{}, err
	}
	err = g.store.Atomically(ctx, func(ctx context.Context) error {
		stored, err := createGroups(ctx, g.store, []Group{wanted})
		if err != nil {
			return err
		}
		if len(stored) == 0 {
			return ErrStale
		}
		group = stored[0]
		if group.ID == wanted.ID {
			return Change[Group]{Target: group.target(), Verb: "created", After: &group}.Record(ctx, g.store)
		}
		if description == "" || description == group.Description {
			return nil
		}
		group, err = g.Update(ctx, group.ID, func(_ context.Context, edit *GroupEdit) error {
			edit.Group.Description = description
			return nil
		})
		return err
	})
	return group, err
}

// Grant adds a membership unless it exists.
func (g *Groups) Grant(ctx context.Context, group Group, member Membership) error {
	member.GroupID = group.ID
	if member.Type == GroupMember && member.MemberID == group.ID {
		return errSelfNesting
	}
	return g.store.Atomically(ctx, func(ctx context.Context) error {
		added, err := g.store.AddMemberships(ctx, []Membership{member})
		if err != nil || added == 0 {
			return err
		}
		return Change[Membership]{Target: group.target(), Verb: "member_added", After: &member}.Record(ctx, g.store)
	})
}

// KeepOnly ends the memberships that admins gave a user, except in the named groups.
func (g *Groups) KeepOnly(ctx context.Context, userID string, names []string) error {
	return g.store.Atomically(ctx, func(ctx context.Context) error {
		held, err := g.store.HeldGroups(ctx, userID)
		if err != nil {
			return err
		}
		for _, group := range held {
			named := slices.ContainsFunc(names, func(name string) bool { return Fold(name) == Fold(group.Name) })
			if named || group.Origin != LocalOrigin {
				continue
			}
			if err := g.store.MoveUser(ctx, userID, LocalOrigin, nil, []string{group.ID}); err != nil {
				return err
			}
			ended := Membership{GroupID: group.ID, MemberID: userID, Type: UserMember, Origin: LocalOrigin}
			target := Target{Type: "group", ID: group.ID, Name: group.Name}
			if err := (Change[Membership]{Target: target, Verb: "member_removed", Before: &ended}).Record(ctx, g.store); err != nil {
				return err
			}
		}
		return nil
	})
}

func (g *Group) validate() error {
	err := errors.Join(checkName("displayName", g.Name, maxNameLength), checkText("externalId", g.ExternalID, maxExternalIDLength))
	if len([]rune(g.Description)) > maxDescriptionLength || storable(g.Description) != g.Description {
		err = errors.Join(err, Invalid("description", "description must be text of at most %d characters", maxDescriptionLength))
	}
	return err
}
