package identity

import (
	"context"
	"maps"
	"slices"

	"github.com/google/uuid"
)

// grants asks the populator, and drops names that cannot be scopes.
func (c *Chain) grants(ctx context.Context, connector Connector, account Account) ([]Grant, error) {
	if connector.Populator == nil {
		return nil, nil
	}
	grants, err := guard(func() ([]Grant, error) { return connector.Populator.Populate(ctx, connector.Origin, account) })
	if refusal := asRefusal(err); refusal != nil {
		// The person has proven who they are by now, so no other source is tried.
		refusal.Proven = true
		return nil, refusal
	} else if err != nil {
		return nil, unavailable(connector.Origin, err)
	}
	return slices.DeleteFunc(slices.Clone(grants), func(grant Grant) bool {
		if IsScopeName(grant.Group) {
			return false
		}
		c.options.Logger.WarnContext(ctx, "skipped a scope name with whitespace or of excess length", "origin", connector.Origin, "scope", grant.Group, "group", grant.From)
		Note(ctx, Step{
			Name: "skip a scope", Facts: []Fact{{"scope", grant.Group}, {"group", grant.From}},
			Problem: "a scope cannot contain whitespace or exceed 255 characters", ConfigKey: "ldap.groups.roleTransformation",
		})
		return true
	}), nil
}

// membershipPlan is the difference between the grants and the memberships of one origin.
type membershipPlan struct {
	join   []Group
	create []Group
	leave  []HeldGroup
}

func (p membershipPlan) empty() bool { return len(p.join)+len(p.create)+len(p.leave) == 0 }

func (c *Chain) planMemberships(ctx context.Context, origin string, held []HeldGroup, grants []Grant) (membershipPlan, error) {
	wanted := make(map[string]Grant, len(grants))
	for _, grant := range grants {
		key := Fold(grant.Group)
		if earlier, seen := wanted[key]; !seen || grant.Create && !earlier.Create {
			wanted[key] = grant
		}
	}
	var plan membershipPlan
	for _, group := range held {
		if group.Origin != origin {
			continue
		}
		if _, kept := wanted[Fold(group.Name)]; !kept {
			plan.leave = append(plan.leave, group)
		}
		delete(wanted, Fold(group.Name))
	}
	if len(wanted) == 0 {
		return plan, nil
	}
	var err error
	if plan.join, err = c.store.GroupsByName(ctx, slices.Collect(maps.Keys(wanted))); err != nil {
		return membershipPlan{}, err
	}
	for _, group := range plan.join {
		delete(wanted, Fold(group.Name))
	}
	// Sorted, so that parallel logins create groups in one order and cannot deadlock.
	for _, key := range slices.Sorted(maps.Keys(wanted)) {
		if grant := wanted[key]; grant.Create {
			plan.create = append(plan.create, Group{ID: uuid.NewString(), Name: grant.Group})
		}
	}
	return plan, nil
}

// membershipChange is how the audit trail shows the groups that a login took or gave.
type membershipChange struct {
	Origin string   `json:"origin"`
	Groups []string `json:"groups"`
}

func (c *Chain) applyMemberships(ctx context.Context, user User, origin string, plan membershipPlan) error {
	created, err := createGroups(ctx, c.store, plan.create)
	if err != nil {
		return err
	}
	lost, gained := membershipChange{Origin: origin, Groups: []string{}}, membershipChange{Origin: origin, Groups: []string{}}
	var joining, leaving []string
	for _, group := range slices.Concat(plan.join, created) {
		joining = append(joining, group.ID)
		gained.Groups = append(gained.Groups, group.Name)
	}
	for _, group := range plan.leave {
		leaving = append(leaving, group.ID)
		lost.Groups = append(lost.Groups, group.Name)
	}
	if err := c.store.MoveUser(ctx, user.ID, origin, joining, leaving); err != nil {
		return err
	}
	return Change[membershipChange]{Target: user.target(), Verb: "memberships_synced", Before: &lost, After: &gained}.Record(ctx, c.store)
}

// createGroups returns the groups as stored, whoever created them first.
func createGroups(ctx context.Context, store membershipStore, groups []Group) ([]Group, error) {
	if len(groups) == 0 {
		return nil, nil
	}
	if err := store.CreateMissingGroups(ctx, groups); err != nil {
		return nil, err
	}
	names := make([]string, len(groups))
	for i, group := range groups {
		names[i] = group.Name
	}
	return store.GroupsByName(ctx, names)
}
