package ldap

import (
	"context"
	"strings"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap/internal/client"
	"github.com/postern-auth/postern/ldap/internal/dn"
)

const memberOf = "memberOf"

func (d *Directory) usesMemberOf() bool { return strings.EqualFold(d.settings.Groups.Base, memberOf) }

// groupsFromMemberOf takes the groups from the person's own entry, without nesting.
func (d *Directory) groupsFromMemberOf(ctx context.Context, r reader, user client.Entry) ([]group, error) {
	names := texts(user, memberOf)
	d.noteMemberOf(ctx, names)

	var entries []client.Entry
	for _, name := range names {
		entry, exists, err := d.groupNamed(ctx, r, name)
		if err != nil {
			return nil, err
		}
		if exists {
			entries = append(entries, entry)
		}
	}
	primary, err := d.primaryGroup(ctx, r, user)
	if err != nil {
		return nil, err
	}
	return newGroups(append(entries, primary...)), nil
}

func (d *Directory) noteMemberOf(ctx context.Context, names []string) {
	if !identity.Tracing(ctx) {
		return
	}
	step := identity.Step{Name: "read memberOf"}
	for _, name := range names[:min(len(names), tracedEntries)] {
		step.Facts = append(step.Facts, identity.Fact{Name: "group", Value: name})
	}
	if len(names) == 0 {
		step.Problem, step.ConfigKey = "the entry shows no memberOf: the server may not keep that attribute", d.key("groups.searchBase")
	}
	identity.Note(ctx, step)
}

// groupNamed reads a group only if its DN does not hold all that is needed.
func (d *Directory) groupNamed(ctx context.Context, r reader, name string) (client.Entry, bool, error) {
	entry := client.Entry{DN: name}.With(dn.Leaf(name))
	settings := d.settings.Groups
	needsRole := settings.Populator == config.GroupsAsScopes || settings.RoleTransformation != nil || d.roles.dns[dn.Canonical(name)]
	if !needsRole || len(entry.Values(d.roleAttribute())) > 0 {
		return entry, true, nil
	}
	return d.read(ctx, r.source, "read a group", client.Query{Base: name, Attributes: r.plan.groupAttributes})
}
