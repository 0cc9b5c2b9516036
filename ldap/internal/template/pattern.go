package template

import (
	"errors"
	"slices"
	"strings"

	goldap "github.com/go-ldap/ldap/v3"

	"github.com/postern-auth/postern/ldap/internal/dn"
)

// Pattern makes the name to bind with from a typed name. It is a DN such as
// uid={0},ou=people, an Active Directory form such as {0}@corp.example or
// CORP\{0}, or {0} alone for a person who types the whole name.
type Pattern struct {
	text string
	root string
	// rdns are those of a pattern that is a DN, with nil for each that holds the name.
	rdns      []*goldap.RelativeDN
	container string
}

// BindName is a filled Pattern: a DN, or else a Principal.
type BindName struct {
	Text      string
	Principal *Principal
	// User is the typed name without what the pattern would have added to it.
	User string
}

// Principal is a name in the form user@domain or DOMAIN\user.
type Principal struct {
	User    string
	Domain  string
	NetBIOS bool
}

// ParsePrincipal returns nil for a name that has neither form.
func ParsePrincipal(name string) *Principal {
	if strings.Count(name, `\`)+strings.Count(name, "@") != 1 {
		return nil
	}
	var p Principal
	if p.Domain, p.User, p.NetBIOS = strings.Cut(name, `\`); !p.NetBIOS {
		p.User, p.Domain, _ = strings.Cut(name, "@")
	}
	for _, part := range []string{p.User, p.Domain} {
		// Active Directory allows none of these in an account's name, and
		// would read some of them as another kind of bind name.
		if part == "" || part != strings.TrimSpace(part) || strings.ContainsAny(part, `"/[]:;|=,+*?<>`) {
			return nil
		}
	}
	return &p
}

// ParsePattern checks a pattern. DNs are taken as relative to root, the DN in
// the server's URL, unless they end in it.
func ParsePattern(text, root string, vocabulary Vocabulary) (Pattern, error) {
	normal, err := vocabulary.normalize(text)
	if err != nil {
		return Pattern{}, err
	}
	pattern := Pattern{text: normal, root: root, container: root}
	switch {
	case !strings.Contains(normal, namePlaceholder):
		return Pattern{}, errors.New("the pattern lacks {0}, so everyone would log in as the same entry")
	case normal == namePlaceholder:
	case pattern.isDN():
		// Braces are not allowed in an attribute's name, nor after a backslash.
		if !dn.Valid(normal) {
			return Pattern{}, errors.New("not a DN with {0} in a value")
		}
		pattern.text = dn.Under(normal, root)
		pattern.rdns, pattern.container = fixedParts(pattern.text)
	case ParsePrincipal(normal) == nil || ParsePrincipal(normal).User != namePlaceholder || strings.Count(normal, namePlaceholder) > 1:
		return Pattern{}, errors.New(`neither a DN, nor {0}@domain, nor DOMAIN\{0}`)
	}
	return pattern, nil
}

// fixedParts returns the RDNs that every name shares, and the DN of those that end the pattern.
func fixedParts(text string) (rdns []*goldap.RelativeDN, container string) {
	rdns = dn.Parse(text)
	from := 0
	for i, rdn := range rdns {
		if strings.Contains(rdn.String(), namePlaceholder) {
			rdns[i], from = nil, i+1
		}
	}
	return rdns, (&goldap.DN{RDNs: rdns[from:]}).String()
}

func (p Pattern) isDN() bool { return strings.Contains(p.text, "=") }

// Fill returns false if login cannot be a name of this pattern's form.
func (p Pattern) Fill(login string) (BindName, bool) {
	switch {
	case p.isDN():
		return BindName{Text: strings.ReplaceAll(p.text, namePlaceholder, goldap.EscapeDN(login)), User: login}, true
	case p.text != namePlaceholder:
		return p.fillPrincipal(login)
	case dn.Valid(login):
		return BindName{Text: dn.Under(login, p.root), User: login}, true
	default:
		principal := ParsePrincipal(login)
		return BindName{Text: login, Principal: principal, User: login}, principal != nil
	}
}

func (p Pattern) fillPrincipal(login string) (BindName, bool) {
	form := ParsePrincipal(p.text)
	if typed := ParsePrincipal(login); typed != nil && typed.NetBIOS == form.NetBIOS && strings.EqualFold(typed.Domain, form.Domain) {
		login = typed.User
	}
	text := strings.Replace(p.text, namePlaceholder, login, 1)
	principal := ParsePrincipal(text)
	return BindName{Text: text, Principal: principal, User: login}, principal != nil
}

// NameAttribute returns the attribute that the pattern sets to the whole name, if any.
func (p Pattern) NameAttribute() string {
	if attribute, value := dn.Leaf(p.text); value == namePlaceholder {
		return attribute
	}
	return ""
}

// Covers reports whether some typed name leads to the entry with this DN.
// A pattern that is not a DN can lead anywhere.
func (p Pattern) Covers(name string) bool {
	if !p.isDN() {
		return dn.Within(name, p.root)
	}
	return slices.EqualFunc(p.rdns, dn.Parse(name), func(fixed, rdn *goldap.RelativeDN) bool { return fixed == nil || fixed.EqualFold(rdn) })
}

// Container returns the DN under which all the pattern's entries lie, or "".
func (p Pattern) Container() string { return p.container }
