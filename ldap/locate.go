package ldap

import (
	"context"
	"slices"
	"strings"

	"github.com/postern-auth/postern/ldap/internal/client"
	"github.com/postern-auth/postern/ldap/internal/dn"
	"github.com/postern-auth/postern/ldap/internal/template"
)

// maxMatches bounds the entries that one typed password is tried on.
const maxMatches = 10

const findUserStep = "search for the user"

// locate returns the entries that a typed name stands for.
func (d *Directory) locate(ctx context.Context, r reader, login string) ([]client.Entry, error) {
	if d.usesPatterns() {
		return d.locateByPatterns(ctx, r, login)
	}
	entries, err := d.locateByFilter(ctx, r, login)
	if err == nil && len(entries) == 0 {
		d.advise(ctx, findUserStep, "base.searchFilter", "no entry under the search base matches, or the search account may not see it")
	}
	return entries, err
}

func (d *Directory) locateByFilter(ctx context.Context, r reader, login string) ([]client.Entry, error) {
	filter, typed := r.plan.userFilter, template.Values{Name: login}
	principal := template.ParsePrincipal(login)
	if principal == nil || !r.plan.style.IsAD() || !containsFold(filter.NameAttributes(), accountName) {
		return d.searchUsers(ctx, r, filter.Fill(typed))
	}
	// The other forms of a name take the place of the test on sAMAccountName
	// alone, so that the rest of the filter still applies.
	return d.locatePrincipal(ctx, r, *principal, func(test string) ([]client.Entry, error) {
		return d.searchUsers(ctx, r, filter.FillOr(typed, accountName, test))
	})
}

func (d *Directory) searchUsers(ctx context.Context, r reader, filter string) ([]client.Entry, error) {
	result, err := d.searchUnder(ctx, r, findUserStep, client.Query{
		Base:          d.settings.Users.Base,
		Scope:         scopeFor(d.settings.Users.Subtree),
		Filter:        filter,
		Attributes:    r.attributes,
		Enough:        maxMatches + 1,
		BaseSetting:   "base.searchBase",
		FilterSetting: "base.searchFilter",
	})
	return distinct(result.Entries), err
}

// distinct drops entries that overlapping bases or patterns have found twice.
func distinct(entries []client.Entry) []client.Entry {
	var kept []client.Entry
	for _, entry := range entries {
		if !slices.ContainsFunc(kept, func(other client.Entry) bool { return dn.Equal(other.DN, entry.DN) }) {
			kept = append(kept, entry)
		}
	}
	return kept
}

func (d *Directory) locateByPatterns(ctx context.Context, r reader, login string) ([]client.Entry, error) {
	var entries []client.Entry
	for _, name := range bindNames(r.plan, login) {
		found, err := d.locateBindName(ctx, r, name)
		if err != nil {
			return nil, err
		}
		entries = append(entries, found...)
	}
	if len(entries) > 0 {
		return distinct(entries), nil
	}
	// A missing entry proves nothing if all the branches are missing or hidden.
	if err := d.checkSomePatternBase(ctx, r); err != nil {
		return nil, err
	}
	d.advise(ctx, findUserStep, "base.userDnPattern", "no pattern leads to an entry that the search account can see")
	return nil, nil
}

func bindNames(p *plan, login string) []template.BindName {
	var names []template.BindName
	for _, pattern := range p.patterns {
		if name, fits := pattern.Fill(login); fits {
			names = append(names, name)
		}
	}
	return names
}

// locateBindName returns the entry that a bind with this name would reach, if any.
func (d *Directory) locateBindName(ctx context.Context, r reader, name template.BindName) ([]client.Entry, error) {
	if name.Principal == nil {
		entry, exists, err := d.read(ctx, r.source, "read the user's entry", client.Query{Base: name.Text, Attributes: r.attributes})
		if !exists {
			return nil, err
		}
		return []client.Entry{entry}, nil
	}
	if !r.plan.style.IsAD() {
		return nil, nil
	}
	return d.locatePrincipal(ctx, r, *name.Principal, func(test string) ([]client.Entry, error) {
		return d.searchEverywhere(ctx, r, "", test)
	})
}

// searchEverywhere looks for people under base, or else in the whole directory.
func (d *Directory) searchEverywhere(ctx context.Context, r reader, base, filter string) ([]client.Entry, error) {
	result, err := d.searchUnder(ctx, r, findUserStep, client.Query{
		Base:        base,
		Scope:       client.Subtree,
		Filter:      filter,
		Attributes:  r.attributes,
		Enough:      maxMatches + 1,
		BaseSetting: "base.userDnPattern",
	})
	return result.Entries, err
}

// usableLogin returns the name to look for, and false if no entry can have it.
func usableLogin(typed string) (string, bool) {
	login := strings.TrimSpace(typed)
	return login, login != "" && usableText(login)
}
