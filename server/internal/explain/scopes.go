package explain

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/oauth"
	"github.com/postern-auth/postern/server/internal/sources"
)

// namedGroups bounds how many directory groups one piece of advice lists.
const namedGroups = 5

// scopeInquiry works out why each scope is, or is not, in a token.
type scopeInquiry struct {
	Explainer
	rehearsal identity.Rehearsal
	// directory is nil for a source that is none, and client if none was named.
	directory *sources.Directory
	client    *oauth.Client
	asked     string
	expected  []string
}

func (q scopeInquiry) fill(ctx context.Context, report *Report) error {
	// A blank client is given nothing, but the request is still read.
	preview, err := q.Provider.Preview(ctx, *cmp.Or(q.client, &oauth.Client{}), q.rehearsal.Login, q.asked)
	if err != nil {
		return err
	}
	missing := q.missing(preview.Requested)
	if q.client != nil {
		report.Client = &Client{ID: q.client.ID, Refusal: preview.Refusal}
		if report.Outcome != Accepted {
			report.Client.Refusal, preview = "the login is refused", oauth.Preview{Refusal: "the login is refused"}
		}
		report.Client.AccessClaims, report.Client.IDClaims = preview.AccessClaims, preview.IDClaims
	}
	for _, name := range q.rehearsal.Scopes {
		scope := Scope{Name: name, Held: true, Because: q.causes(ctx, name), Granted: slices.Contains(preview.Scopes, name)}
		if q.client != nil && !scope.Granted {
			scope.Advice = q.withheld(name, preview)
		}
		report.Scopes = append(report.Scopes, scope)
	}
	for _, name := range missing {
		advice, err := q.lacking(ctx, name)
		if err != nil {
			return err
		}
		report.Scopes = append(report.Scopes, Scope{Name: name, Advice: advice})
	}
	return nil
}

func (q scopeInquiry) causes(ctx context.Context, name string) []Cause {
	kind := "plug-in"
	if q.directory != nil && q.directory.Settings.Groups.Populator == config.GroupsAsScopes {
		kind = "group name"
	} else if q.directory != nil {
		kind = "mapping"
	}
	var causes []Cause
	for _, grant := range q.rehearsal.Grants {
		if identity.Fold(grant.Group) == identity.Fold(name) {
			causes = append(causes, Cause{Kind: kind, From: grant.From})
		}
	}
	for _, held := range q.rehearsal.Held {
		switch {
		case held.Name != name:
		case held.Origin == "":
			causes = append(causes, Cause{Kind: "nesting"})
		case held.Origin != q.rehearsal.Origin || held.Origin == identity.LocalOrigin:
			causes = append(causes, Cause{Kind: "membership", From: held.Origin})
		}
	}
	if slices.Contains(identity.ZoneOf(ctx).Settings.DefaultGroups, name) {
		causes = append(causes, Cause{Kind: byDefault})
	}
	return causes
}

// withheld says why the client does not get a scope that the user holds.
func (q scopeInquiry) withheld(name string, preview oauth.Preview) *Advice {
	clientKey := "oauth.clients." + q.client.ID
	switch {
	case !slices.ContainsFunc(q.client.Scopes, func(pattern string) bool { return oauth.MatchScope(pattern, name) }):
		return &Advice{"the client's scope list does not cover it", clientKey + ".scope"}
	case slices.ContainsFunc(q.client.RequiredGroups, func(group string) bool { return !q.rehearsal.Holds(group) }):
		return &Advice{"the user lacks a group that the client requires", clientKey + ".required_user_groups"}
	case preview.Refusal != "":
		return &Advice{Problem: "the client gets no token at all"}
	}
	return &Advice{Problem: "the request does not ask for it"}
}

// missing returns what the client, the request or the user's groups name, and the user does not hold.
func (q scopeInquiry) missing(requested []string) []string {
	names := slices.Concat(requested, q.expected)
	if q.client != nil {
		names = slices.Concat(names, q.client.Scopes, q.client.RequiredGroups)
	}
	for _, grant := range q.rehearsal.Grants {
		names = append(names, grant.Group)
	}
	for _, held := range q.rehearsal.Held {
		names = append(names, held.Name)
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(pattern string) bool {
		return pattern == "uaa.none" || slices.ContainsFunc(q.rehearsal.Scopes, func(held string) bool { return oauth.MatchScope(pattern, held) })
	})
}

// lacking says why the user does not hold a scope.
func (q scopeInquiry) lacking(ctx context.Context, name string) (*Advice, error) {
	if i := slices.IndexFunc(q.rehearsal.Held, func(held identity.HeldGroup) bool { return identity.Fold(held.Name) == identity.Fold(name) }); i >= 0 {
		switch held := q.rehearsal.Held[i]; {
		case held.Name != name:
			return &Advice{Problem: fmt.Sprintf("the user's group is spelled %s, and scopes are matched in their case", held.Name)}, nil
		case !identity.IsScopeName(name):
			return &Advice{Problem: "the user is in this group, but a name with whitespace cannot be a scope"}, nil
		}
		return &Advice{"the user is in this group, but the zone does not allow it", "login.allowedGroups"}, nil
	}
	if slices.ContainsFunc(q.rehearsal.Grants, func(grant identity.Grant) bool { return grant.Group == name }) {
		return &Advice{"a group of the user's names it, but no such group exists here", keyIn(q.directory, "ldap.groups.autoAdd")}, nil
	}
	if strings.Contains(name, "*") {
		return &Advice{Problem: "the user holds no scope that matches"}, nil
	}
	if q.directory == nil {
		return &Advice{Problem: "the user is not in this group"}, nil
	}
	switch q.directory.Settings.Groups.Populator {
	case config.MappedGroups:
		return q.unmapped(ctx, name)
	case config.GroupsAsScopes:
		return &Advice{"none of the user's directory groups names it", keyIn(q.directory, "ldap.groups.groupRoleAttribute")}, nil
	}
	return &Advice{"the directory's groups are not turned into scopes", keyIn(q.directory, "ldap.groups.file")}, nil
}

func (q scopeInquiry) unmapped(ctx context.Context, name string) (*Advice, error) {
	mappings, err := q.MappingsTo(ctx, name)
	if err != nil {
		return nil, err
	}
	var groups []string
	for _, mapping := range mappings {
		if mapping.Origin == q.rehearsal.Origin && !slices.Contains(groups, mapping.ExternalGroup) {
			groups = append(groups, mapping.ExternalGroup)
		}
	}
	advice := &Advice{Problem: "no directory group is mapped to it", ConfigKey: "scim.external_groups"}
	if len(groups) > namedGroups {
		groups = append(groups[:namedGroups], fmt.Sprintf("and %d more", len(groups)-namedGroups))
	}
	if len(groups) > 0 {
		advice.Problem = "the user is in none of the groups that are mapped to it: " + strings.Join(groups, "; ")
	}
	return advice, nil
}
