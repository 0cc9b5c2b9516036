package config

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/postern-auth/postern/config/internal/keys"
)

const (
	defaultDelimiter = ";"
	customPrefix     = "user.attribute"
)

var (
	// attributeName is RFC 4512's, with the underscore that real schemas use.
	attributeName = regexp.MustCompile(`^([A-Za-z][\w-]*|\d+(\.\d+)+)(;[\w-]+)*$`)
	// filterItem is the inside of a filter that is no list (RFC 4515 §3).
	filterItem = regexp.MustCompile(`^[\w.;:{}-]+[~<>]?=([^\\\x00]|\\[[:xdigit:]]{2})*$`)

	namePlaceholder   = regexp.MustCompile(`\{(0|1|login|username)\}`)
	memberPlaceholder = regexp.MustCompile(`\{(0|1|dn|login|username)\}`)
	anyPlaceholder    = regexp.MustCompile(`\{(\d|[a-z_]+)\}`)
	knownPlaceholder  = []string{"0", "1", "dn", "login", "username", "user_login_attribute", "user_email_attribute", "uid_attribute"}
)

func attribute(target *string) codec { return field(target, readAttribute, orNull) }

func readAttribute(v keys.Value, fallback string) string {
	name := v.Or(fallback)
	if name != "" && !attributeName.MatchString(name) {
		v.Fail("expected the name of one attribute, such as mail")
	}
	return name
}

func filter(target *string) codec {
	return field(target, func(v keys.Value, current string) string {
		text := v.Trimmed()
		if text == "" {
			return current
		}
		if !strings.HasPrefix(text, "(") {
			text = "(" + text + ")"
		}
		tidy, rest, ok := cutFilter(text, 0)
		if !ok || rest != "" {
			v.Fail(`expected one LDAP filter, such as (&(objectClass=person)(uid={0})); in a value, write ( ) and \ as \28 \29 and \5c`)
		}
		checkPlaceholders(v, tidy)
		return tidy
	}, orNull)
}

const maxFilterDepth = 32

// cutFilter reads the filter at the start of text. It drops the space between
// nested filters, which people add when they write one over several lines.
func cutFilter(text string, depth int) (tidy, rest string, ok bool) {
	rest, ok = strings.CutPrefix(text, "(")
	if rest = strings.TrimSpace(rest); !ok || rest == "" || depth > maxFilterDepth {
		return "", "", false
	}
	operator := rest[:1]
	if !strings.ContainsAny(operator, "&|!") {
		item, rest, closed := strings.Cut(rest, ")")
		return "(" + item + ")", strings.TrimSpace(rest), closed && filterItem.MatchString(item) && !strings.Contains(item, "(")
	}
	var parts []string
	for rest = strings.TrimSpace(rest[1:]); !strings.HasPrefix(rest, ")"); {
		if tidy, rest, ok = cutFilter(rest, depth+1); !ok {
			return "", "", false
		}
		parts = append(parts, tidy)
	}
	ok = len(parts) == 1 || (len(parts) > 1 && operator != "!")
	return "(" + operator + strings.Join(parts, "") + ")", strings.TrimSpace(rest[1:]), ok
}

func checkPlaceholders(v keys.Value, text string) {
	for _, match := range anyPlaceholder.FindAllStringSubmatch(text, -1) {
		if !slices.Contains(knownPlaceholder, match[1]) {
			v.Fail("%s is not one of the placeholders {%s}", match[0], strings.Join(knownPlaceholder, "}, {"))
		}
	}
}

const maxDelimiterLen = 16

func delimiter(target *string) codec {
	return field(target, func(v keys.Value, current string) string {
		if text := v.Or(current); len(text) <= maxDelimiterLen {
			return text
		}
		v.Fail("must be at most %d characters long", maxDelimiterLen)
		return current
	}, orNull)
}

func dnPatterns(target *UserSearch) codec {
	between := func(u UserSearch) string { return cmp.Or(u.DNPatternDelimiter, defaultDelimiter) }
	read := func(v keys.Value, u UserSearch) UserSearch {
		var items []string
		for _, item := range v.Items() {
			items = append(items, item.Text())
		}
		for pattern := range strings.SplitSeq(strings.Join(items, between(u)), between(u)) {
			if pattern = strings.TrimSpace(pattern); pattern != "" {
				checkPlaceholders(v, pattern)
				u.DNPatterns = append(u.DNPatterns, pattern)
			}
		}
		if u.DNPatterns != nil && !slices.Equal(strings.Split(strings.Join(u.DNPatterns, between(u)), between(u)), u.DNPatterns) {
			v.Fail("a pattern begins or ends with a part of the delimiter; choose another delimiter")
		}
		return u
	}
	return field(target, read, func(u UserSearch) any { return orNull(strings.Join(u.DNPatterns, between(u))) })
}

// splitClaim lets a dotted key reach the two parts of a mapping.
var splitClaim = keys.BeforeSuffix("attribute", "pattern")

func attributeMappings(p *Profile) codec {
	read := func(s *keys.Section) {
		p.GivenNameAttribute = readAttribute(s.Get("first_name", "given_name"), p.GivenNameAttribute)
		p.FamilyNameAttribute = readAttribute(s.Get("family_name"), p.FamilyNameAttribute)
		p.PhoneAttribute = readAttribute(s.Get("phone_number"), p.PhoneAttribute)
		p.EmailVerifiedAttribute = readAttribute(s.Get("email_verified"), p.EmailVerifiedAttribute)
		for _, named := range s.Section(customPrefix).Names(splitClaim) {
			if m := readCustomMapping(named); m.Attribute != "" {
				p.Custom = append(p.Custom, m)
			}
		}
		// A JSON object has no order to keep.
		slices.SortFunc(p.Custom, func(a, b AttributeMapping) int { return cmp.Compare(a.Claim, b.Claim) })
	}
	return codec{read: read, write: func() any { return writeMappings(*p) }}
}

func readCustomMapping(named keys.Named) AttributeMapping {
	if named.Name == "" {
		named.Fail("a mapping needs the name of its claim")
	}
	if !named.IsMap() {
		return AttributeMapping{Claim: named.Name, Attribute: readAttribute(named.Value(), "")}
	}
	source := named.Get("attribute")
	m := AttributeMapping{Claim: named.Name, Attribute: readAttribute(source, ""), Pattern: readExpression(named.Get("pattern"))}
	if m.Attribute == "" {
		source.Fail("is required")
	}
	return m
}

func writeMappings(p Profile) map[string]any {
	type longForm struct {
		Attribute string         `json:"attribute"`
		Pattern   *regexp.Regexp `json:"pattern,omitempty"`
	}
	out := map[string]any{
		"first_name": p.GivenNameAttribute, "family_name": p.FamilyNameAttribute,
		"phone_number": p.PhoneAttribute, "email_verified": p.EmailVerifiedAttribute,
	}
	for _, m := range p.Custom {
		key := customPrefix + "." + m.Claim
		out[key] = m.Attribute
		if claim, _ := splitClaim(m.Claim); m.Pattern != nil || claim != m.Claim {
			out[key] = longForm{m.Attribute, m.Pattern}
		}
	}
	return out
}
