// Package sources turns each zone's stored providers into live directories,
// and keeps those in step with the store without a restart.
package sources

import (
	"context"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap"
)

const (
	// retireAfter lets logins that began with a replaced directory finish on it.
	retireAfter = time.Minute
	// sweepInterval is how long a directory that another instance removed may stay open here.
	sweepInterval = time.Minute
)

// Options are the parts of a Registry.
type Options struct {
	// Providers returns those of the context's zone, in order.
	Providers func(ctx context.Context) ([]identity.Provider, error)
	Mappings  identity.Populator
	Config    *config.Config
	// Observe, if set, is told of each operation on a directory.
	Observe func(origin string, observation ldap.Observation)
	Logger  *slog.Logger
}

// Registry holds the open directories of all zones.
type Registry struct {
	options Options

	mu    sync.RWMutex
	zones map[string][]*Directory

	// open ends when the Registry is closed.
	open       context.Context
	end        context.CancelFunc
	background sync.WaitGroup
}

// New returns a Registry. The caller closes it.
func New(options Options) *Registry {
	r := &Registry{options: options, zones: map[string][]*Directory{}}
	r.open, r.end = context.WithCancel(context.Background())
	r.background.Go(r.sweepRegularly)
	return r
}

// sweepRegularly lets go of the directories of zones in which nobody logs in any more.
func (r *Registry) sweepRegularly() {
	for r.wait(sweepInterval) {
		for _, id := range r.zoneIDs() {
			// A connection that has gone silent must not stop all later sweeps.
			ctx, cancel := context.WithTimeout(r.open, sweepInterval)
			_, _ = r.Directories(identity.WithZone(ctx, identity.Zone{ID: id})) // After an outage the next sweep tries again.
			cancel()
		}
	}
}

// wait is false if the Registry was closed before the time had passed.
func (r *Registry) wait(duration time.Duration) bool {
	select {
	case <-time.After(duration):
		return true
	case <-r.open.Done():
		return false
	}
}

// Connectors returns the zone's directories as links of its chain.
func (r *Registry) Connectors(ctx context.Context) ([]identity.Connector, error) {
	directories, err := r.Directories(ctx)
	connectors := make([]identity.Connector, len(directories))
	for i, directory := range directories {
		connectors[i] = directory.Connector
	}
	return connectors, err
}

// Directories returns the active directories of the context's zone, in order.
func (r *Registry) Directories(ctx context.Context) ([]*Directory, error) {
	providers, err := r.options.Providers(ctx)
	if err != nil {
		return nil, err
	}
	providers = slices.DeleteFunc(slices.Clone(providers), func(p identity.Provider) bool { return !p.Active || p.Type != identity.ProviderLDAP })
	zoneID := identity.ZoneOf(ctx).ID

	r.mu.RLock()
	open := r.zones[zoneID]
	r.mu.RUnlock()
	if slices.EqualFunc(open, providers, (*Directory).serves) {
		return open, nil
	}
	return r.replace(zoneID, providers), nil
}

// Health is how the servers of one open directory are doing.
type Health struct {
	ZoneID, Origin string
	Servers        []ldap.ServerHealth
}

// Health covers every zone, the default one first. It asks nothing of the database.
func (r *Registry) Health() (all []Health) {
	r.mu.RLock()
	zones := maps.Clone(r.zones)
	r.mu.RUnlock()
	others := slices.DeleteFunc(slices.Sorted(maps.Keys(zones)), func(id string) bool { return id == identity.DefaultZoneID })
	for _, id := range slices.Insert(others, 0, identity.DefaultZoneID) {
		for _, directory := range zones[id] {
			if directory.LDAP != nil {
				all = append(all, Health{ZoneID: id, Origin: directory.Provider.Origin, Servers: directory.LDAP.Health()})
			}
		}
	}
	return all
}

// Forget closes the directories of a zone that was deleted.
func (r *Registry) Forget(zoneID string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, directory := range r.zones[zoneID] {
		r.background.Go(directory.Close)
	}
	delete(r.zones, zoneID)
}

// replace keeps the directories that have not changed, with their connections.
func (r *Registry) replace(zoneID string, providers []identity.Provider) []*Directory {
	r.mu.Lock()
	defer r.mu.Unlock()
	old := r.zones[zoneID]
	current := make([]*Directory, len(providers))
	for i, provider := range providers {
		if kept := slices.IndexFunc(old, func(d *Directory) bool { return d.serves(provider) }); kept >= 0 {
			current[i] = old[kept]
		} else {
			current[i] = r.Open(provider)
		}
	}
	for _, directory := range old {
		if !slices.Contains(current, directory) {
			r.retire(directory)
		}
	}
	if r.zones[zoneID] = current; len(current) == 0 {
		delete(r.zones, zoneID)
	}
	return current
}

func (r *Registry) retire(directory *Directory) {
	r.background.Go(func() {
		r.wait(retireAfter)
		directory.Close()
	})
}

// Close ends all connections and waits for that.
func (r *Registry) Close() {
	r.end()
	r.background.Wait()
	for _, id := range r.zoneIDs() {
		r.Forget(id)
	}
	r.background.Wait()
}

func (r *Registry) zoneIDs() []string {
	r.mu.RLock()
	defer r.mu.RUnlock()
	return slices.Collect(maps.Keys(r.zones))
}
