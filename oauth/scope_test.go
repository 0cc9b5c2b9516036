package oauth

import (
	"flag"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/postern-auth/postern/identity"
)

var scopeMatches = []struct {
	pattern, name string
	want          bool
}{
	{"blog.read", "blog.read", true},
	{"blog.read", "Blog.read", false},
	{"blog.read", "blog.reader", false},
	{"blog.read", "blogxread", false},
	{"blog.*", "blog.read", true},
	{"blog.*", "blog.*", true},
	{"blog.*", "blog.", false},
	{"blog.*", "blog.a.b", false},
	{"blog.*", `blog.a\b`, false},
	{"blog.read", "blog.*", false},
	{"*", "openid", true},
	{"*", "uaa.admin", false},
	{"*", "", false},
	{"org.123*.admin", "org.1234.admin", true},
	{"org.123*.admin", "org.123.admin", false},
	{"*a*a.*", "banana.x", true},
	{"**", "é", false},
	{"**", "éé", true},
}

func TestMatchScope(t *testing.T) {
	for _, c := range scopeMatches {
		if got := MatchScope(c.pattern, c.name); got != c.want {
			t.Errorf("MatchScope(%q, %q) = %v", c.pattern, c.name, got)
		}
	}
}

// matchesByRegexp says the same as MatchScope in another way.
func matchesByRegexp(name string, patterns ...string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool {
		parts := strings.Split(pattern, "*")
		for i := range parts {
			parts[i] = regexp.QuoteMeta(parts[i])
		}
		return regexp.MustCompile("^" + strings.Join(parts, `[^.\\]+`) + "$").MatchString(name)
	})
}

func FuzzMatchScope(f *testing.F) {
	for _, c := range scopeMatches {
		f.Add(c.pattern, c.name)
	}
	f.Fuzz(func(t *testing.T, pattern, name string) {
		got := MatchScope(pattern, name)
		if utf8.ValidString(pattern) && utf8.ValidString(name) && got != matchesByRegexp(name, pattern) {
			t.Errorf("MatchScope(%q, %q) = %v", pattern, name, got)
		}
	})
}

func TestSplitScopes(t *testing.T) {
	if got := splitScopes(" b,a+c\tb\n,"); !slices.Equal(got, []string{"a", "b", "c"}) {
		t.Errorf("got %q", got)
	}
}

func TestAudience(t *testing.T) {
	for scopes, want := range map[string]string{
		"openid wiki.read wiki.write": "app openid wiki",
		"zones.x.admin":               "app zones.x",
		"profile uaa.none odd. .odd":  "app",
		"app.read":                    "app",
	} {
		if got := strings.Join(audience("app", strings.Fields(scopes)), " "); got != want {
			t.Errorf("the audience of %s is %s, want %s", scopes, got, want)
		}
	}
}

// scopeLists draws from so few names that patterns and groups often meet.
func scopeLists(parts ...string) *rapid.Generator[[]string] {
	scope := rapid.Map(rapid.SliceOfN(rapid.SampledFrom(parts), 1, 2), func(parts []string) string { return strings.Join(parts, ".") })
	return rapid.Map(rapid.SliceOfN(scope, 0, 6), func(scopes []string) []string { return splitScopes(strings.Join(scopes, " ")) })
}

var groupLists, patternLists = scopeLists("a", "b", "ab"), scopeLists("a", "b", "ab", "*", "a*")

// seeded runs a property on the same cases every time, unless -rapid.seed names others.
func seeded(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		if err := seed.Set("6749"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}

func TestAGrantIsWhatClientUserAndRequestShare(t *testing.T) {
	seeded(t, func(t *rapid.T) {
		client, user := Client{Scopes: patternLists.Draw(t, "client")}, identity.Standing{Scopes: groupLists.Draw(t, "user")}
		requested := patternLists.Draw(t, "request")
		if rapid.Bool().Draw(t, "keeps to the client's") {
			requested = keep(requested, func(scope string) bool { return matchesByRegexp(scope, client.Scopes...) })
		}
		want := keep(user.Scopes, func(scope string) bool {
			return matchesByRegexp(scope, client.Scopes...) && (len(requested) == 0 || matchesByRegexp(scope, requested...))
		})
		if slices.ContainsFunc(requested, func(scope string) bool { return !matchesByRegexp(scope, client.Scopes...) }) {
			want = nil
		}
		if got, err := client.userScopes(requested, user); !slices.Equal(got, want) || (err == nil) != (len(want) > 0) {
			t.Fatalf("got %q, %v; want %q", got, err, want)
		}
	})
}

func TestARefreshNeverAddsAScope(t *testing.T) {
	seeded(t, func(t *rapid.T) {
		var p Provider
		client, user := Client{Scopes: patternLists.Draw(t, "client now")}, identity.Standing{Scopes: groupLists.Draw(t, "user now")}
		original := Grant{Type: GrantPassword, Scopes: groupLists.Draw(t, "granted"), RevSig: p.revSig(client, user.User)}
		want := keep(original.Scopes, func(scope string) bool {
			return slices.Contains(user.Scopes, scope) && matchesByRegexp(scope, client.Scopes...)
		})
		renewed, err := p.renew(t.Context(), original, client, user)
		if !slices.Equal(renewed.Scopes, want) || (err == nil) != (len(want) > 0) {
			t.Fatalf("renewed to %q, %v; want %q", renewed.Scopes, err, want)
		}
		narrowed, _ := narrow(original.Scopes, renewed.Scopes, patternLists.Draw(t, "request"))
		if slices.ContainsFunc(narrowed, func(scope string) bool { return !slices.Contains(want, scope) }) {
			t.Fatalf("narrowed %q to %q", want, narrowed)
		}
	})
}

func TestAClientGetsOnlyItsAuthorities(t *testing.T) {
	seeded(t, func(t *rapid.T) {
		client := Client{Authorities: patternLists.Draw(t, "authorities"), Scopes: []string{"*", "*.*"}}
		scopes, _ := client.ownScopes(groupLists.Draw(t, "request"))
		if slices.ContainsFunc(scopes, func(scope string) bool { return !slices.Contains(client.Authorities, scope) }) {
			t.Fatalf("got %q", scopes)
		}
	})
}
