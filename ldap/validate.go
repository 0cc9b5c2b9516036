package ldap

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/ldap/internal/client"
	"github.com/postern-auth/postern/ldap/internal/dn"
	"github.com/postern-auth/postern/ldap/internal/storedhash"
	"github.com/postern-auth/postern/ldap/internal/style"
)

// validate finds what is wrong with the settings before any server is asked.
func (d *Directory) validate() error {
	for _, check := range []func() error{d.validateChoices, d.validateNames} {
		if err := check(); err != nil {
			return err
		}
	}
	_, err := d.draftPlan()
	return err
}

// draftPlan assumes a style. Templates are right or wrong whatever it turns out to be.
func (d *Directory) draftPlan() (*plan, error) {
	assumed, _ := style.Named(config.StyleOpenLDAP)
	return d.newPlan(assumed, nil)
}

func (d *Directory) invalid(setting, format string, args ...any) error {
	return client.Invalid(d.key(setting), fmt.Sprintf(format, args...))
}

func (d *Directory) validateChoices() error {
	s := d.settings
	if _, known := style.Named(s.Style); !known && s.Style != config.StyleAuto {
		return d.invalid("style", "%q is not a style", s.Style)
	}
	if !slices.Contains([]config.Method{config.SimpleBind, config.SearchAndBind, config.SearchAndCompare}, s.Method) {
		return d.invalid("profile.file", "%q is not a method", s.Method)
	}
	if !slices.Contains([]config.Populator{config.NoGroups, config.GroupsAsScopes, config.MappedGroups}, s.Groups.Populator) {
		return d.invalid("groups.file", "%q is not a populator", s.Groups.Populator)
	}
	if s.Groups.Required && !d.readsGroups() {
		return d.invalid("groups.required", "no groups are read, so nobody could log in")
	}
	if s.Method != config.SearchAndCompare {
		return nil
	}
	if s.Users.PasswordAttribute == "" {
		return d.invalid("base.passwordAttributeName", "search-and-compare needs an attribute")
	}
	if _, encodes := storedhash.Encode(string(s.Users.PasswordEncoder), ""); !s.Users.CompareLocally && !encodes && s.Users.PasswordEncoder != config.EncoderPlain {
		return d.invalid("base.passwordEncoder", "for the server to compare, choose plain, sha, sha256, sha512 or md5")
	}
	return nil
}

func (d *Directory) validateNames() error {
	s := d.settings
	for setting, base := range map[string]string{
		"base.searchBase":           s.Users.Base,
		"groups.searchBase":         s.Groups.Base,
		"userAttributes.searchBase": s.Profile.SearchBase,
	} {
		if base != "" && !dn.Valid(base) && (setting != "groups.searchBase" || !d.usesMemberOf()) {
			return d.invalid(setting, "%q is not a DN", base)
		}
	}
	// These two go into filters as they are.
	for setting, attribute := range map[string]string{
		"base.idAttribute":       s.Users.IDAttribute,
		"base.usernameAttribute": s.Users.UsernameAttribute,
	} {
		if attribute != "" && !dn.IsAttribute(strings.ReplaceAll(attribute, ";", "")) {
			return d.invalid(setting, "%q is not an attribute's name", attribute)
		}
	}
	for _, mapping := range s.Profile.Custom {
		if strings.EqualFold(mapping.Attribute, cmp.Or(s.Users.PasswordAttribute, "userPassword")) {
			return d.invalid("attributeMappings", "%s would put passwords into tokens", mapping.Claim)
		}
	}
	return nil
}
