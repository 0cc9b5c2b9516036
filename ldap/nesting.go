package ldap

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap/internal/client"
	"github.com/postern-auth/postern/ldap/internal/dn"
	"github.com/postern-auth/postern/ldap/internal/style"
	"github.com/postern-auth/postern/ldap/internal/template"
)

// groupsPerSearch keeps a filter well within what servers accept.
const groupsPerSearch = 500

// walk climbs from a person through nested groups, one search a level.
type walk struct {
	*Directory
	reader   reader
	filter   template.Filter
	maxDepth int
	// chained says that the filter makes the server follow the nesting.
	chained bool

	groupSet
}

func (w *walk) run(ctx context.Context, user client.Entry, name string) error {
	level, err := w.firstLevel(ctx, user, name)
	for depth := 2; err == nil && len(level) > 0 && w.climbs(depth); depth++ {
		level, err = w.nextLevel(ctx, depth, level)
	}
	if err == nil && len(level) > 0 && w.maxDepth > 1 && w.filter.UsesDN() && !w.chained {
		w.advise(ctx, "search for groups", "groups.maxSearchDepth", fmt.Sprintf("groups beyond level %d, if any, were not searched for", w.maxDepth))
	}
	return err
}

// climbs is false for a filter on names alone, such as memberUid={1}: a group
// named like a person would get that person's groups.
func (w *walk) climbs(depth int) bool {
	if w.chained {
		return depth == 2
	}
	return depth <= w.maxDepth && w.filter.UsesDN()
}

// firstLevel finds the direct groups, and returns the DNs to climb from.
func (w *walk) firstLevel(ctx context.Context, user client.Entry, name string) ([]string, error) {
	values := template.Values{Name: name, DN: user.DN}
	filter, primary := w.filter.Fill(values), style.PrimaryGroup(user)
	if primary != "" {
		filter = w.filter.FillOr(values, "member", template.Equals("objectSid", primary))
	}
	entries, err := w.searchLevel(ctx, "search for groups", filter)
	if err != nil {
		return nil, err
	}
	level := w.add(entries, "")
	if w.chained {
		level = nil
	}
	if primary == "" || !w.climbs(2) {
		return level, nil
	}
	// The primary group has parents too, even if it lies outside the search base.
	if i := slices.IndexFunc(entries, func(entry client.Entry) bool { return entry.First("objectSid") == primary }); i >= 0 {
		if w.chained {
			level = []string{entries[i].DN}
		}
		return level, nil
	}
	outside, err := w.primaryGroup(ctx, w.reader, user)
	for _, entry := range outside {
		level = append(level, entry.DN)
	}
	return level, err
}

func (w *walk) nextLevel(ctx context.Context, depth int, children []string) ([]string, error) {
	var level []string
	for batch := range slices.Chunk(children, groupsPerSearch) {
		entries, err := w.searchLevel(ctx, fmt.Sprintf("search for groups at level %d", depth), w.parentsOf(batch))
		if err != nil {
			return nil, err
		}
		via := ""
		if len(batch) == 1 {
			via = batch[0]
		}
		parents := w.add(entries, via)
		if w.reader.tree && via == "" {
			if err := w.findVia(ctx, batch, len(parents)); err != nil {
				return nil, err
			}
		}
		level = append(level, parents...)
	}
	return level, nil
}

func (w *walk) parentsOf(children []string) string {
	filters := make([]string, len(children))
	for i, child := range children {
		// The DN stands in for the name too, which no person's name can equal.
		filters[i] = w.filter.Fill(template.Values{Name: child, DN: child})
	}
	return template.Or(filters...)
}

// findVia asks child by child which one leads to the groups found last.
func (w *walk) findVia(ctx context.Context, children []string, parents int) error {
	first := len(w.found) - parents
	// These searches serve the trace and are no part of a login, so they stay out of it.
	ctx, _ = identity.WithTrace(ctx)
	for _, child := range children {
		if parents == 0 {
			break
		}
		entries, err := w.searchLevel(ctx, "", w.parentsOf([]string{child}))
		if err != nil {
			return err
		}
		for _, entry := range entries {
			if at, known := w.index[dn.Canonical(entry.DN)]; known && at >= first && w.found[at].via == "" {
				w.found[at].via = child
				parents--
			}
		}
	}
	return nil
}

func (w *walk) searchLevel(ctx context.Context, step, filter string) ([]client.Entry, error) {
	settings := w.settings.Groups
	result, err := w.searchUnder(ctx, w.reader, step, client.Query{
		Base:          settings.Base,
		Scope:         scopeFor(settings.Subtree),
		Filter:        filter,
		Attributes:    w.reader.plan.groupAttributes,
		BaseSetting:   "groups.searchBase",
		FilterSetting: "groups.groupSearchFilter",
	})
	if err == nil && len(result.Unfollowed) > 0 && !settings.IgnorePartialResults {
		return nil, w.fail(ctx, step, "groups.ignorePartialResultException",
			fmt.Errorf("the group search is incomplete without %s", strings.Join(result.Unfollowed, ", ")))
	}
	return result.Entries, err
}
