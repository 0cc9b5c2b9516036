package config

import (
	"net/netip"
	"regexp"
	"slices"
	"strings"
)

// Outbound limits where URLs that were set through the API may lead.
type Outbound struct {
	// Restricted is set when the file has a list, even an empty one.
	Restricted bool
	// Hosts are lower-case names; "*.example.com" stands for any subdomain.
	Hosts    []string
	Networks []netip.Prefix
}

// Allows reports whether the host of a URL may be dialled at the address that
// it resolved to. A link-local address, where clouds serve their credentials,
// is allowed only by a listed range.
func (o Outbound) Allows(host string, address netip.Addr) bool {
	address = address.Unmap().WithZone("")
	if slices.ContainsFunc(o.Networks, func(network netip.Prefix) bool { return network.Contains(address) }) {
		return true
	}
	if !address.IsValid() || address.IsLinkLocalUnicast() || address.IsLinkLocalMulticast() {
		return false
	}
	host = strings.TrimSuffix(strings.ToLower(host), ".")
	return !o.Restricted || slices.ContainsFunc(o.Hosts, func(pattern string) bool { return matchesHost(pattern, host) })
}

// CORS says which web origins may call the API from a browser.
type CORS struct {
	// AllowedOrigins are lower-case origins, "https://*.example.com" for any
	// subdomain, or "*".
	AllowedOrigins []string
	// Patterns are UAA's regular expressions, anchored at both ends.
	Patterns []*regexp.Regexp
}

// Allows reports whether the value of an Origin header is allowed.
func (c CORS) Allows(origin string) bool {
	origin = strings.ToLower(origin)
	return slices.ContainsFunc(c.Patterns, func(pattern *regexp.Regexp) bool { return pattern.MatchString(origin) }) ||
		slices.ContainsFunc(c.AllowedOrigins, func(pattern string) bool { return pattern == "*" || matchesHost(pattern, origin) })
}

// matchesHost compares two texts; a * in the pattern stands for subdomains.
func matchesHost(pattern, text string) bool {
	prefix, suffix, wild := strings.Cut(pattern, "*")
	if !wild {
		return pattern == text
	}
	rest, hasPrefix := strings.CutPrefix(text, prefix)
	subdomain, hasSuffix := strings.CutSuffix(rest, suffix)
	return hasPrefix && hasSuffix && hostName.MatchString(subdomain)
}
