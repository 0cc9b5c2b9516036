package oauth

import (
	"net/http"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/postern-auth/postern/identity"
)

// Scopes that this package acts on.
const (
	scopeOpenID     = "openid"
	scopeProfile    = "profile"
	scopePhone      = "phone"
	scopeRoles      = "roles"
	scopeAttributes = "user_attributes"
	scopeOffline    = "uaa.offline_token"
	scopeResource   = "uaa.resource"
	scopeUser       = "uaa.user"
	scopeNone       = "uaa.none"
)

// splitScopes reads a scope parameter as UAA does, without repeats.
func splitScopes(parameter string) []string {
	scopes := strings.FieldsFunc(parameter, func(r rune) bool { return unicode.IsSpace(r) || r == '+' || r == ',' })
	slices.Sort(scopes)
	return slices.Compact(scopes)
}

// MatchScope reports whether the whole name matches the pattern, in which a
// star stands for one or more characters other than a dot or a backslash.
func MatchScope(pattern, name string) bool {
	// A star cannot cross a separator, so only the latest one ever needs to grow.
	afterStar, starEnd := -1, 0
	starTakes := func(n int) bool { return n < len(name) && name[n] != '.' && name[n] != '\\' }
	past := func(n int) int {
		_, size := utf8.DecodeRuneInString(name[n:])
		return n + size
	}
	for p, n := 0, 0; p < len(pattern) || n < len(name); {
		switch {
		case p < len(pattern) && pattern[p] == '*' && starTakes(n):
			p, n = p+1, past(n)
			afterStar, starEnd = p, n
		case p < len(pattern) && n < len(name) && pattern[p] == name[n]:
			p, n = p+1, n+1
		case afterStar >= 0 && starTakes(starEnd):
			starEnd = past(starEnd)
			p, n = afterStar, starEnd
		default:
			return false
		}
	}
	return true
}

func matchAny(patterns []string, name string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool { return MatchScope(pattern, name) })
}

func keep(scopes []string, wanted func(scope string) bool) []string {
	return slices.DeleteFunc(slices.Clone(scopes), func(scope string) bool { return !wanted(scope) })
}

// checkRequested refuses a request for anything outside the client's patterns.
func (c *Client) checkRequested(requested []string) error {
	for _, scope := range requested {
		if !matchAny(c.Scopes, scope) {
			return invalidScope(c.Scopes, "The client may not ask for the scope %s", scope)
		}
	}
	return nil
}

// userScopes returns the user's scopes that both the client and the request cover.
func (c *Client) userScopes(requested []string, user identity.Standing) ([]string, error) {
	if err := c.checkRequested(requested); err != nil {
		return nil, err
	}
	if missing := c.missingGroup(user); missing != "" {
		return nil, invalidScope(nil, "User does not meet the client's required group criteria: %s is missing", missing)
	}
	permitted := keep(user.Scopes, func(scope string) bool { return matchAny(c.Scopes, scope) })
	granted := keep(permitted, func(scope string) bool { return len(requested) == 0 || matchAny(requested, scope) })
	if len(granted) == 0 {
		return nil, invalidScope(permitted, "The user holds none of the requested scopes")
	}
	return granted, nil
}

func (c *Client) missingGroup(user identity.Standing) string {
	for _, group := range c.RequiredGroups {
		if !user.Holds(group) {
			return group
		}
	}
	return ""
}

// ownScopes returns what a client may have for itself. Authorities are not patterns.
func (c *Client) ownScopes(requested []string) ([]string, error) {
	for _, scope := range requested {
		if !slices.Contains(c.Authorities, scope) {
			return nil, invalidScope(c.Authorities, "The scope %s is not among the client's authorities", scope)
		}
	}
	if len(requested) == 0 {
		return c.Authorities, nil
	}
	return requested, nil
}

// audience is the client and the resource that each scope's prefix names.
func audience(clientID string, scopes []string) []string {
	resources := []string{clientID}
	for _, scope := range scopes {
		resource := ""
		if dot := strings.LastIndex(scope, "."); dot > 0 && dot < len(scope)-1 && scope != scopeNone {
			resource = scope[:dot]
		} else if scope == scopeOpenID {
			resource = scope
		}
		if resource != "" && !slices.Contains(resources, resource) {
			resources = append(resources, resource)
		}
	}
	return resources
}

func invalidScope(permitted []string, format string, args ...any) error {
	failure := newFailure(http.StatusBadRequest, "invalid_scope", format, args...)
	failure.permitted = permitted
	return failure
}
