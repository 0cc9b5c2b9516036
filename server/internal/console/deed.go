package console

import (
	"context"
	"net/http"

	"github.com/postern-auth/postern/internal/web"
)

// deed is an action that asks first.
type deed struct {
	Question    string
	Consequence string
	Warning     string
	Button      string
	// Name, if set, must be typed to confirm.
	Name string
	// Version, if set, must be the same when confirming as when asking.
	Version string
	// Cancel is where the person came from.
	Cancel string

	// undoneByFile marks a change that a restart reverts if the configuration file has its subject.
	undoneByFile bool
	do           func(ctx context.Context) error
	finish       web.Handler
}

// leadingTo ends a deed on another page.
func leadingTo(next, notice string) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) error { return done(w, r, next, notice) }
}

type confirmation struct {
	deed
	Form *form
}

var confirmPage = newPage[confirmation]("", "confirm")

// asking returns the page that asks, and the action that it posts to.
func asking(section, path string, describe func(r *http.Request) (deed, error), need *web.Access) []route {
	page := confirmPage
	page.section = section
	handle := func(w http.ResponseWriter, r *http.Request) error {
		action, err := describe(r)
		if err != nil {
			return err
		}
		f := newForm(r.Form)
		switch {
		case r.Method != http.MethodPost:
		case f.Get("name") != action.Name:
			f.flag("name", "Type "+action.Name+" to confirm.")
		case f.Get("version") != action.Version:
			f.Problem, f.status = "This has changed since you were asked, perhaps because you confirmed already. Nothing was done this time.", http.StatusConflict
		default:
			if err = action.do(r.Context()); err == nil {
				return action.finish(w, r)
			}
		}
		if err := f.reject(err); err != nil {
			return err
		}
		return page.show(w, r, f.status, confirmation{action, f})
	}
	return []route{get("/"+section+path, handle, need), post("/"+section+path, handle, need)}
}
