package sources

import (
	"context"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap"
	"github.com/postern-auth/postern/server/internal/outbound"
)

// Directory is a provider in use.
type Directory struct {
	Provider  identity.Provider
	Settings  config.Directory
	Connector identity.Connector
	// LDAP is nil if the stored settings cannot be used, and Err then says why.
	LDAP *ldap.Directory
	Err  error
}

// Open prepares a provider's directory, without I/O. The caller closes it.
func (r *Registry) Open(provider identity.Provider) *Directory {
	directory := &Directory{Provider: provider}
	directory.Settings, directory.Err = config.ParseDirectory(provider.Origin, provider.Config, r.options.Config.Compatibility)
	if directory.Err == nil {
		directory.LDAP, directory.Err = ldap.New(directory.Settings, r.ldapOptions(provider))
	}
	if directory.Err != nil {
		// It stays in the chain as an outage, so that its users are not told that they are unknown.
		directory.Connector = identity.Connector{Origin: provider.Origin, Source: brokenSource{directory.Err}}
		return directory
	}
	settings := directory.Settings
	directory.Connector = identity.Connector{
		Origin: provider.Origin, Source: directory.LDAP, Populator: r.populator(settings.Groups),
		RequireExistingUser: !settings.AddShadowUserOnLogin, RefuseDeletedUsers: !settings.RecreateDeletedUsers,
		LinkByEmail: settings.LinkByEmail, RecheckInterval: settings.RecheckInterval,
	}
	return directory
}

func (r *Registry) ldapOptions(provider identity.Provider) ldap.Options {
	options := ldap.Options{Logger: r.options.Logger}
	if !provider.FromFile {
		options.DialContext = outbound.Dialer(r.options.Config.Outbound)
	}
	if observe := r.options.Observe; observe != nil {
		options.Observe = func(observation ldap.Observation) { observe(provider.Origin, observation) }
	}
	return options
}

func (r *Registry) populator(groups config.GroupSearch) identity.Populator {
	switch groups.Populator {
	case config.GroupsAsScopes:
		return identity.GroupsAsScopes{AutoAdd: groups.AutoAdd, AllowAdminScopes: groups.AllowAdminScopes, Logger: r.options.Logger}
	case config.MappedGroups:
		return r.options.Mappings
	}
	return nil
}

func (d *Directory) serves(provider identity.Provider) bool {
	return d.Provider.ID == provider.ID && d.Provider.Version == provider.Version
}

// Check tries the directory's settings against its servers.
func (d *Directory) Check(ctx context.Context) error {
	if d.Err != nil {
		return d.Err
	}
	return d.LDAP.Check(ctx)
}

// Close ends the directory's connections.
func (d *Directory) Close() {
	if d.LDAP != nil {
		d.LDAP.Close()
	}
}

// FromFile returns the provider that a directory of the configuration file becomes.
func FromFile(settings config.Directory, position int) identity.Provider {
	return identity.Provider{
		ID: settings.Origin, Origin: settings.Origin, Type: identity.ProviderLDAP, Name: settings.Origin,
		Active: true, Position: position, FromFile: true, Config: settings.ProviderConfig(),
	}
}

type brokenSource struct{ err error }

func (b brokenSource) Authenticate(context.Context, identity.Credentials) (identity.Account, error) {
	return identity.Account{}, b.err
}

func (b brokenSource) Recheck(context.Context, identity.AccountRef) (identity.Account, error) {
	return identity.Account{}, b.err
}

func (b brokenSource) Find(context.Context, string) (identity.Account, error) {
	return identity.Account{}, b.err
}
