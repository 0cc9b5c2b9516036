package ldap

import (
	"context"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap/internal/client"
	"github.com/postern-auth/postern/ldap/internal/dn"
	"github.com/postern-auth/postern/ldap/internal/style"
	"github.com/postern-auth/postern/ldap/internal/template"
)

// group is one that a person is in.
type group struct {
	entry client.Entry
	// key is the canonical DN.
	key string
	// via is the DN of the group that leads to this one, where that is known.
	via string
}

// groupSet holds each group once, in the order found.
type groupSet struct {
	found []group
	index map[string]int
}

// add returns the DNs of the groups that are new, which is what ends a cycle.
func (s *groupSet) add(entries []client.Entry, via string) []string {
	if s.index == nil {
		s.index = make(map[string]int, len(entries))
	}
	var added []string
	for _, entry := range entries {
		key := dn.Canonical(entry.DN)
		if _, known := s.index[key]; !known {
			s.index[key] = len(s.found)
			s.found = append(s.found, group{entry: entry, key: key, via: via})
			added = append(added, entry.DN)
		}
	}
	return added
}

func newGroups(entries []client.Entry) []group {
	var set groupSet
	set.add(entries, "")
	return set.found
}

func (d *Directory) readsGroups() bool {
	return d.settings.Groups.Populator != config.NoGroups && d.settings.Groups.MaxDepth > 0 && !d.readsNothing()
}

func (d *Directory) lacksGroups(ctx context.Context, account identity.Account) bool {
	lacks := d.settings.Groups.Required && len(account.Groups) == 0
	if lacks {
		d.advise(ctx, "require a group", "groups.required", "the user is in no group")
	}
	return lacks
}

// groups returns a person's groups, each once, nearest first.
func (d *Directory) groups(ctx context.Context, r reader, user client.Entry, name string) ([]group, error) {
	switch {
	case !d.readsGroups():
		d.noteNoGroups(ctx)
		return nil, nil
	case d.usesMemberOf():
		return d.groupsFromMemberOf(ctx, r, user)
	}
	r.tree = r.tree || identity.Tracing(ctx)
	w := &walk{Directory: d, reader: r, filter: r.plan.groupFilter, chained: r.plan.chained, maxDepth: d.settings.Groups.MaxDepth}
	if err := w.run(ctx, user, name); err != nil {
		return nil, err
	}
	if len(w.found) == 0 {
		d.advise(ctx, "search for groups", "groups.groupSearchFilter", "no group under the search base matches")
	}
	if !w.chained || !r.tree {
		return w.found, nil
	}
	// The in-chain rule gives a flat list, so the tree takes a walk of its own.
	tree := &walk{Directory: d, reader: r, filter: r.plan.directGroupFilter, maxDepth: len(w.found)}
	if err := tree.run(ctx, user, name); err != nil {
		return nil, err
	}
	for i, g := range w.found {
		if at, reached := tree.index[g.key]; reached {
			w.found[i].via = tree.found[at].via
		}
	}
	return w.found, nil
}

func (d *Directory) noteNoGroups(ctx context.Context) {
	if !identity.Tracing(ctx) {
		return
	}
	step := identity.Step{Name: "skip groups", ConfigKey: d.key("groups.file"), Facts: facts("reason", "the settings ask for none")}
	if d.readsNothing() {
		step.ConfigKey = d.key("style")
	} else if d.settings.Groups.Populator != config.NoGroups {
		step.ConfigKey = d.key("groups.maxSearchDepth")
	}
	identity.Note(ctx, step)
}

// primaryGroup returns the entry of a person's primary group, if they have one.
func (d *Directory) primaryGroup(ctx context.Context, r reader, user client.Entry) ([]client.Entry, error) {
	sid := style.PrimaryGroup(user)
	if sid == "" {
		return nil, nil
	}
	domain, _ := dn.Domain(user.DN)
	result, err := d.search(ctx, r.source, "search for the primary group", client.Query{
		Base:        domain,
		Scope:       client.Subtree,
		Filter:      template.Equals("objectSid", sid),
		Attributes:  r.plan.groupAttributes,
		Server:      user.Home,
		BaseSetting: "base.userDn",
	})
	return result.Entries, err
}
