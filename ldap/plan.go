package ldap

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap/internal/client"
	"github.com/postern-auth/postern/ldap/internal/dn"
	"github.com/postern-auth/postern/ldap/internal/style"
	"github.com/postern-auth/postern/ldap/internal/template"
)

// plan is the settings, completed by what kind of server this is.
type plan struct {
	style style.Style
	// contexts are the bases to search where the settings give none.
	contexts []string
	// idAttribute is empty if people are matched by name.
	idAttribute string
	// nameAttributes give the user name: the first that the entry has.
	nameAttributes []string
	// userAttributes are all that a login reads from a person's entry.
	userAttributes []string
	// groupAttributes are the same for a group's.
	groupAttributes []string

	patterns        []template.Pattern
	userFilter      template.Filter
	groupFilter     template.Filter
	attributeFilter template.Filter
	// directGroupFilter is groupFilter without the in-chain rule, and chained says that it had it.
	directGroupFilter template.Filter
	chained           bool

	// partitions is where Active Directory lists its domains, once that was needed.
	partitions atomic.Pointer[string]
}

// currentPlan reads the root DSE at first use, if the settings leave it a part.
func (d *Directory) currentPlan(ctx context.Context, source client.Searcher) (*plan, error) {
	if known := d.plan.Load(); known != nil {
		return known, nil
	}
	chosen, named := style.Named(d.settings.Style)
	var contexts []string
	if root := d.client.Root(); root != "" {
		contexts = []string{root}
	}
	if !named || contexts == nil && d.needsContexts(chosen) {
		root, err := d.readRoot(ctx, source)
		if err != nil {
			return nil, err
		}
		if !named {
			chosen, _ = style.Detect(root)
		}
		if contexts == nil {
			contexts = namingContexts(root, chosen)
		}
	}
	made, err := d.newPlan(chosen, contexts)
	// A root DSE that named no context may be readable next time.
	if err == nil && (contexts != nil || !d.needsContexts(chosen)) {
		d.plan.Store(made)
	}
	return made, err
}

func (d *Directory) needsContexts(chosen style.Style) bool {
	s := d.settings
	return !d.readsNothing() && (chosen.IsAD() && d.usesPatterns() ||
		!d.usesPatterns() && s.Users.Base == "" ||
		d.readsGroups() && s.Groups.Base == "" ||
		s.Profile.SearchFilter != "" && s.Profile.SearchBase == "")
}

// readRoot returns an empty entry if the server hides its root DSE.
func (d *Directory) readRoot(ctx context.Context, source client.Searcher) (client.Entry, error) {
	root, _, err := d.read(ctx, source, "read the server's description", client.Query{
		Attributes: append([]string{"namingContexts", "defaultNamingContext", "configurationNamingContext"}, style.RootAttributes...),
	})
	if errors.Is(err, client.ErrDenied) {
		return client.Entry{}, nil
	}
	return root, err
}

func namingContexts(root client.Entry, chosen style.Style) []string {
	if domain := root.First("defaultNamingContext"); domain != "" && chosen.IsAD() {
		return []string{domain}
	}
	return slices.DeleteFunc(slices.Clone(root.Values("namingContexts")), dn.Housekeeping)
}

// bases returns where to search for a setting such as base.searchBase.
func (d *Directory) bases(ctx context.Context, p *plan, setting, base string) ([]string, error) {
	if base != "" {
		return []string{base}, nil
	}
	if len(p.contexts) == 0 {
		return nil, d.fail(ctx, "choose a search base", setting, errors.New("no search base is set, and the server names none"))
	}
	return p.contexts, nil
}

func (d *Directory) newPlan(chosen style.Style, contexts []string) (*plan, error) {
	users := d.settings.Users
	p := &plan{style: chosen, contexts: contexts, idAttribute: cmp.Or(users.IDAttribute, chosen.IDAttribute)}
	if strings.EqualFold(p.idAttribute, "none") || d.readsNothing() {
		p.idAttribute = ""
	}
	vocabulary := template.Vocabulary{
		LoginAttribute: cmp.Or(users.UsernameAttribute, chosen.LoginAttribute),
		EmailAttribute: d.settings.Profile.MailAttribute,
		IDAttribute:    p.idAttribute,
	}
	if strings.EqualFold(vocabulary.LoginAttribute, "dn") {
		vocabulary.LoginAttribute = chosen.LoginAttribute
	}
	if err := d.parseUserTemplates(p, vocabulary); err != nil {
		return nil, err
	}
	if err := d.parseOtherFilters(p, vocabulary); err != nil {
		return nil, err
	}
	if users.UsernameAttribute != "" {
		p.nameAttributes = []string{users.UsernameAttribute}
	} else if len(p.nameAttributes) == 0 {
		p.nameAttributes = []string{chosen.LoginAttribute}
	}
	p.userAttributes, p.groupAttributes = d.attributesToRead(p), attributeList("cn", d.roleAttribute())
	if chosen.IsAD() {
		p.groupAttributes = attributeList(append(p.groupAttributes, "objectSid")...)
	}
	return p, nil
}

func (d *Directory) parseUserTemplates(p *plan, vocabulary template.Vocabulary) (err error) {
	users := d.settings.Users
	if !d.usesPatterns() {
		if p.userFilter, err = template.ParseFilter(users.Filter, vocabulary); err != nil {
			return d.invalid("base.searchFilter", "%v", err)
		}
		p.nameAttributes = p.userFilter.NameAttributes()
		return nil
	}
	if len(users.DNPatterns) == 0 {
		if !d.readsNothing() && d.settings.Style != config.StyleAD {
			return d.invalid("base.userDnPattern", "simple bind needs a pattern, such as uid={0},ou=people,dc=example,dc=com")
		}
		users.DNPatterns = []string{"{0}"}
	}
	for _, text := range users.DNPatterns {
		pattern, err := template.ParsePattern(text, d.client.Root(), vocabulary)
		if err != nil {
			return d.invalid("base.userDnPattern", "%q: %v", text, err)
		}
		p.patterns = append(p.patterns, pattern)
		if attribute := pattern.NameAttribute(); attribute != "" {
			p.nameAttributes = append(p.nameAttributes, attribute)
		}
	}
	return nil
}

func (d *Directory) parseOtherFilters(p *plan, vocabulary template.Vocabulary) (err error) {
	vocabulary.HasDN = true
	if filter := d.settings.Profile.SearchFilter; filter != "" {
		if p.attributeFilter, err = template.ParseFilter(filter, vocabulary); err != nil {
			return d.invalid("userAttributes.searchFilter", "%v", err)
		}
	} else if d.settings.Profile.SearchBase != "" {
		return d.invalid("userAttributes.searchFilter", "a search base needs a filter, such as uid={0}")
	}
	vocabulary.ZeroIsDN = true
	if d.readsGroups() && !d.usesMemberOf() {
		if p.groupFilter, err = template.ParseFilter(d.settings.Groups.Filter, vocabulary); err != nil {
			return d.invalid("groups.groupSearchFilter", "%v", err)
		}
		p.directGroupFilter, p.chained = p.groupFilter.WithoutChain()
	}
	return nil
}

func (d *Directory) attributesToRead(p *plan) []string {
	s := d.settings
	wanted := slices.Concat(p.nameAttributes, p.style.StateAttributes, []string{
		p.idAttribute, s.Users.SelectAttribute, s.Profile.MailAttribute, s.Profile.GivenNameAttribute,
		s.Profile.FamilyNameAttribute, s.Profile.PhoneAttribute, s.Profile.EmailVerifiedAttribute,
	})
	if d.readsGroups() && d.usesMemberOf() {
		wanted = append(wanted, memberOf)
	}
	if d.readsGroups() && p.style.IsAD() {
		wanted = append(wanted, style.PrimaryGroupAttributes...)
	}
	if s.Profile.SearchFilter == "" {
		wanted = append(wanted, d.customAttributeNames()...)
	}
	return attributeList(wanted...)
}

// attributeList leaves out repeats, blanks, and "dn", which is no attribute.
func attributeList(wanted ...string) []string {
	var list []string
	for _, name := range wanted {
		if name != "" && !strings.EqualFold(name, "dn") && !containsFold(list, name) {
			list = append(list, name)
		}
	}
	return list
}

func containsFold(list []string, name string) bool {
	return slices.ContainsFunc(list, func(other string) bool { return strings.EqualFold(other, name) })
}

// notePlan tells a trace what the settings came to.
func (d *Directory) notePlan(ctx context.Context, p *plan) {
	if !identity.Tracing(ctx) {
		return
	}
	name := p.style.Name
	if d.readsNothing() {
		name = config.StyleADBasic
	}
	identity.Note(ctx, identity.Step{Name: "choose how to ask", Facts: facts(
		"method", string(d.settings.Method),
		"style", string(name),
		"id attribute", cmp.Or(p.idAttribute, "none"),
		"name attribute", strings.Join(p.nameAttributes, ", "),
	)})
}
