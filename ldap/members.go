package ldap

import (
	"context"
	"encoding/binary"
	"slices"
	"strconv"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap/internal/client"
	"github.com/postern-auth/postern/ldap/internal/dn"
	"github.com/postern-auth/postern/ldap/internal/template"
)

// Members are the people whose login would find a group.
type Members struct {
	People []identity.AccountRef
	// Truncated says that there may be more than the limit allowed.
	Truncated bool
	// Inexact says that the group filter is not a plain test of a DN or a name,
	// so that only a login can tell who matches it.
	Inexact bool
}

// GroupMembers returns up to limit people in a group, nested ones included, as
// far as the settings let a login find them. It returns identity.ErrNotFound for
// a group that no login would find, and identity.ErrCannotAsk as SearchGroups does.
func (d *Directory) GroupMembers(ctx context.Context, groupDN string, limit int) (Members, error) {
	return withoutPassword(ctx, d, func(r reader) (Members, error) { return d.groupMembers(ctx, r, groupDN, limit) })
}

func (d *Directory) groupMembers(ctx context.Context, r reader, groupDN string, limit int) (_ Members, err error) {
	if !d.readsGroups() || !usableText(groupDN) || !dn.Valid(groupDN) {
		return Members{}, identity.ErrNotFound
	}
	c := &census{Directory: d, reader: r, limit: max(0, min(limit, d.settings.Connection.SearchSizeLimit-1)), counted: map[string]bool{}}
	if d.usesMemberOf() {
		err = c.byMemberOf(ctx, groupDN)
	} else {
		err = c.byFilter(ctx, groupDN)
	}
	return c.Members, err
}

// census descends from a group to its people: a walk in reverse.
type census struct {
	*Directory
	reader reader
	limit  int
	// dnAttributes and nameAttributes are where a group lists its members.
	dnAttributes, nameAttributes []string

	Members
	counted map[string]bool
}

func (c *census) byMemberOf(ctx context.Context, groupDN string) error {
	entry, exists, err := c.read(ctx, c.reader.source, "", client.Query{Base: groupDN, Attributes: c.reader.plan.groupAttributes})
	if err != nil {
		return err
	}
	if !exists {
		return identity.ErrNotFound
	}
	return c.count(ctx, append(primaryTests([]group{{entry: entry}}), template.Equals(memberOf, entry.DN)), nil)
}

func (c *census) byFilter(ctx context.Context, groupDN string) error {
	dnAttributes, nameAttributes, exact := c.reader.plan.directGroupFilter.MemberAttributes()
	c.dnAttributes, c.nameAttributes, c.Inexact = dnAttributes, nameAttributes, !exact

	groups, listed, err := c.descend(ctx, groupDN)
	if err != nil {
		return err
	}
	if err := c.count(ctx, leafTests(listed), canonicalSet(listed)); err != nil {
		return err
	}
	var tests []string
	for _, name := range c.bounded(valuesOf(groups, c.nameAttributes)) {
		tests = append(tests, c.reader.plan.nameTest(name))
	}
	if containsFold(c.dnAttributes, "member") {
		tests = append(tests, primaryTests(groups)...)
	}
	return c.count(ctx, tests, nil)
}

// descend returns the group with those nested in it, and the other DNs that they list.
func (c *census) descend(ctx context.Context, groupDN string) (groups []group, listed []string, err error) {
	var set groupSet
	for depth, level := 1, []string{groupDN}; len(level) > 0 && (c.reader.plan.chained || depth <= c.settings.Groups.MaxDepth); depth++ {
		entries, err := c.groupsAmong(ctx, level, depth > 1)
		if err != nil {
			return nil, nil, err
		}
		known := len(set.found)
		set.add(entries, "")
		before := len(listed)
		listed = c.bounded(append(listed, valuesOf(set.found[known:], c.dnAttributes)...))
		level = listed[before:]
	}
	if len(set.found) == 0 {
		return nil, nil, identity.ErrNotFound
	}
	return set.found, slices.DeleteFunc(listed, func(name string) bool {
		_, isGroup := set.index[dn.Canonical(name)]
		return isGroup
	}), nil
}

// bounded drops repeats, and what is beyond twice the limit: not every value is a person.
func (c *census) bounded(values []string) []string {
	seen := make(map[string]bool, len(values))
	values = slices.DeleteFunc(values, func(value string) bool {
		repeated := seen[value]
		seen[value] = true
		return repeated
	})
	c.Truncated = c.Truncated || len(values) > 2*c.limit
	return values[:min(len(values), 2*c.limit)]
}

// groupsAmong returns those of the named entries that the group search can find.
func (c *census) groupsAmong(ctx context.Context, names []string, nested bool) ([]client.Entry, error) {
	settings, p := c.settings.Groups, c.reader.plan
	members := slices.Concat(c.dnAttributes, c.nameAttributes)
	query := client.Query{
		Base: settings.Base, Scope: scopeFor(settings.Subtree), Attributes: attributeList(slices.Concat(p.groupAttributes, members)...),
		BaseSetting: "groups.searchBase", FilterSetting: "groups.groupSearchFilter",
	}
	conditions := []string{anyGroup(p), p.groupFilter.Conditions()}
	if nested && p.chained {
		// The server follows the chain wherever it leads.
		query.Base, query.Scope, conditions = "", client.Subtree, conditions[:1]
	}
	var found []client.Entry
	wanted := canonicalSet(names)
	for batch := range slices.Chunk(leafTests(names), groupsPerSearch) {
		query.Filter = template.And(append([]string{template.Or(batch...)}, conditions...)...)
		result, err := c.searchUnder(ctx, c.reader, "", query)
		if err != nil {
			return nil, err
		}
		found = append(found, slices.DeleteFunc(result.Entries, func(entry client.Entry) bool { return !wanted[dn.Canonical(entry.DN)] })...)
	}
	return found, nil
}

// count adds the people who pass any of the tests and, unless only is nil, are among those DNs.
func (c *census) count(ctx context.Context, tests []string, only map[string]bool) error {
	for batch := range slices.Chunk(tests, groupsPerSearch) {
		entries, err := c.people(ctx, template.Or(batch...))
		if err != nil {
			return err
		}
		for _, entry := range entries {
			key := dn.Canonical(entry.DN)
			if c.counted[key] || only != nil && !only[key] {
				continue
			}
			if len(c.People) == c.limit {
				c.Truncated = true
				return nil
			}
			c.counted[key] = true
			c.People = append(c.People, identity.AccountRef{ID: c.reader.plan.id(entry), Name: c.reader.plan.name(entry), ExternalID: entry.DN})
		}
	}
	return nil
}

// people returns the entries that pass the test and could log in.
func (c *census) people(ctx context.Context, test string) ([]client.Entry, error) {
	p := c.reader.plan
	search := func(base string, scope client.Scope, filter string) ([]client.Entry, error) {
		result, err := c.searchUnder(ctx, c.reader, "", client.Query{
			Base: base, Scope: scope, Filter: filter, Attributes: attributeList(append([]string{p.idAttribute}, p.nameAttributes...)...),
			Enough: c.limit + 1, BaseSetting: "base.searchBase", FilterSetting: "base.searchFilter",
		})
		c.Truncated = c.Truncated || len(result.Entries) > c.limit
		return result.Entries, err
	}
	if users := c.settings.Users; !c.usesPatterns() {
		return search(users.Base, scopeFor(users.Subtree), template.And(test, p.userFilter.Anyone(template.Values{Name: "postern"})))
	}
	var entries []client.Entry
	for _, pattern := range p.patterns {
		found, err := search(pattern.Container(), client.Subtree, test)
		if err != nil {
			return nil, err
		}
		entries = append(entries, slices.DeleteFunc(found, func(entry client.Entry) bool { return !pattern.Covers(entry.DN) })...)
	}
	return entries, nil
}

// leafTests finds entries by the first value of their DN, which every server can search for.
func leafTests(names []string) []string {
	var tests []string
	for _, name := range names {
		if attribute, value := dn.Leaf(name); dn.IsAttribute(attribute) {
			tests = append(tests, template.Equals(attribute, value))
		}
	}
	return tests
}

// primaryTests find the people who have one of the groups as their primary one.
func primaryTests(groups []group) []string {
	const relativeIDBytes = 4
	var tests []string
	for _, g := range groups {
		if sid := []byte(g.entry.First("objectSid")); len(sid) > relativeIDBytes {
			relativeID := binary.LittleEndian.Uint32(sid[len(sid)-relativeIDBytes:])
			tests = append(tests, template.Equals("primaryGroupID", strconv.FormatUint(uint64(relativeID), 10)))
		}
	}
	return tests
}

func valuesOf(groups []group, attributes []string) []string {
	var values []string
	for _, g := range groups {
		for _, attribute := range attributes {
			values = append(values, texts(g.entry, attribute)...)
		}
	}
	return values
}

func canonicalSet(names []string) map[string]bool {
	set := make(map[string]bool, len(names))
	for _, name := range names {
		set[dn.Canonical(name)] = true
	}
	return set
}
