package bootstrap

import (
	"context"
	"fmt"
	"slices"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
)

func (b Bootstrap) groups(ctx context.Context) error {
	groups := slices.Clone(b.Config.Groups)
	for _, name := range b.Config.Zone.DefaultGroups {
		groups = append(groups, config.Group{Name: name})
	}
	names := make([]string, len(groups))
	for i, group := range groups {
		names[i] = group.Name
	}
	stored, err := b.Store.GroupsByName(ctx, names)
	if err != nil {
		return err
	}
	descriptions := make(map[string]string, len(stored))
	for _, group := range stored {
		descriptions[group.Name] = group.Description
	}
	for _, group := range groups {
		if description, exists := descriptions[group.Name]; exists && (group.Description == "" || group.Description == description) {
			continue
		}
		if _, err := b.Groups.Ensure(ctx, group.Name, group.Description); err != nil {
			return fmt.Errorf("scim.groups: %q: %w", group.Name, err)
		}
	}
	return nil
}

func (b Bootstrap) memberships(ctx context.Context) error {
	for _, entry := range b.Config.Memberships {
		if _, err := b.Groups.Ensure(ctx, entry.Group, ""); err != nil {
			return at(entry.Position, "scim.group_membership", err)
		}
	}
	for _, entry := range b.Config.Memberships {
		for _, name := range entry.Members {
			member, err := b.member(ctx, name)
			if err == nil {
				err = b.grant(ctx, entry.Group, member)
			}
			if err != nil {
				return at(entry.Position, "scim.group_membership", err)
			}
		}
	}
	return nil
}

// member prefers the file's own users, then groups. Any other local user comes
// last, or whoever may create users could take a nested group's place by its name.
func (b Bootstrap) member(ctx context.Context, name string) (identity.Membership, error) {
	origin := identity.LocalOrigin
	if i := slices.IndexFunc(b.Config.Users, func(user config.User) bool { return user.Name == name }); i >= 0 {
		origin = b.Config.Users[i].Origin
	} else if group, err := b.Groups.ByName(ctx, name); !isNotFound(err) {
		return identity.Membership{MemberID: group.ID, Type: identity.GroupMember}, err
	}
	user, err := b.Users.ByName(ctx, origin, name)
	if isNotFound(err) {
		err = fmt.Errorf("the member %q is neither a user in scim.users, a group, nor a local user", name)
	}
	return identity.Membership{MemberID: user.ID, Type: identity.UserMember}, err
}

func (b Bootstrap) grant(ctx context.Context, groupName string, member identity.Membership) error {
	group, err := b.Groups.Ensure(ctx, groupName, "")
	if err != nil {
		return err
	}
	member.Origin = identity.LocalOrigin
	return b.Groups.Grant(ctx, group, member)
}

func (b Bootstrap) mappings(ctx context.Context) error {
	// One read spares a restart several statements for each mapping.
	stored, err := b.Store.Mappings(ctx, identity.MappingQuery{})
	if err != nil {
		return err
	}
	exists := make(map[[3]string]bool, len(stored))
	for _, mapping := range stored {
		exists[[3]string{mapping.Origin, mapping.ExternalGroup, mapping.GroupName}] = true
	}
	added := 0
	for _, entry := range b.Config.Mappings {
		for _, name := range entry.Groups {
			if exists[[3]string{entry.Origin, entry.ExternalGroup, name}] {
				continue
			}
			group, err := b.Groups.Ensure(ctx, name, "")
			if err == nil {
				_, err = b.Mappings.Add(ctx, group, entry.Origin, entry.ExternalGroup)
			}
			if err != nil {
				return at(entry.Position, "scim.external_groups", err)
			}
			// Nobody else can see this transaction's rows, and without statistics each costs more than the last.
			if added++; added%250 == 0 {
				if err := b.Store.RefreshStatistics(ctx); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
