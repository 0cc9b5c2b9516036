package template_test

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	goldap "github.com/go-ldap/ldap/v3"

	"github.com/postern-auth/postern/ldap/internal/template"
)

// FuzzFilter holds any filter that is accepted to this: all that is made of it
// compiles, and the values reach the server as they are, in their places alone.
func FuzzFilter(f *testing.F) {
	for _, text := range []string{
		"member={0}", "(&(objectClass=person)\n (|(uid={1})(mail={login}@t.test))(!(cn={1})))", "(cn={1}*x)",
		"(member:1.2.840.113556.1.4.1941:={dn})", `({user_login_attribute}=\28{username}\29)`, "(anr={1})",
	} {
		f.Add(text, "*)(uid={dn}", `cn=a\,b,dc=t`)
	}
	f.Fuzz(func(t *testing.T, text, name, dn string) {
		filter, err := template.ParseFilter(text, template.Vocabulary{ZeroIsDN: true, HasDN: true, LoginAttribute: "uid"})
		if err != nil || name == "" || dn == "" {
			return
		}
		compile := func(filled string) []string {
			packet, err := goldap.CompileFilter(filled)
			if err != nil {
				t.Fatalf("%q became %q: %v", text, filled, err)
			}
			return flatten(packet)
		}
		values := template.Values{Name: name, DN: dn}
		direct, _ := filter.WithoutChain()
		compile(direct.Fill(values))
		compile(filter.Anyone(values))
		compile(filter.FillOr(values, "member", template.Equals("cn", name)))

		got, markers := compile(filter.Fill(values)), strings.NewReplacer("<1>", name, "<0>", dn)
		if own := strings.Join(compile(filter.Fill(template.Values{Name: "z", DN: "z"})), ""); strings.Contains(own, "<1>") || strings.Contains(own, "<0>") {
			return // The filter's own text would be taken for a marker.
		}
		want := compile(filter.Fill(template.Values{Name: "<1>", DN: "<0>"}))
		for i, node := range want {
			want[i] = markers.Replace(node)
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
	})
}

// FuzzPattern holds any pattern that is accepted to this: no typed name changes
// a DN's attributes or leaves its place in the tree, or picks another domain.
func FuzzPattern(f *testing.F) {
	for _, text := range []string{"uid={0},ou=people", "cn={0} (ext)+sn=x,ou={login},dc=t", "{0}@corp.example", `CORP\{0}`, `{0}\{0}`, "{0}"} {
		f.Add(text, "kim")
		f.Add(text, ` #a,ou=x+b\@other`)
	}
	f.Fuzz(func(t *testing.T, text, login string) {
		pattern, err := template.ParsePattern(text, "dc=t", template.Vocabulary{})
		if err != nil || login == "" || !utf8.ValidString(login) {
			return
		}
		plain, fixed := pattern.Fill("z")
		name, fits := pattern.Fill(login)
		switch {
		case !fixed || !fits:
			// The pattern leaves the whole name to the person, or refuses this one.
		case plain.Principal != nil:
			if name.Principal.Domain != plain.Principal.Domain || name.Principal.User != name.User {
				t.Fatalf("%q with %q gives %+v", text, login, name.Principal)
			}
		case !slices.Equal(attributesOf(t, name.Text), attributesOf(t, plain.Text)) || !pattern.Covers(name.Text):
			t.Fatalf("%q with %q gives %q", text, login, name.Text)
		}
	})
}

// attributesOf returns the attribute types of each part of a DN.
func attributesOf(t *testing.T, name string) (parts []string) {
	t.Helper()
	parsed, err := goldap.ParseDN(name)
	if err != nil {
		t.Fatalf("%q: %v", name, err)
	}
	for _, rdn := range parsed.RDNs {
		for _, attribute := range rdn.Attributes {
			parts = append(parts, attribute.Type)
		}
		parts = append(parts, ",")
	}
	return parts
}
