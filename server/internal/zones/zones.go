// Package zones manages tenants, and serves UAA's /identity-zones.
//
// Work in the default zone reaches every zone. Work in any other reaches only
// that one, whatever scopes the actor holds, since its admin can mint them all.
package zones

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/oauth"
	"github.com/postern-auth/postern/server/internal/sources"
	"github.com/postern-auth/postern/server/internal/tenancy"
	"github.com/postern-auth/postern/store"
)

var errNoZone = fmt.Errorf("identity zone %w", identity.ErrNotFound)

// Service manages zones and records each change.
type Service struct {
	Store   *store.Store
	Config  *config.Config
	Groups  *identity.Groups
	Tenancy *tenancy.Resolver
	Sources *sources.Registry
}

// Zone is a zone with the signing keys that the API manages.
type Zone struct {
	identity.Zone
	keys []oauth.Key
}

func inDefaultZone(ctx context.Context) bool {
	return identity.ZoneOf(ctx).ID == identity.DefaultZoneID
}

func forbidden(what string) error {
	return web.Errorf(http.StatusForbidden, "access_denied", "%s needs zones.write in the default zone", what)
}

// List returns the zones within reach, oldest first.
func (s *Service) List(ctx context.Context) ([]Zone, error) {
	if !inDefaultZone(ctx) {
		own, err := s.Get(ctx, identity.ZoneOf(ctx).ID)
		return []Zone{own}, err
	}
	stored, err := s.Store.Zones(ctx)
	if err != nil {
		return nil, err
	}
	zones := make([]Zone, len(stored))
	for i, zone := range stored {
		if zones[i], err = s.withKeys(ctx, zone); err != nil {
			return nil, err
		}
	}
	return zones, nil
}

// Get returns a zone, or identity.ErrNotFound if there is none within reach.
func (s *Service) Get(ctx context.Context, id string) (Zone, error) {
	if !inDefaultZone(ctx) && id != identity.ZoneOf(ctx).ID {
		return Zone{}, errNoZone
	}
	zone, err := s.Store.Zone(ctx, id)
	if errors.Is(err, identity.ErrNotFound) {
		return Zone{}, errNoZone
	} else if err != nil {
		return Zone{}, err
	}
	return s.withKeys(ctx, zone)
}

func (s *Service) withKeys(ctx context.Context, zone identity.Zone) (Zone, error) {
	if zone.ID == identity.DefaultZoneID {
		return Zone{Zone: zone}, nil
	}
	keys, err := s.Store.SigningKeys(identity.WithZone(ctx, zone))
	expired := func(key oauth.Key) bool { return !key.Expires.IsZero() && key.Expires.Before(time.Now()) }
	return Zone{Zone: zone, keys: slices.DeleteFunc(slices.Clone(keys), expired)}, err
}

// Defaults returns the settings that a zone has where nobody chose others.
func (s *Service) Defaults(zoneID string) identity.ZoneSettings {
	if zoneID == identity.DefaultZoneID {
		return s.Config.Zone
	}
	return s.Config.ZoneDefaults
}

// Delete removes a zone with all that it holds but its audit trail.
func (s *Service) Delete(ctx context.Context, id string) (deleted Zone, err error) {
	if identity.ActorOf(ctx).ZoneID != identity.DefaultZoneID {
		return Zone{}, forbidden("Deleting a zone")
	}
	err = s.Locked(ctx, id, func(ctx context.Context, zone Zone) error {
		if zone.ID == identity.DefaultZoneID {
			return web.Errorf(http.StatusForbidden, "access_denied", "The default zone cannot be deleted")
		}
		if err := s.Store.DeleteZone(ctx, id); err != nil {
			return err
		}
		if err := s.deleteSwitchingGroups(ctx, id); err != nil {
			return err
		}
		deleted = zone
		return s.record(ctx, "deleted", &zone, nil)
	})
	if err == nil {
		s.Sources.Forget(id)
	}
	return deleted, err
}

// deleteSwitchingGroups keeps a zone's admins from ruling the next zone with its ID.
func (s *Service) deleteSwitchingGroups(ctx context.Context, id string) error {
	ctx = identity.WithZone(ctx, identity.Zone{ID: identity.DefaultZoneID})
	groups, err := s.Store.GroupsByName(ctx, tenancy.SwitchingScopes(id))
	if err != nil {
		return err
	}
	for _, group := range groups {
		if _, err := s.Groups.Delete(ctx, group.ID, nil); err != nil {
			return err
		}
	}
	return nil
}

// Locked runs work in a transaction in which nobody else changes or deletes the zone.
func (s *Service) Locked(ctx context.Context, id string, work func(ctx context.Context, zone Zone) error) error {
	return s.Store.Atomically(ctx, func(ctx context.Context) error {
		if err := s.Store.LockZone(identity.WithZone(ctx, identity.Zone{ID: id})); err != nil {
			return err
		}
		zone, err := s.Get(ctx, id)
		if err != nil {
			return err
		}
		return work(ctx, zone)
	})
}

// record writes to the trails of the zone and of the default zone, whose admins each need to know.
func (s *Service) record(ctx context.Context, verb string, before, after *Zone) (err error) {
	zone := cmp.Or(after, before)
	change := identity.Change[zoneJSON]{Target: identity.Target{Type: "zone", ID: zone.ID, Name: zone.Name}, Verb: verb}
	if change.Before, err = present(before); err != nil {
		return err
	}
	if change.After, err = present(after); err != nil {
		return err
	}
	for _, trail := range slices.Compact([]string{identity.DefaultZoneID, zone.ID}) {
		if err := change.Record(identity.WithZone(ctx, identity.Zone{ID: trail}), s.Store); err != nil {
			return err
		}
	}
	return nil
}
