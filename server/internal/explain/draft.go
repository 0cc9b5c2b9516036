package explain

import (
	"context"
	"errors"
	"slices"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap"
	"github.com/postern-auth/postern/oauth"
	"github.com/postern-auth/postern/server/internal/bootstrap"
	"github.com/postern-auth/postern/server/internal/sources"
)

// Draft lays a configuration file's directories, mappings and clients over the
// stored ones, as a start would, but only in memory.
type Draft struct {
	config   *config.Config
	registry *sources.Registry
	stored   func(ctx context.Context) ([]identity.Provider, error)
	open     []*sources.Directory
}

// NewDraft returns a Draft over the stored providers. The caller closes it.
func NewDraft(settings *config.Config, registry *sources.Registry, stored func(context.Context) ([]identity.Provider, error)) *Draft {
	return &Draft{config: settings, registry: registry, stored: stored}
}

// Directories returns the file's directories and those that were made through the API, in the chain's order.
func (d *Draft) Directories(ctx context.Context) ([]*sources.Directory, error) {
	if d.open != nil {
		return d.open, nil
	}
	stored, err := d.stored(ctx)
	if err != nil {
		return nil, err
	}
	var providers []identity.Provider
	for position, settings := range d.config.Directories {
		provider := sources.FromFile(settings, position)
		if i := indexOfOrigin(stored, settings.Origin); i >= 0 && !settings.Override {
			provider = stored[i]
			provider.Active = provider.Active || provider.FromFile
		}
		providers = append(providers, provider)
	}
	for _, provider := range stored {
		if !provider.FromFile && indexOfOrigin(providers, provider.Origin) < 0 {
			providers = append(providers, provider)
		}
	}
	slices.SortStableFunc(providers, func(a, b identity.Provider) int { return a.Position - b.Position })
	for _, provider := range providers {
		if provider.Active && provider.Type == identity.ProviderLDAP {
			d.open = append(d.open, d.registry.Open(provider))
		}
	}
	return d.open, nil
}

func indexOfOrigin(providers []identity.Provider, origin string) int {
	return slices.IndexFunc(providers, func(provider identity.Provider) bool { return provider.Origin == origin })
}

// Connectors returns Directories as links of a chain.
func (d *Draft) Connectors(ctx context.Context) ([]identity.Connector, error) {
	directories, err := d.Directories(ctx)
	connectors := make([]identity.Connector, len(directories))
	for i, directory := range directories {
		connectors[i] = directory.Connector
		if directory.Settings.Groups.Populator == config.MappedGroups {
			connectors[i].Populator = draftMappings{stored: directory.Connector.Populator, inFile: d.config.Mappings}
		}
	}
	return connectors, err
}

// Over returns the explainer with the file's clients and mappings added.
func (d *Draft) Over(stored Explainer) Explainer {
	drafted := stored
	drafted.Client = func(ctx context.Context, id string) (oauth.Client, error) {
		client, err := stored.Client(ctx, id)
		i := slices.IndexFunc(d.config.Clients, func(entry config.Client) bool { return entry.ID == id })
		if i >= 0 && (d.config.Clients[i].Override || errors.Is(err, identity.ErrNotFound)) {
			return bootstrap.NewClient(d.config.Clients[i]), nil
		}
		return client, err
	}
	drafted.MappingsTo = func(ctx context.Context, groupName string) ([]identity.Mapping, error) {
		mappings, err := stored.MappingsTo(ctx, groupName)
		for _, entry := range d.config.Mappings {
			if slices.Contains(entry.Groups, groupName) {
				mappings = append(mappings, identity.Mapping{GroupName: groupName, Origin: entry.Origin, ExternalGroup: entry.ExternalGroup})
			}
		}
		return mappings, err
	}
	return drafted
}

// Close ends the directories' connections.
func (d *Draft) Close() {
	for _, directory := range d.open {
		directory.Close()
	}
}

// draftMappings adds the grants of the file's mappings to those of the stored ones.
type draftMappings struct {
	stored identity.Populator
	inFile []config.Mapping
}

func (m draftMappings) Populate(ctx context.Context, origin string, account identity.Account) ([]identity.Grant, error) {
	grants, err := m.stored.Populate(ctx, origin, account)
	if err != nil {
		return nil, err
	}
	spelling := map[string]string{}
	for _, group := range account.Groups {
		spelling[ldap.CanonicalName(group.ID)] = group.ID
	}
	for _, mapping := range m.inFile {
		from, member := spelling[ldap.CanonicalName(mapping.ExternalGroup)]
		if !member || mapping.Origin != origin {
			continue
		}
		for _, name := range mapping.Groups {
			if !slices.Contains(grants, identity.Grant{Group: name, From: from}) {
				grants = append(grants, identity.Grant{Group: name, From: from, Create: true})
			}
		}
	}
	return grants, nil
}
