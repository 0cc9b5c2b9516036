package ldap

import (
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/ldap/internal/dn"
	"github.com/postern-auth/postern/ldap/internal/template"
)

// plainSpelling undoes what servers ignore in a name, apart from case (RFC 4518):
// compatibility forms such as full-width letters, invisible characters, extra spaces.
func plainSpelling(name string) string {
	visible := strings.Map(func(r rune) rune {
		if !unicode.IsSpace(r) && unicode.In(r, unicode.Cc, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point) {
			return -1
		}
		return r
	}, name)
	return strings.Join(strings.Fields(norm.NFKC.String(visible)), " ")
}

// lockoutName is the same for all the spellings that a server may take for one account.
func (d *Directory) lockoutName(name template.BindName, login string) string {
	if name.Principal != nil {
		login = name.Principal.User
	} else if dn.Valid(login) {
		// An attribute has several names, so only the values count.
		var values []string
		for _, rdn := range dn.Parse(dn.Canonical(name.Text)) {
			for _, part := range rdn.Attributes {
				values = append(values, plainSpelling(part.Value))
			}
		}
		login = strings.Join(values, ",")
	}
	login = cases.Fold().String(plainSpelling(login))
	if name.Principal == nil && d.settings.Style != config.StyleAD && !d.readsNothing() {
		return login
	}
	// Active Directory ignores accents too.
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(login))
}
