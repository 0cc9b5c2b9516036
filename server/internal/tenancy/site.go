package tenancy

import (
	"cmp"
	"net"
	"net/url"
	"slices"
	"strings"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
)

// DefaultSite is the default zone's address.
func (z *Resolver) DefaultSite() web.Site { return z.site(identity.Zone{}) }

func (z *Resolver) site(zone identity.Zone) web.Site {
	return web.Site{
		URL: below(z.links, zone.Subdomain), Path: z.links.EscapedPath(), Assumed: z.config.PublicURL == nil,
		Issuer: cmp.Or(zone.Settings.Issuer, below(z.issuer, zone.Subdomain)) + z.issuerSuffix(),
	}
}

// issuerSuffix follows the configured URL in every zone's issuer.
func (z *Resolver) issuerSuffix() string {
	if z.config.Compatibility == config.UAA {
		return pathToken
	}
	return ""
}

// below returns the URL with a subdomain before its host. An IP address has
// none, so localhost stands in.
func below(base url.URL, subdomain string) string {
	if subdomain == "" {
		return base.String()
	}
	if isAddress(base.Hostname()) {
		base.Host = strings.TrimSuffix(net.JoinHostPort(localhost, base.Port()), ":")
	}
	base.Host = subdomain + "." + base.Host
	return base.String()
}

// CheckAddress refuses a subdomain that leads to the default zone, and an
// issuer that is, or could become, the one that another zone has by its host.
func (z *Resolver) CheckAddress(zone identity.Zone) error {
	if zone.ID == identity.DefaultZoneID {
		return nil
	}
	if slices.ContainsFunc(z.hosts.roots, func(root string) bool { return slices.Contains(z.hosts.roots, zone.Subdomain+"."+root) }) {
		return identity.Invalid("subdomain", "subdomain %s makes a host name of the default zone", zone.Subdomain)
	}
	issuer, err := url.Parse(zone.Settings.Issuer)
	if err != nil {
		return identity.Invalid("config.issuer", "config.issuer must be a URL")
	}
	subdomain, ours := z.hosts.subdomainOf(hostName(issuer.Host))
	if ours && subdomain != zone.Subdomain && strings.EqualFold(issuer.Path, z.issuer.Path) {
		return identity.Invalid("config.issuer", "config.issuer is an address that this server keeps for another zone")
	}
	return nil
}
