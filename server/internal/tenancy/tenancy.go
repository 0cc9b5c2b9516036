// Package tenancy decides which zone a request is for, and what that zone's
// public address is.
package tenancy

import (
	"context"
	"errors"
	"net/http"
	"net/url"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/store"
)

// errNoZone does not tell a zone that is missing from one that is inactive.
var errNoZone = web.Errorf(http.StatusNotFound, "not_found", "There is no such identity zone.")

// Resolver places requests in zones.
type Resolver struct {
	store  *store.Store
	config *config.Config
	// issuer and links are the default zone's two public URLs.
	issuer, links url.URL
	hosts         hosts
	paths         paths
}

// New returns a Resolver. The listen URL stands in when the configuration names no public one.
func New(store *store.Store, settings *config.Config, listenURL url.URL) *Resolver {
	resolver := &Resolver{store: store, config: settings, issuer: listenURL, links: listenURL}
	if settings.PublicURL != nil {
		resolver.issuer, resolver.links = *settings.PublicURL, *settings.LinkURL
	}
	resolver.hosts = newHosts([]string{resolver.issuer.Host, resolver.links.Host}, settings.ZoneHostnames)
	resolver.hosts.acceptAny, resolver.hosts.proxies = settings.PublicURL == nil, settings.TrustedProxies
	resolver.paths = newPaths(resolver.links.Path, resolver.issuer.Path, resolver.issuerSuffix())
	return resolver
}

// Enter returns the request's context with its zone and site. The host decides,
// and at the token endpoint a domain_name parameter.
func (z *Resolver) Enter(r *http.Request) (context.Context, error) {
	zone, err := z.zoneOfHost(r)
	if err == nil && r.Method == http.MethodPost && r.URL.Path == pathToken {
		zone, err = z.zoneOfDomain(r, zone)
	}
	if err != nil {
		return nil, err
	}
	return z.within(r.Context(), zone), nil
}

// EnterZone returns a context with the zone, active or not, and its site.
func (z *Resolver) EnterZone(ctx context.Context, id string) (context.Context, error) {
	zone, err := z.store.Zone(ctx, id)
	if err != nil {
		return nil, err
	}
	return z.within(ctx, zone), nil
}

func (z *Resolver) within(ctx context.Context, zone identity.Zone) context.Context {
	if zone.ID != identity.DefaultZoneID {
		// The file sets these for every zone, whenever the zone was made.
		shared := z.config.ZoneDefaults.Tokens
		zone.Settings.Tokens.RestrictRefresh, zone.Settings.Tokens.ExcludedClaims = shared.RestrictRefresh, shared.ExcludedClaims
	}
	return web.WithSite(identity.WithZone(ctx, zone), z.site(zone))
}

// active takes the result of looking a zone up.
func active(zone identity.Zone, err error) (identity.Zone, error) {
	if errors.Is(err, identity.ErrNotFound) || err == nil && !zone.Active {
		return identity.Zone{}, errNoZone
	}
	return zone, err
}
