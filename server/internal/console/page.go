package console

import (
	"net/http"
	"strings"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/server/internal/view"
)

// noticeCookie carries the outcome of an action to the page after it.
var noticeCookie = view.Cookie{Name: "postern_notice", Lifetime: time.Minute, Pinned: true}

// page is a template in templates/console that shows a T.
type page[T any] struct {
	section  string
	template view.Page[screen[T]]
}

func newPage[T any](section string, names ...string) page[T] {
	return page[T]{section: section, template: view.NewPageIn[screen[T]]("console", append(names, "parts")...)}
}

// screen is a page's data, with what every page needs.
type screen[T any] struct {
	links
	Data     T
	May      rights
	Menu     []section
	Section  string
	UserName string
	Notice   string
}

func (p page[T]) show(w http.ResponseWriter, r *http.Request, status int, data T) error {
	ctx := r.Context()
	return p.template.Render(w, r, status, screen[T]{
		links: linksOf(ctx), Data: data, May: rightsOf(ctx), Menu: openSections(ctx), Section: p.section,
		UserName: identity.ActorOf(ctx).UserName, Notice: noticeCookie.Take(w, r),
	})
}

// When spells a time for people. Without a script, the browser's zone is unknown.
func (screen[T]) When(t time.Time) string {
	if t.IsZero() {
		return "Never"
	}
	return t.UTC().Format("2006-01-02 15:04:05 UTC")
}

// GroupName returns what people call a directory group: the first value of its DN.
func (screen[T]) GroupName(dn string) string {
	first, _, _ := strings.Cut(dn, ",")
	// A name with escapes is shown whole, rather than cut in the wrong place.
	if _, name, isDN := strings.Cut(first, "="); isDN && !strings.ContainsAny(name, `\"`) {
		return name
	}
	return dn
}

// dnText is a DN on a page.
type dnText string

// Pieces each end at a comma, where a narrow screen may break the line.
func (t dnText) Pieces() []string { return strings.SplitAfter(string(t), ",") }

// DN is dnText, for templates.
func (screen[T]) DN(dn string) dnText { return dnText(dn) }

// IsAdminScope lets a page mark the scopes that give power over this server.
func (screen[T]) IsAdminScope(name string) bool { return identity.IsAdminScope(name) }

// done ends an action. It leads back to where the person came from, or else to next.
func done(w http.ResponseWriter, r *http.Request, next, notice string) error {
	noticeCookie.Set(w, r, notice)
	return web.Redirect(w, r, backOr(r, next))
}
