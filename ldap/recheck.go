package ldap

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap/internal/client"
	"github.com/postern-auth/postern/ldap/internal/dn"
	"github.com/postern-auth/postern/ldap/internal/style"
	"github.com/postern-auth/postern/ldap/internal/template"
)

const recheckStep = "recheck the user"

// Recheck returns the account as it is now. It refuses one that is gone, no
// longer matched, disabled or expired, but not one whose password is locked or
// due for a change: a stranger's guesses must not end a person's sessions.
func (d *Directory) Recheck(ctx context.Context, known identity.AccountRef) (identity.Account, error) {
	return withoutPassword(ctx, d, func(r reader) (identity.Account, error) { return d.recheck(ctx, r, known) })
}

func (d *Directory) recheck(ctx context.Context, r reader, known identity.AccountRef) (identity.Account, error) {
	entry, err := d.relocate(ctx, r, known)
	if err != nil {
		return identity.Account{}, err
	}
	if r.plan.style.IsAD() && entry.First(style.AccountControl) == "" {
		return identity.Account{}, d.fail(ctx, recheckStep, "base.userDn",
			errors.New("the search account may not read "+style.AccountControl+", so a disabled account would go unnoticed"))
	}
	if state := r.plan.style.State(entry, time.Now()); state.Ended() {
		noteVerdict(ctx, style.Verdict{Reason: state.Reason})
		return identity.Account{}, &identity.Refusal{Reason: state.Reason}
	}
	account, err := d.account(ctx, r, entry)
	if err == nil && d.lacksGroups(ctx, account) {
		return identity.Account{}, &identity.Refusal{Reason: identity.NoGroups}
	}
	return account, err
}

// relocate finds a known person's entry among those that can still log in.
func (d *Directory) relocate(ctx context.Context, r reader, known identity.AccountRef) (client.Entry, error) {
	p := r.plan
	byID := known.ID != "" && p.idAttribute != ""
	test := p.nameTest(known.Name)
	if byID {
		test = template.Equals(p.idAttribute, style.ParseID(p.idAttribute, known.ID))
	}
	entries, err := d.searchAmongUsers(ctx, r, known, test)
	if err != nil {
		return client.Entry{}, err
	}
	if byID {
		entries = slices.DeleteFunc(entries, func(entry client.Entry) bool { return p.id(entry) != known.ID })
	} else if dn.Valid(known.ExternalID) {
		// Without an id, a namesake elsewhere in the tree is someone else.
		entries = slices.DeleteFunc(entries, func(entry client.Entry) bool { return !dn.Equal(entry.DN, known.ExternalID) })
	}
	switch len(entries) {
	case 0:
		return client.Entry{}, d.explainAbsence(ctx, r, known)
	case 1:
		return entries[0], nil
	default:
		return client.Entry{}, d.notUnique(ctx)
	}
}

func (p *plan) nameTest(name string) string {
	var tests []string
	for _, attribute := range p.nameAttributes {
		if strings.EqualFold(attribute, "dn") {
			// A DN can be searched for only by its own first value.
			if attribute, name = dn.Leaf(name); attribute == "" {
				return "(!" + client.AnyEntry + ")"
			}
		}
		tests = append(tests, template.Equals(attribute, name))
	}
	return template.Or(tests...)
}

func (d *Directory) searchAmongUsers(ctx context.Context, r reader, known identity.AccountRef, test string) ([]client.Entry, error) {
	if !d.usesPatterns() {
		// The name may have changed, so the filter is asked about any name.
		return d.searchUsers(ctx, r, template.And(test, r.plan.userFilter.Anyone(template.Values{Name: known.Name})))
	}
	var (
		entries []client.Entry
		failure error
	)
	for _, pattern := range r.plan.patterns {
		found, err := d.searchEverywhere(ctx, r, pattern.Container(), test)
		failure = cmp.Or(failure, err)
		entries = append(entries, slices.DeleteFunc(found, func(entry client.Entry) bool { return !pattern.Covers(entry.DN) })...)
	}
	// A branch that cannot be read matters only if the entry is in no other.
	if len(entries) == 0 {
		return nil, failure
	}
	return distinct(entries), nil
}

// explainAbsence tells a removed entry from one whose id has become unreadable.
// Taking the second for the first would end everybody's sessions.
func (d *Directory) explainAbsence(ctx context.Context, r reader, known identity.AccountRef) error {
	if r.plan.idAttribute != "" && dn.Valid(known.ExternalID) {
		entry, exists, err := d.read(ctx, r.source, "read the user's last entry", client.Query{Base: known.ExternalID, Attributes: []string{r.plan.idAttribute}})
		if err != nil {
			return err
		}
		if exists && r.plan.id(entry) == "" {
			return d.missingID(ctx, r.plan)
		}
	}
	identity.Note(ctx, identity.Step{Name: recheckStep, Problem: "the entry is gone, or the settings no longer lead to it"})
	return identity.ErrUnknownUser
}
