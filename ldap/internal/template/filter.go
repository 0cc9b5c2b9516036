// Package template fills search filters and bind names. It is the one place
// where a typed name is escaped, so that no name can change their structure.
package template

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	goldap "github.com/go-ldap/ldap/v3"
)

// The placeholders that a parsed template holds, whatever the file called them.
const (
	namePlaceholder = "{name}"
	dnPlaceholder   = "{dn}"
)

const inChainRule = ":1.2.840.113556.1.4.1941:"

var (
	placeholderPattern = regexp.MustCompile(`\{(\d|dn|name|[a-z_]{5,})\}`)
	// RFC 4515 escapes parentheses in values, so the innermost pair is one assertion.
	assertionPattern = regexp.MustCompile(`^\(([\w.;-]*)((?::[\w.-]+)*:=|[~<>]?=)([^()]*)\)`)
	wildcardRun      = regexp.MustCompile(`\*+`)
)

// Vocabulary gives the meaning of the placeholders in one template.
type Vocabulary struct {
	// ZeroIsDN makes {0} the member's DN, as in group filters. Otherwise it is
	// the name, as {1}, {login} and {username} always are.
	ZeroIsDN bool
	// HasDN allows {dn}.
	HasDN bool

	LoginAttribute string
	EmailAttribute string
	IDAttribute    string
}

func (v Vocabulary) normalize(text string) (string, error) {
	meanings := map[string]string{
		"{0}":                    namePlaceholder,
		"{1}":                    namePlaceholder,
		"{login}":                namePlaceholder,
		"{username}":             namePlaceholder,
		"{user_login_attribute}": v.LoginAttribute,
		"{user_email_attribute}": v.EmailAttribute,
		"{uid_attribute}":        v.IDAttribute,
	}
	if v.HasDN {
		meanings["{dn}"] = dnPlaceholder
	}
	if v.ZeroIsDN {
		meanings["{0}"] = dnPlaceholder
	}
	var err error
	normal := placeholderPattern.ReplaceAllStringFunc(strings.TrimSpace(text), func(placeholder string) string {
		if meanings[placeholder] == "" {
			err = fmt.Errorf("%s has no meaning here", placeholder)
		}
		return meanings[placeholder]
	})
	return normal, err
}

// Values fill a filter's placeholders.
type Values struct {
	Name string
	DN   string
}

// Filter is a search filter with placeholders in its assertions' values.
type Filter struct {
	assertions []assertion
	tail       string
}

// assertion is one comparison, with the operators and parentheses before it.
type assertion struct {
	before    string
	attribute string
	operator  string
	value     string
	negated   bool
	// anyone is the test that some name would pass, or "" if there is none.
	anyone string
}

// ParseFilter checks a filter, which may lack its outer parentheses and may be
// spread over lines.
func ParseFilter(text string, vocabulary Vocabulary) (Filter, error) {
	normal, err := vocabulary.normalize(text)
	if err != nil {
		return Filter{}, err
	}
	if !strings.HasPrefix(normal, "(") {
		normal = "(" + normal + ")"
	}
	filter, err := split(normal)
	if err != nil {
		return Filter{}, err
	}
	// "zz" is not hexadecimal, so a backslash before a placeholder fails here.
	if _, err := goldap.CompileFilter(filter.Fill(Values{Name: "zz", DN: "zz=zz"})); err != nil {
		return Filter{}, fmt.Errorf("not a search filter: %w", errors.Unwrap(err))
	}
	if !filter.UsesName() && !filter.UsesDN() {
		return Filter{}, errors.New("the filter lacks {0}, so it would match the same entries for everyone")
	}
	return filter, nil
}

func split(text string) (Filter, error) {
	var filter Filter
	negated := []bool{false}
	for text != "" {
		top := len(negated) - 1
		if match := assertionPattern.FindStringSubmatch(text); match != nil {
			a := assertion{before: filter.tail, attribute: match[1], operator: match[2], value: match[3], negated: negated[top]}
			a.anyone = a.forAnyone()
			filter.assertions = append(filter.assertions, a)
			filter.tail, text = "", text[len(match[0]):]
			continue
		}
		switch c := text[0]; {
		case c == '(':
			negated = append(negated, negated[top])
		case c == ')' && top > 0:
			negated = negated[:top]
		case c == '!':
			negated[top] = !negated[top]
		case c == '&' || c == '|' || strings.ContainsRune(" \t\r\n", rune(c)):
		default:
			return Filter{}, fmt.Errorf("not a search filter: unexpected %q", text)
		}
		filter.tail += strings.TrimSpace(text[:1])
		text = text[1:]
	}
	return filter, nil
}

func (a assertion) hasPlaceholder() bool {
	return strings.Contains(a.value, namePlaceholder) || strings.Contains(a.value, dnPlaceholder)
}

func (a assertion) forAnyone() string {
	switch {
	case !a.hasPlaceholder(), a.negated, a.attribute == "", strings.EqualFold(a.attribute, "anr"):
		return ""
	case a.operator == "=" && !strings.Contains(a.value, "="):
		return wildcardRun.ReplaceAllString(a.with("*", "*"), "*")
	default:
		return "(" + a.attribute + "=*)"
	}
}

func (a assertion) fill(values Values) string {
	return a.with(escape(values.Name), escape(values.DN))
}

// with substitutes in one pass, so that a name that looks like a placeholder stays text.
func (a assertion) with(name, dn string) string {
	pieces := strings.Split(a.value, dnPlaceholder)
	for i, piece := range pieces {
		pieces[i] = strings.ReplaceAll(piece, namePlaceholder, name)
	}
	return "(" + a.attribute + a.operator + strings.Join(pieces, dn) + ")"
}

func (f Filter) render(each func(assertion) string) string {
	var out strings.Builder
	for _, a := range f.assertions {
		out.WriteString(a.before)
		out.WriteString(each(a))
	}
	out.WriteString(f.tail)
	return out.String()
}

// Fill returns the filter for one person or group.
func (f Filter) Fill(values Values) string {
	return f.render(func(a assertion) string { return a.fill(values) })
}

// FillOr is Fill, except that an entry which matches alternative passes the
// filter's tests on attribute, and still has to pass the rest.
func (f Filter) FillOr(values Values, attribute, alternative string) string {
	return f.render(func(a assertion) string {
		if a.hasPlaceholder() && strings.EqualFold(a.attribute, attribute) {
			return Or(a.fill(values), alternative)
		}
		return a.fill(values)
	})
}

// Anyone returns a filter for the entries that some name would match. The few
// assertions that cannot take a wildcard are filled from fallback.
func (f Filter) Anyone(fallback Values) string {
	return f.render(func(a assertion) string {
		if a.anyone != "" {
			return a.anyone
		}
		return a.fill(fallback)
	})
}

// NameAttributes returns the attributes that are compared with the whole name, in order.
func (f Filter) NameAttributes() []string {
	var attributes []string
	for _, a := range f.assertions {
		if a.value == namePlaceholder && !a.negated && a.attribute != "" && !strings.EqualFold(a.attribute, "anr") {
			attributes = append(attributes, a.attribute)
		}
	}
	return attributes
}

// UsesName reports whether the filter has a placeholder for a name.
func (f Filter) UsesName() bool { return f.uses(namePlaceholder) }

// UsesDN reports whether the filter has a placeholder for a DN.
func (f Filter) UsesDN() bool { return f.uses(dnPlaceholder) }

func (f Filter) uses(placeholder string) bool {
	for _, a := range f.assertions {
		if strings.Contains(a.value, placeholder) {
			return true
		}
	}
	return false
}

// WithoutChain returns the filter with plain equality in place of Active
// Directory's in-chain rule, and whether it had that rule on a placeholder.
func (f Filter) WithoutChain() (direct Filter, chained bool) {
	direct.tail = f.tail
	for _, a := range f.assertions {
		if a.hasPlaceholder() && a.operator == inChainRule+"=" {
			a.operator, chained = "=", true
			a.anyone = a.forAnyone()
		}
		direct.assertions = append(direct.assertions, a)
	}
	return direct, chained
}
