package pages

import (
	"errors"
	"net/http"
	"net/url"
	"path"
	"strings"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/server/internal/view"
)

var (
	sessionCookie = view.Cookie{Name: "postern_session", Pinned: true}
	// returnCookie serves scripts written for UAA, which post a form without
	// its hidden fields. Browsers use the field, so that tabs do not mix.
	returnCookie = view.Cookie{Name: "postern_return", Lifetime: 30 * time.Minute}
)

// CurrentLogin returns who the browser is signed in as, or identity.ErrNotFound.
func (p *Pages) CurrentLogin(r *http.Request) (identity.Login, error) {
	cookie := sessionCookie.Get(r)
	if cookie == "" {
		return identity.Login{}, identity.ErrNotFound
	}
	return p.Sessions.Resume(r.Context(), cookie)
}

// SignedIn serves a page that needs a login, with the person as the request's
// actor. A form posted to it is checked against forgery.
func (p *Pages) SignedIn(page func(http.ResponseWriter, *http.Request, identity.Login) error) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		returnTo := r.URL.RequestURI()
		if r.Method == http.MethodPost {
			if err := view.CheckForm(r); err != nil {
				return err
			}
			returnTo = formPage(r)
		}
		login, err := p.CurrentLogin(r)
		if errors.Is(err, identity.ErrNotFound) {
			return p.AskLogin(w, r, returnTo)
		} else if err != nil {
			return err
		}
		ctx := r.Context()
		actor := identity.ActorOf(ctx)
		actor.ZoneID, actor.UserID, actor.UserName, actor.Scopes = identity.ZoneOf(ctx).ID, login.User.ID, login.User.Name, login.Scopes
		return page(w, r.WithContext(identity.WithActor(ctx, actor)), login)
	}
}

// formPage is the page that a form was posted from, which is where to go on after a login.
func formPage(r *http.Request) string {
	referer, err := url.Parse(r.Referer())
	if err != nil {
		return "/"
	}
	return localPath(strings.TrimPrefix(referer.RequestURI(), web.SiteOf(r.Context()).Path))
}

// AskLogin has the person sign in and then come to returnTo, a path below the site.
func (p *Pages) AskLogin(w http.ResponseWriter, r *http.Request, returnTo string) error {
	returnCookie.Set(w, r, returnTo)
	return view.Redirect(w, r, loginPath(url.Values{}, returnTo))
}

// StartSession signs the browser in under a new cookie, and ends its earlier session.
func (p *Pages) StartSession(w http.ResponseWriter, r *http.Request, login identity.Login) error {
	if err := p.endSession(r); err != nil {
		return err
	}
	cookie, err := p.Sessions.Start(r.Context(), login)
	if err != nil {
		return err
	}
	sessionCookie.Set(w, r, cookie)
	returnCookie.Take(w, r)
	return nil
}

func (p *Pages) endSession(r *http.Request) error {
	if cookie := sessionCookie.Get(r); cookie != "" {
		return p.Sessions.End(r.Context(), cookie)
	}
	return nil
}

// returnTarget is where a parsed form leads afterwards.
func returnTarget(r *http.Request) string {
	if r.Method == http.MethodPost && !r.Form.Has("return_to") {
		return localPath(returnCookie.Get(r))
	}
	return localPath(r.Form.Get("return_to"))
}

// localPath returns the home page for anything but a plain path below the site.
func localPath(target string) string {
	parsed, err := url.ParseRequestURI(target)
	if err != nil || !strings.HasPrefix(target, "/") || path.Clean(parsed.Path) != parsed.Path || strings.Contains(parsed.Path, `\`) {
		return "/"
	}
	return target
}
