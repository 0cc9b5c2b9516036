package config

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/postern-auth/postern/config/internal/keys"
	"github.com/postern-auth/postern/identity"
)

const userForms = "name|password, name|password|groups or name|password|email|given|family, " +
	"the last with optional |groups and |origin"

func (f file) readAccounts(c *Config) {
	c.Users = f.readUsers()
	c.OverrideUsers = f.Get("scim.user.override").Bool(false)
	c.Groups = readGroups(f.Section("scim.groups"))
	c.Memberships = f.readMemberships()
	c.Mappings = f.readMappings()
	c.DeleteUsers = unique(f.Get("delete.users").List())
	c.DeleteClients = unique(f.Get("delete.clients").List())
}

// readUsers quotes no part of a line: with a stray bar, any field may be a
// piece of the password.
func (f file) readUsers() []User {
	var users []User
	lines := map[[2]string]int{}
	for _, item := range f.Get("scim.users").Items() {
		if !item.IsSet() {
			continue
		}
		if item.IsMap() || item.IsList() {
			item.Fail("expected one line of text: %s; put it in single quotes if it holds a colon", userForms)
		}
		user := parseUser(item, item.Fields())
		user.Position = f.position(item.Line())
		key := [2]string{user.Origin, strings.ToLower(user.Name)}
		if line, repeated := lines[key]; repeated {
			item.Fail("the user is already listed on line %d", line)
		}
		lines[key] = item.Line()
		users = append(users, user)
	}
	return users
}

func parseUser(item keys.Value, fields []string) User {
	count := len(fields)
	if count < 2 || count == 4 || count > 7 {
		item.Fail("has %d fields; expected %s. A password with a bar in it can come from a placeholder", count, userForms)
		return User{}
	}
	field := func(i int) string {
		if i >= count {
			return ""
		}
		return strings.TrimSpace(fields[i])
	}
	user := User{
		Name: field(0), Password: Secret(fields[1]), Email: cmp.Or(field(2), field(0)),
		GivenName: field(3), FamilyName: field(4), Groups: commaList(field(5)), Origin: cmp.Or(field(6), identity.LocalOrigin),
	}
	if count == 3 {
		user.Email, user.Groups = user.Name, commaList(field(2))
	}
	if !validName(user.Name) {
		item.Fail("a user name is 1 to %d characters, none of them a control", maxNameLen)
	}
	if !originName.MatchString(user.Origin) {
		item.Fail(originForm)
	}
	return user
}

func readGroups(s *keys.Section) []Group {
	var groups []Group
	add := func(v keys.Value, name, description string) {
		group := Group{Name: strings.TrimSpace(name), Description: strings.TrimSpace(description)}
		if !validName(group.Name) {
			v.Fail("a group name is 1 to %d characters, none of them a control", maxNameLen)
		}
		groups = append(groups, group)
	}
	if s.IsMap() {
		for _, named := range s.Names(nil) {
			v := named.Value()
			add(v, named.Name, v.Text())
		}
		return groups
	}
	for _, element := range s.Value().Elements() {
		name, description, _ := strings.Cut(element.Text(), "|")
		add(element, name, description)
	}
	return groups
}

func (f file) readMemberships() []Membership {
	var memberships []Membership
	for _, item := range f.Get("scim.group_membership").Items() {
		if !item.IsSet() {
			continue
		}
		group, members, _ := strings.Cut(item.Text(), "|")
		m := Membership{Group: strings.TrimSpace(group), Members: commaList(members), Position: f.position(item.Line())}
		if !validName(m.Group) || len(m.Members) == 0 || strings.Contains(members, "|") {
			item.Fail("expected group|member,member")
		}
		memberships = append(memberships, m)
	}
	return memberships
}

func (f file) readMappings() []Mapping {
	s := f.Section("scim.external_groups")
	if !s.IsMap() {
		return f.readMappingLines(s.Value())
	}
	var mappings []Mapping
	for _, origin := range s.Names(splitOrigin) {
		if !originName.MatchString(origin.Name) {
			origin.Fail("expected an origin such as ldap here, with the external groups below it")
		}
		for _, external := range origin.Names(nil) {
			v := external.Value()
			m := Mapping{origin.Name, strings.TrimSpace(external.Name), unique(v.List()), f.position(v.Line())}
			if m.ExternalGroup == "" || len(m.Groups) == 0 {
				v.Warn("ignored: it maps nothing")
				continue
			}
			mappings = append(mappings, m)
		}
	}
	return mappings
}

// splitOrigin cuts a key such as "ldap.cn=a.b,dc=test" before its DN.
func splitOrigin(key string) (origin, external string) {
	head, _, _ := strings.Cut(key, "=")
	origin, _ = keys.BeforeLastDot(head)
	if origin == head {
		return key, ""
	}
	return origin, key[len(origin)+1:]
}

func (f file) readMappingLines(v keys.Value) []Mapping {
	var mappings []Mapping
	for _, item := range v.Items() {
		if !item.IsSet() {
			continue
		}
		group, rest, _ := strings.Cut(item.Text(), "|")
		dns, origin, _ := strings.Cut(rest, "|")
		group, origin = strings.TrimSpace(group), cmp.Or(strings.TrimSpace(origin), ldapOrigin)
		externals := splitExternalGroups(dns)
		if !validName(group) || len(externals) == 0 || !originName.MatchString(origin) {
			item.Fail("expected group|DN or group|DN|origin, with spaces between several DNs")
		}
		for _, external := range externals {
			mappings = append(mappings, Mapping{origin, external, []string{group}, f.position(item.Line())})
		}
	}
	return mappings
}

// dnGap is the space between two DNs: it follows no separator or backslash,
// and comes before "attribute=".
var dnGap = regexp.MustCompile(`[^\s,+=\\](\s+)[A-Za-z][\w-]*\s*=`)

// splitExternalGroups keeps the spaces inside a DN, as in "ou=Site Teams, dc=test".
func splitExternalGroups(text string) []string {
	if !strings.Contains(text, "=") {
		return strings.Fields(text)
	}
	var dns []string
	start := 0
	for _, match := range dnGap.FindAllStringSubmatchIndex(text, -1) {
		dns = append(dns, strings.TrimSpace(text[start:match[2]]))
		start = match[3]
	}
	return append(dns, strings.TrimSpace(text[start:]))
}
