// Package view renders pages, and holds what all of them share: assets,
// cookies, the guard against forged forms, and the error page.
package view

import (
	"bytes"
	"fmt"
	"html/template"
	"net/http"
	"sync"

	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/templates"
)

// contentPolicy has no form-action: browsers apply that to every redirect
// after a post, and a login ends wherever the application sends it.
const contentPolicy = "default-src 'none'; style-src 'self'; img-src 'self'; base-uri 'none'; frame-ancestors 'none'"

// Page is a template that shows a T.
type Page[T any] struct {
	template func() (*template.Template, error)
	policy   string
}

// NewPage returns the page that the named files in templates/pages make up.
func NewPage[T any](names ...string) Page[T] { return NewPageIn[T]("pages", names...) }

// NewPageIn is NewPage for another folder of templates, with its own layout.html.
func NewPageIn[T any](folder string, names ...string) Page[T] {
	files := []string{"pages/common.html", folder + "/layout.html"}
	for _, name := range names {
		files = append(files, folder+"/"+name+".html")
	}
	return Page[T]{policy: contentPolicy, template: sync.OnceValues(func() (*template.Template, error) {
		return template.ParseFS(templates.Files(), files...)
	})}
}

// WithScripts lets the page run our own script files.
func (p Page[T]) WithScripts() Page[T] {
	p.policy += "; script-src 'self'"
	return p
}

// frame is what a template is given.
type frame[T any] struct {
	Page T
	// Base is the path that links start with.
	Base  string
	Brand string
	CSRF  string
}

// Asset returns the URL of a file in templates/assets.
func (f frame[T]) Asset(name string) string {
	return f.Base + assetsPath + name + "?v=" + assetVersion(name)
}

// Render sends the page, or nothing if the template fails.
func (p Page[T]) Render(w http.ResponseWriter, r *http.Request, status int, data T) error {
	parsed, err := p.template()
	if err != nil {
		return fmt.Errorf("parse page: %w", err)
	}
	framed := frame[T]{Page: data, Base: web.SiteOf(r.Context()).Path, Brand: web.Brand(r.Context()), CSRF: csrfToken(w, r)}
	var body bytes.Buffer
	if err := parsed.ExecuteTemplate(&body, "layout", framed); err != nil {
		return fmt.Errorf("render page: %w", err)
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy", p.policy)
	w.Header().Set("X-Frame-Options", "DENY")
	w.Header().Set("Referrer-Policy", "same-origin")
	w.WriteHeader(status)
	_, _ = body.WriteTo(w) // A browser that has left cannot be told.
	return nil
}

// Redirect sends the browser to a path below the site.
func Redirect(w http.ResponseWriter, r *http.Request, path string) error {
	return web.Redirect(w, r, web.SiteOf(r.Context()).Link(path))
}
