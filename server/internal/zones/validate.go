package zones

import (
	"cmp"
	"net/url"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/postern-auth/postern/identity"
)

const (
	maxTextLength        = 255
	maxDescriptionLength = 4096
	maxListLength        = 1000
)

var (
	// An ID has no dot, or zones.a.clients.admin could be about two zones.
	idForm        = regexp.MustCompile(`^\w[\w-]{0,63}$`)
	subdomainForm = regexp.MustCompile(`^[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?$`)
	domainForm    = regexp.MustCompile(`^[\w-]+(\.[\w-]+)*$`)
	originForm    = regexp.MustCompile(`^(\w[\w.-]{0,254})?$`)
)

// require returns an *identity.InvalidError unless the rule holds.
func require(holds bool, field, rule string) error {
	if holds {
		return nil
	}
	return identity.Invalid(field, "%s %s", field, rule)
}

// CheckNames returns an *identity.InvalidError unless a zone may have the ID and the subdomain.
func CheckNames(id, subdomain string) error {
	return cmp.Or(
		require(idForm.MatchString(id), "id", "must be up to 64 letters, digits, dashes and underscores"),
		require(id == identity.DefaultZoneID || subdomainForm.MatchString(subdomain), "subdomain", "must be one DNS label: up to 63 letters, digits and inner dashes"),
	)
}

func validateZone(zone identity.Zone) error {
	isDefault := zone.ID == identity.DefaultZoneID
	return cmp.Or(
		CheckNames(zone.ID, zone.Subdomain),
		require(zone.Name != "" && isLine(zone.Name), "name", "is required, as one line of up to 255 characters"),
		require(utf8.RuneCountInString(zone.Description) <= maxDescriptionLength && !strings.Contains(zone.Description, "\x00"),
			"description", "must be text of up to 4096 characters"),
		require(!isDefault || zone.Subdomain == "", "subdomain", "must be empty in the default zone"),
		require(!isDefault || zone.Active, "active", "must be true in the default zone"),
		require(!isDefault || zone.Settings.Issuer == "", "config.issuer", "of the default zone is issuer.uri in the configuration file"),
	)
}

func validateSettings(s identity.ZoneSettings) error {
	const (
		groupsRule = "takes up to 1000 names without spaces"
		originRule = "must be an origin, such as uaa or ldap"
	)
	isDomain := func(domain string) bool { return isLine(domain) && domainForm.MatchString(domain) }
	return cmp.Or(
		require(each(s.DefaultGroups, identity.IsScopeName), "config.userConfig.defaultGroups", groupsRule),
		require(each(s.AllowedGroups, isLine), "config.userConfig.allowedGroups", "takes up to 1000 names"),
		require(each(s.Domains, isDomain), "config.domains", "takes up to 1000 names such as example.com, in ASCII"),
		require(each(s.LogoutAllowlist, isLine), "config.links.logout.whitelist", "takes up to 1000 URLs"),
		require(s.LogoutRedirect == "" || strings.HasPrefix(s.LogoutRedirect, "/") || isWebURL(s.LogoutRedirect),
			"config.links.logout.redirectUrl", "must be a path or an HTTP URL"),
		require(isLine(s.UsernamePrompt) && isLine(s.PasswordPrompt), "config.prompts", "must each be one line of up to 255 characters"),
		require(originForm.MatchString(s.DefaultOrigin), "config.defaultIdentityProvider", originRule),
		require(originForm.MatchString(s.LoginMethod), "config.loginMethod", originRule),
		require(s.Issuer == "" || isLine(s.Issuer) && isWebURL(s.Issuer) && !strings.ContainsAny(s.Issuer, "?# "),
			"config.issuer", "must be an HTTP URL of up to 255 characters, without a query or a fragment"),
	)
}

func each(values []string, valid func(string) bool) bool {
	for _, value := range values {
		if !valid(value) {
			return false
		}
	}
	return len(values) <= maxListLength
}

func isLine(text string) bool {
	return utf8.RuneCountInString(text) <= maxTextLength && !strings.ContainsFunc(text, unicode.IsControl)
}

func isWebURL(text string) bool {
	u, err := url.Parse(text)
	return err == nil && (u.Scheme == "https" || u.Scheme == "http") && u.Hostname() != "" && u.User == nil
}
