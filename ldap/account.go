package ldap

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap/internal/client"
	"github.com/postern-auth/postern/ldap/internal/dn"
	"github.com/postern-auth/postern/ldap/internal/style"
)

// substituteDomain is UAA's, so that migrated users keep their address.
const substituteDomain = "user.from.ldap.cf"

const identifyStep = "identify the user"

// account reads all that is known about the person with this entry.
func (d *Directory) account(ctx context.Context, r reader, entry client.Entry) (identity.Account, error) {
	ref, err := d.identify(ctx, r.plan, entry)
	if err != nil {
		return identity.Account{}, err
	}
	account := d.profile(ref, entry)
	if identity.Tracing(ctx) {
		identity.Note(ctx, identity.Step{Name: identifyStep, Facts: facts("dn", ref.ExternalID, "id", ref.ID, "name", ref.Name, "email", account.Email)})
	}

	groups, err := d.groups(ctx, r, entry, ref.Name)
	if err != nil {
		return identity.Account{}, err
	}
	account.Groups = d.externalGroups(groups)
	if d.settings.Profile.StoreCustom {
		account.Roles = d.rolesOf(groups)
		if account.Attributes, err = d.customAttributes(ctx, r, entry, ref.Name); err != nil {
			return identity.Account{}, err
		}
	}
	return account, nil
}

// identify fails rather than fall back on the name, under which a new entry
// would inherit whatever an earlier one had.
func (d *Directory) identify(ctx context.Context, p *plan, entry client.Entry) (identity.AccountRef, error) {
	ref := identity.AccountRef{ID: p.id(entry), Name: p.name(entry), ExternalID: entry.DN}
	if ref.ID == "" && p.idAttribute != "" {
		return ref, d.missingID(ctx, p)
	}
	if ref.Name == "" {
		return ref, d.fail(ctx, identifyStep, "base.usernameAttribute",
			fmt.Errorf("a user's entry shows no %s to take the name from", strings.Join(p.nameAttributes, " or ")))
	}
	return ref, nil
}

func (d *Directory) missingID(ctx context.Context, p *plan) error {
	return d.fail(ctx, identifyStep, "base.idAttribute",
		fmt.Errorf("an entry shows no single %s: allow reading it, name another attribute, or match by name with none", p.idAttribute))
}

func (p *plan) id(entry client.Entry) string {
	values := entry.Values(p.idAttribute)
	if len(values) != 1 || values[0] == "" {
		return ""
	}
	return style.FormatID(p.idAttribute, values[0])
}

func (p *plan) name(entry client.Entry) string {
	for _, attribute := range p.nameAttributes {
		if name := mainValue(entry, attribute); name != "" {
			return name
		}
	}
	return ""
}

// mainValue picks one of several values, and the same one each time: the one
// in the DN, or else the first.
func mainValue(entry client.Entry, attribute string) string {
	values := texts(entry, attribute)
	if len(values) == 0 {
		return ""
	}
	if len(values) > 1 {
		if naming, value := dn.Leaf(entry.DN); strings.EqualFold(naming, attribute) && containsFold(values, value) {
			return value
		}
	}
	return values[0]
}

func (d *Directory) profile(ref identity.AccountRef, entry client.Entry) identity.Account {
	settings := d.settings.Profile
	account := identity.Account{
		AccountRef: ref,
		Email:      firstText(entry, settings.MailAttribute),
		GivenName:  firstText(entry, settings.GivenNameAttribute),
		FamilyName: firstText(entry, settings.FamilyNameAttribute),
		Phone:      firstText(entry, settings.PhoneAttribute),
	}
	if account.Email == "" || settings.MailSubstituteOverrides && settings.MailSubstitute != "" {
		account.Email, account.EmailIsSubstitute = substituteEmail(settings.MailSubstitute, ref.Name), true
	} else {
		account.EmailVerified = strings.EqualFold(firstText(entry, settings.EmailVerifiedAttribute), "true")
	}
	return account
}

func substituteEmail(pattern, name string) string {
	if pattern != "" {
		return strings.NewReplacer("{0}", name, "{login}", name, "{username}", name).Replace(pattern)
	}
	if local, domain, _ := strings.Cut(name, "@"); local != "" && domain != "" && !strings.Contains(domain, "@") {
		return name
	}
	return cmp.Or(strings.ReplaceAll(name, "@", ""), "unknown") + "@" + substituteDomain
}

// isText reports whether a value can go into a database and a token as it is.
func isText(value string) bool {
	return utf8.ValidString(value) && !strings.Contains(value, "\x00")
}

// texts returns an attribute's values that are text and not blank.
func texts(entry client.Entry, attribute string) []string {
	unusable := func(value string) bool { return !isText(value) || strings.TrimSpace(value) == "" }
	values := entry.Values(attribute)
	if slices.ContainsFunc(values, unusable) {
		return slices.DeleteFunc(slices.Clone(values), unusable)
	}
	return values
}

func firstText(entry client.Entry, attribute string) string {
	if values := texts(entry, attribute); len(values) > 0 {
		return strings.TrimSpace(values[0])
	}
	return ""
}
