// Package console is the admin console at /admin: pages of plain forms over the
// services behind the API, under the API's own access rules.
package console

import (
	"net/http"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/oauth"
	"github.com/postern-auth/postern/server/internal/explain"
	"github.com/postern-auth/postern/server/internal/providers"
	"github.com/postern-auth/postern/server/internal/sources"
	"github.com/postern-auth/postern/server/internal/view"
	"github.com/postern-auth/postern/server/internal/zones"
	"github.com/postern-auth/postern/store"
)

const root = "/admin"

// Console manages the zone that it is served in.
type Console struct {
	// Config tells what a restart would bring back.
	Config    *config.Config
	Store     *store.Store
	Users     *identity.UserAdmin
	Lockout   *identity.Lockout
	Groups    *identity.Groups
	Mappings  *identity.Mappings
	Clients   *oauth.ClientAdmin
	Tokens    *oauth.TokenAdmin
	Explainer explain.Explainer
	Sources   *sources.Registry
	Providers *providers.Service
	Zones     *zones.Service
	// NoteDenial puts a 403 in the audit trail.
	NoteDenial func(r *http.Request, route web.Route, failure *web.Error)
}

// SignedIn wraps a page that needs a login.
type SignedIn func(page func(http.ResponseWriter, *http.Request, identity.Login) error) web.Handler

// route is a page or an action, below root. It needs each of its rules, and get and post take at least one.
type route struct {
	method, path string
	handle       web.Handler
	needs        []*web.Access
}

func get(path string, handle web.Handler, need *web.Access, more ...*web.Access) route {
	return route{http.MethodGet, path, handle, append([]*web.Access{need}, more...)}
}

func post(path string, handle web.Handler, need *web.Access, more ...*web.Access) route {
	return route{http.MethodPost, path, handle, append([]*web.Access{need}, more...)}
}

// Routes returns the console's routes.
func (c *Console) Routes(signedIn SignedIn) []web.Route {
	var routes []web.Route
	for _, page := range slices.Concat(
		[]route{{method: http.MethodGet, handle: start}}, c.mappingRoutes(), c.explainRoutes(), c.userRoutes(), c.groupRoutes(),
		c.clientRoutes(), c.directoryRoutes(), c.zoneRoutes(), c.auditRoutes(),
	) {
		routes = append(routes, web.Route{Method: page.method, Path: root + page.path, Handle: signedIn(c.guard(page))})
	}
	return web.FailingWith(view.WriteError, routes...)
}

func (c *Console) guard(page route) func(http.ResponseWriter, *http.Request, identity.Login) error {
	return func(w http.ResponseWriter, r *http.Request, _ identity.Login) error {
		ctx, err := c.withoutDefaultGroups(r.Context())
		if err != nil {
			return err
		}
		r = r.WithContext(ctx)
		note := func(failure *web.Error) {
			c.NoteDenial(r, web.Route{Method: page.method, Path: root + page.path}, failure)
		}
		for _, access := range page.needs {
			if !access.Grants(identity.ActorOf(ctx)) {
				note(web.InsufficientScope(access.Scopes...))
				return refusalPage.show(w, r, http.StatusForbidden, refusal{Title: "You need another scope", Scopes: scopesOf(access)})
			}
		}
		w = denialWatcher{w, note}
		if err = parseText(r); err == nil {
			err = page.handle(w, r)
		}
		if status, message := blame(err); status == http.StatusNotFound {
			return refusalPage.show(w, r, status, refusal{Title: "Not found", Message: "It may have been deleted, or it belongs to another zone."})
		} else if status != 0 {
			return refusalPage.show(w, r, status, refusal{Title: "That did not work", Message: message})
		}
		return err
	}
}

// parseText fills r.Form, and refuses what no keyboard sends and no database takes.
func parseText(r *http.Request) error {
	if err := web.ParseForm(r); err != nil {
		return err
	}
	texts := []string{r.URL.Path}
	for _, values := range r.Form {
		texts = append(texts, values...)
	}
	if slices.ContainsFunc(texts, func(text string) bool { return !utf8.ValidString(text) || strings.Contains(text, "\x00") }) {
		return web.BadRequest("The request holds something that is not text")
	}
	return nil
}

// start leads to the first section that the person may open, and so has no rule of its own.
func start(w http.ResponseWriter, r *http.Request) error {
	if open := openSections(r.Context()); len(open) > 0 {
		return web.Redirect(w, r, linksOf(r.Context()).To(open[0].Name))
	}
	return refusalPage.show(w, r, http.StatusForbidden, refusal{Title: "You need a scope to use the console", Sections: sections})
}
