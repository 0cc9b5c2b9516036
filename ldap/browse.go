package ldap

import (
	"context"
	"slices"
	"strings"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap/internal/client"
	"github.com/postern-auth/postern/ldap/internal/template"
)

var groupClasses = []string{
	"group", "groupOfNames", "groupOfUniqueNames", "groupOfMembers", "groupOfURLs", "posixGroup", "organizationalRole",
}

// SearchGroups returns up to limit groups with text in their cn, sorted by
// name. If more match, the server decides which. It returns
// identity.ErrCannotAsk if the directory cannot be read without a password.
func (d *Directory) SearchGroups(ctx context.Context, text string, limit int) ([]identity.ExternalGroup, error) {
	return withoutPassword(ctx, d, func(r reader) ([]identity.ExternalGroup, error) { return d.searchGroups(ctx, r, text, limit) })
}

func (d *Directory) searchGroups(ctx context.Context, r reader, text string, limit int) ([]identity.ExternalGroup, error) {
	if limit <= 0 || !usableText(text) {
		return nil, nil
	}
	settings := d.settings.Groups
	query := client.Query{
		Base:        settings.Base,
		Scope:       scopeFor(settings.Subtree),
		Filter:      template.And(template.Contains("cn", strings.TrimSpace(text)), anyGroup(r.plan)),
		Attributes:  attributeList("cn", d.roleAttribute()),
		Enough:      min(limit, d.settings.Connection.SearchSizeLimit),
		BaseSetting: "groups.searchBase",
	}
	if d.usesMemberOf() {
		query.Base, query.Scope = "", client.Subtree
	}
	result, err := d.searchUnder(ctx, r, "search for groups", query)
	if err != nil {
		return nil, err
	}
	groups := d.externalGroups(newGroups(result.Entries))
	slices.SortFunc(groups, func(a, b identity.ExternalGroup) int {
		return strings.Compare(strings.ToLower(a.Name+"\x00"+a.ID), strings.ToLower(b.Name+"\x00"+b.ID))
	})
	return groups[:min(limit, len(groups))], nil
}

// anyGroup matches the usual classes, and whatever else the group filter could find.
func anyGroup(p *plan) string {
	var tests []string
	for _, class := range groupClasses {
		tests = append(tests, template.Equals("objectClass", class))
	}
	if p.groupFilter.UsesDN() || p.groupFilter.UsesName() {
		tests = append(tests, p.groupFilter.Anyone(template.Values{Name: "postern", DN: "cn=postern"}))
	}
	return template.Or(tests...)
}
