package console

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/postern-auth/postern/identity"
)

const (
	maxScopesAtOnce = 20
	// maxSuggestions bounds the values that a field offers.
	maxSuggestions = 200
)

type mappingDraft struct {
	Form        *form
	Origins     []string
	Suggestions []string
	Cancel      string

	// Previewed stands for the values that the rest describes. It is empty before a preview.
	Previewed string
	Scopes    []scopePlan
	Effect    effect
}

// scopePlan is a scope that is about to be given.
type scopePlan struct {
	identity.Group
	// Around are the scopes that come with it, since it is nested in them.
	Around []string
}

// IsNew says that no group has the name yet.
func (p scopePlan) IsNew() bool { return p.ID == "" }

// AdminScopes are those, of all that it gives, that administer this server.
func (p scopePlan) AdminScopes() []string {
	return slices.DeleteFunc(append([]string{p.Name}, p.Around...), func(name string) bool { return !identity.IsAdminScope(name) })
}

func (c *Console) planScope(ctx context.Context, name string) (scopePlan, error) {
	group, err := c.Groups.ByName(ctx, name)
	if errors.Is(err, identity.ErrNotFound) {
		return scopePlan{Group: identity.Group{Name: name}}, nil
	} else if err != nil {
		return scopePlan{}, err
	}
	around, err := c.Store.GroupsAround(ctx, group.ID)
	return scopePlan{Group: group, Around: namesOf(around)}, err
}

func namesOf(groups []identity.Group) []string {
	names := make([]string, len(groups))
	for i, group := range groups {
		names[i] = group.Name
	}
	return names
}

func (c *Console) suggestScopes(ctx context.Context) ([]string, error) {
	if !rightsOf(ctx).ReadPeople {
		return nil, nil
	}
	groups, err := c.Groups.List(ctx, identity.Query{SortBy: "displayName", Limit: maxSuggestions})
	return namesOf(groups.Items), err
}

var newMappingPage = newPage[mappingDraft]("mappings", "mapping_new", "effect")

// newMapping saves only the values that it has shown the effect of.
func (c *Console) newMapping(w http.ResponseWriter, r *http.Request) error {
	ctx, f := r.Context(), newForm(r.Form)
	directories, err := c.Sources.Directories(ctx)
	if err != nil {
		return err
	}
	draft := mappingDraft{Form: f, Origins: originsOf(directories), Cancel: backOr(r, linksOf(ctx).To("mappings"))}
	if !r.Form.Has("origin") && len(draft.Origins) == 1 {
		f.values.Set("origin", draft.Origins[0])
	}
	origin, group, scopes := f.Get("origin"), f.Get("group"), f.words("scopes")
	posted := r.Method == http.MethodPost
	if (posted || group != "" && scopes != nil) && checkMapping(f) {
		draft.Previewed = identity.Digest(fmt.Sprintf("%q %q %q", origin, group, scopes))
	}
	if posted && f.valid() && f.Get("previewed") == draft.Previewed && f.Get("do") == "save" {
		if err = c.saveMappings(ctx, origin, group, scopes); err == nil {
			notice := group + " now gives " + strings.Join(scopes, ", ") + ", from each member's next login or token refresh."
			return done(w, r, linksOf(ctx).To("mappings"), notice)
		}
		if err := f.rejectAs(err, "externalGroup", "group"); err != nil {
			return err
		}
	}
	if err := c.preview(ctx, &draft); err != nil {
		return err
	}
	return newMappingPage.show(w, r, f.status, draft)
}

func checkMapping(f *form) bool {
	f.require("origin", "Name the directory.")
	f.require("group", "Give the group's DN.")
	scopes := f.words("scopes")
	if len(scopes) == 0 || len(scopes) > maxScopesAtOnce {
		f.flag("scopes", fmt.Sprintf("Name between 1 and %d scopes.", maxScopesAtOnce))
	}
	for _, scope := range scopes {
		if !identity.IsScopeName(scope) || strings.Contains(scope, "*") {
			f.flag("scopes", fmt.Sprintf("%.60q cannot be mapped: name one scope in full, without a star, in at most 255 characters.", scope))
		}
	}
	return f.valid()
}

func (c *Console) preview(ctx context.Context, draft *mappingDraft) (err error) {
	if draft.Suggestions, err = c.suggestScopes(ctx); err != nil || draft.Previewed == "" {
		return err
	}
	for _, name := range draft.Form.words("scopes") {
		plan, err := c.planScope(ctx, name)
		if err != nil {
			return err
		}
		draft.Scopes = append(draft.Scopes, plan)
	}
	draft.Effect, err = c.effectOfAdding(ctx, draft.Form.Get("origin"), draft.Form.Get("group"), draft.Scopes)
	return err
}

// saveMappings creates the scopes that are new, which whoever may map may do too.
func (c *Console) saveMappings(ctx context.Context, origin, externalGroup string, scopes []string) error {
	return c.Store.Atomically(ctx, func(ctx context.Context) error {
		for _, name := range scopes {
			group, err := c.Groups.Ensure(ctx, name, "")
			if err != nil {
				return err
			}
			if _, err := c.Mappings.Add(ctx, group, origin, externalGroup); err != nil {
				return err
			}
		}
		return nil
	})
}
