package sources

import "testing"

func TestMatchesDomain(t *testing.T) {
	for _, c := range []struct {
		pattern, domain string
		want            bool
	}{
		{"example.com", "EXAMPLE.com", true},
		{"Example.com", "ｅxample.com.", true},
		{"example.com", "exampleXcom", false},
		{"example.com", "example.com.evil.test", false},
		{"example.com", "notexample.com", false},
		{"*.example.com", "eu.example.com", true},
		{"*.example.com", "example.com", false},
		{"*.example.com", "a.eu.example.com", false},
		{"**.example.com", "a.eu.example.com", true},
		{"*.*", "example.org", true},
	} {
		if got := matchesDomain(c.pattern, c.domain); got != c.want {
			t.Errorf("matchesDomain(%q, %q) = %v", c.pattern, c.domain, got)
		}
	}
}
