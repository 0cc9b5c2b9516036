package web

import (
	"context"
	"strings"

	"github.com/postern-auth/postern/identity"
)

// Site is a zone's public address. It comes from the configuration, never from
// a request's Host header.
type Site struct {
	// URL and Path, the base path within it, have no trailing slash.
	URL    string
	Path   string
	Issuer string
	// Assumed marks a URL that is only the listen address, which a browser may know by another name.
	Assumed bool
}

// Link returns where to redirect a browser for a path below the site.
func (s Site) Link(path string) string {
	if s.Assumed {
		return s.Path + path
	}
	return s.URL + path
}

// Secure reports whether browsers reach the site over TLS.
func (s Site) Secure() bool { return strings.HasPrefix(s.URL, "https://") }

type siteKey struct{}

// WithSite returns a context whose links and tokens name the site.
func WithSite(ctx context.Context, site Site) context.Context {
	return context.WithValue(ctx, siteKey{}, site)
}

// SiteOf returns the site set by WithSite.
func SiteOf(ctx context.Context) Site {
	site, _ := ctx.Value(siteKey{}).(Site)
	return site
}

// Brand is the name under which pages and mails present the context's zone.
func Brand(ctx context.Context) string {
	if zone := identity.ZoneOf(ctx); zone.ID != identity.DefaultZoneID && zone.Name != "" {
		return zone.Name
	}
	return "Postern"
}
