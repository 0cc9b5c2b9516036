package tenancy

import (
	"errors"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
)

const localhost = "localhost"

// privateSuffixes end the names of machines in a cluster or on a LAN.
var privateSuffixes = []string{".internal", ".local", ".svc"}

var errUnknownHost = web.Errorf(http.StatusNotFound, "not_found",
	"This server does not answer to that host name. Its operator can add it to zones.internal.hostnames.")

// hosts knows the names that the server answers to.
type hosts struct {
	// roots mean the default zone. The longest is first, since one may end in another.
	roots []string
	// public are the roots that the configured URLs name.
	public []string
	// acceptAny is for a server that was not told its address.
	acceptAny bool
	// proxies may say which host the caller used.
	proxies []netip.Prefix
}

func newHosts(public, internal []string) hosts {
	h := hosts{roots: []string{localhost}}
	for _, host := range public {
		h.public = append(h.public, hostName(host))
	}
	for _, host := range slices.Concat(public, internal) {
		h.roots = append(h.roots, hostName(host))
	}
	slices.SortFunc(h.roots, longestFirst)
	return h
}

// hostName returns a host without its port, as it is compared.
func hostName(host string) string {
	if !isAddress(host) {
		host = (&url.URL{Host: host}).Hostname()
	}
	return strings.TrimSuffix(strings.ToLower(host), ".")
}

func isAddress(host string) bool {
	_, err := netip.ParseAddr(host)
	return err == nil
}

// subdomainOf returns what stands before one of the roots.
func (h hosts) subdomainOf(name string) (subdomain string, ours bool) {
	for _, root := range h.roots {
		if name == root {
			return "", true
		}
		if subdomain, ours = strings.CutSuffix(name, "."+root); ours {
			return subdomain, true
		}
	}
	return "", false
}

// asked returns the host that the caller used. X-Forwarded-Host counts only
// from a trusted proxy, and only when Host is no public name, as after the
// proxy has rewritten it: otherwise it may be the caller's, passed on unread.
func (h hosts) asked(r *http.Request) string {
	forwarded := strings.Join(r.Header.Values("X-Forwarded-Host"), ",")
	forwarded = strings.TrimSpace(forwarded[strings.LastIndex(forwarded, ",")+1:])
	if forwarded == "" || !h.fromProxy(r) {
		return r.Host
	}
	name := hostName(r.Host)
	subdomain, _ := h.subdomainOf(name)
	if subdomain != "" || slices.Contains(h.public, name) && !isMachine(name) {
		return r.Host
	}
	if _, ours := h.subdomainOf(hostName(forwarded)); !ours && h.meansDefault(name) {
		return r.Host
	}
	return forwarded
}

func (h hosts) fromProxy(r *http.Request) bool {
	peer, err := netip.ParseAddrPort(r.RemoteAddr)
	return err == nil && slices.ContainsFunc(h.proxies, func(proxy netip.Prefix) bool { return proxy.Contains(peer.Addr().Unmap().WithZone("")) })
}

// meansDefault reports whether a name that has no zone's subdomain may stand for the default zone.
func (h hosts) meansDefault(name string) bool {
	return h.acceptAny || isMachine(name) || slices.Contains(h.roots, name) ||
		slices.ContainsFunc(privateSuffixes, func(suffix string) bool { return strings.HasSuffix(name, suffix) })
}

// isMachine holds for what no public DNS record can be called.
func isMachine(name string) bool { return isAddress(name) || !strings.Contains(name, ".") }

func (z *Resolver) zoneOfHost(r *http.Request) (identity.Zone, error) {
	ctx, host := r.Context(), z.hosts.asked(r)
	name := hostName(host)
	subdomain, ours := z.hosts.subdomainOf(name)
	if subdomain != "" {
		return active(z.store.ZoneBySubdomain(ctx, subdomain))
	}
	if !ours && strings.Contains(r.URL.Path, "/.well-known/") {
		// A client looks for the discovery document at the issuer, which may be a zone's own.
		for _, scheme := range []string{"https://", "http://"} {
			if zone, err := z.store.ZoneByIssuer(ctx, scheme+host+z.issuer.Path); !errors.Is(err, identity.ErrNotFound) {
				return active(zone, err)
			}
		}
	}
	if !z.hosts.meansDefault(name) {
		return identity.Zone{}, errUnknownHost
	}
	return z.store.Zone(ctx, identity.DefaultZoneID)
}
