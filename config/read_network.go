package config

import (
	"net/netip"
	"net/url"
	"regexp"
	"strings"

	"github.com/postern-auth/postern/config/internal/keys"
)

func (f file) readNetwork(c *Config) {
	c.Outbound = readOutbound(f.Get("outbound.allowedHosts"))
	for _, element := range f.Get("trustedProxies").Elements() {
		network, ok := parseNetwork(element.Text())
		if !ok {
			element.Fail("expected an address or a range, such as 10.0.0.7 or 10.0.0.0/8")
		} else if network.Bits() == 0 {
			element.Warn("trusts every address, so any caller can choose the address that is logged and limited")
		}
		c.TrustedProxies = append(c.TrustedProxies, network)
	}
	for _, element := range f.Get("cors.allowedOrigins").Elements() {
		c.CORS.AllowedOrigins = append(c.CORS.AllowedOrigins, readWebOrigin(element))
	}
	for _, kind := range []string{"xhr", "default"} {
		allowed := f.Section("cors." + kind + ".allowed")
		c.CORS.Patterns = append(c.CORS.Patterns, readOriginPatterns(allowed.Get("origins"))...)
	}
}

func readOutbound(v keys.Value) Outbound {
	o := Outbound{Restricted: v.IsSet()}
	for _, element := range v.Elements() {
		text := strings.TrimSuffix(strings.ToLower(element.Text()), ".")
		if network, ok := parseNetwork(text); ok {
			o.Networks = append(o.Networks, network)
		} else if hostName.MatchString(strings.TrimPrefix(text, "*.")) {
			o.Hosts = append(o.Hosts, text)
		} else {
			element.Fail("expected a name, *.domain, an address or a range such as 10.0.0.0/8, without a scheme or a port")
		}
	}
	return o
}

func parseNetwork(text string) (netip.Prefix, bool) {
	if address, err := netip.ParseAddr(text); err == nil {
		return netip.PrefixFrom(address.Unmap(), address.Unmap().BitLen()), true
	}
	network, err := netip.ParsePrefix(text)
	return network.Masked(), err == nil
}

// readWebOrigin returns an origin as browsers send it.
func readWebOrigin(v keys.Value) string {
	text := strings.TrimSuffix(strings.ToLower(v.Text()), "/")
	if text == "*" {
		return text
	}
	plain := strings.Replace(text, "://*.", "://", 1)
	u, err := url.Parse(plain)
	if err != nil || !validAuthority(u) || plain != u.Scheme+"://"+u.Host {
		v.Fail("expected an origin without a path, such as https://app.example.com or https://*.example.com, or *")
		return ""
	}
	return strings.TrimSuffix(text, map[string]string{"http": ":80", "https": ":443"}[u.Scheme])
}

// readOriginPatterns anchors each expression. UAA accepts a match anywhere, by
// which example\.com also lets in example.com.evil.test.
func readOriginPatterns(v keys.Value) []*regexp.Regexp {
	var patterns []*regexp.Regexp
	for _, element := range v.Elements() {
		text := element.Text()
		_, alone := regexp.Compile(text)
		pattern, err := regexp.Compile("^(?:" + text + ")$")
		if alone != nil || err != nil {
			element.Warn("ignored: not an RE2 regular expression; use cors.allowedOrigins")
			continue
		}
		if text != ".*" && (!strings.HasPrefix(text, "^") || !strings.HasSuffix(text, "$")) {
			element.Warn("must match the whole origin here, scheme included, where UAA takes a part; prefer cors.allowedOrigins")
		}
		patterns = append(patterns, pattern)
	}
	return patterns
}
