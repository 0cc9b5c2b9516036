package zones

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/postern-auth/postern/identity"
)

// Draft is a zone as an admin gives it. In an update, an empty Subdomain and a
// nil Active or Config keep what is stored.
type Draft struct {
	ID          string           `json:"id"`
	Subdomain   string           `json:"subdomain"`
	Name        string           `json:"name"`
	Description string           `json:"description"`
	Active      *bool            `json:"active"`
	Config      *json.RawMessage `json:"config"`
}

// Create adds a zone with its default groups.
func (s *Service) Create(ctx context.Context, draft Draft) (Zone, error) {
	if !inDefaultZone(ctx) {
		return Zone{}, forbidden("Creating a zone")
	}
	id := cmp.Or(draft.ID, uuid.NewString())
	if id == identity.DefaultZoneID {
		return Zone{}, fmt.Errorf("a zone with this id %w", identity.ErrExists)
	}
	zone, err := s.revise(Zone{Zone: identity.Zone{ID: id, Active: true, Settings: s.Defaults(id)}}, draft)
	if err != nil {
		return Zone{}, err
	}
	err = s.Store.Atomically(ctx, func(ctx context.Context) error {
		if err := s.Store.CreateZone(ctx, &zone.Zone); err != nil {
			return named(err, "id or subdomain")
		}
		if err := s.record(ctx, "created", nil, &zone); err != nil {
			return err
		}
		return s.furnish(ctx, Zone{}, zone)
	})
	return zone, err
}

// Update replaces a zone. Its issuer, domains, login method and keys stay unless the draft names them.
func (s *Service) Update(ctx context.Context, id string, draft Draft) (after Zone, err error) {
	err = s.Locked(ctx, id, func(ctx context.Context, before Zone) error {
		if err := require(draft.ID == "" || draft.ID == id, "id", "cannot be changed"); err != nil {
			return err
		}
		if after, err = s.revise(before, draft); err != nil {
			return err
		}
		if !inDefaultZone(ctx) && !sameAddress(before.Zone, after.Zone) {
			return forbidden("Changing a zone's subdomain, issuer, domains or active")
		}
		if err := s.Store.UpdateZone(ctx, &after.Zone); err != nil {
			return named(err, "subdomain")
		}
		if err := s.record(ctx, "updated", &before, &after); err != nil {
			return err
		}
		return s.furnish(ctx, before, after)
	})
	return after, err
}

// sameAddress compares what decides which requests reach a zone, and what its tokens claim to be.
func sameAddress(a, b identity.Zone) bool {
	return a.Subdomain == b.Subdomain && a.Active == b.Active && a.Settings.Issuer == b.Settings.Issuer &&
		slices.Equal(slices.Sorted(slices.Values(a.Settings.Domains)), slices.Sorted(slices.Values(b.Settings.Domains)))
}

// named says what is taken, unless the store did.
func named(err error, what string) error {
	if errors.Is(err, identity.ErrExists) && errors.Unwrap(err) == nil {
		return fmt.Errorf("a zone with this %s %w", what, err)
	}
	return err
}

// revise returns the zone as the draft would have it, validated.
func (s *Service) revise(zone Zone, draft Draft) (Zone, error) {
	zone.Subdomain = cmp.Or(strings.ToLower(strings.TrimSpace(draft.Subdomain)), zone.Subdomain)
	zone.Name, zone.Description = strings.TrimSpace(draft.Name), draft.Description
	take(&zone.Active, draft.Active)
	if draft.Config != nil {
		given, err := ParseConfig(*draft.Config, s.baseOf(zone.Zone))
		if err != nil {
			return Zone{}, err
		}
		if zone.ID == identity.DefaultZoneID {
			err = require(len(given.keys) == 0, keysField, "of the default zone come from the configuration file or from postern keys")
		} else {
			zone.keys, err = given.SigningKeys(zone.keys)
		}
		if err != nil {
			return Zone{}, err
		}
		zone.Settings = given.Settings
	}
	return zone, cmp.Or(
		validateZone(zone.Zone),
		// With the shared key, a zone could pass for any issuer to whoever trusts that key.
		require(zone.Settings.Issuer == "" || activeKeyID(zone.keys) != "", "config.issuer", "needs a signing key of the zone's own, in "+keysField),
		s.Tenancy.CheckAddress(zone.Zone),
	)
}

// baseOf returns what a config falls back on. It keeps the settings of the uaa
// provider, and those that tools made for UAA drop when they send a zone back.
func (s *Service) baseOf(zone identity.Zone) identity.ZoneSettings {
	base, kept := s.Defaults(zone.ID), zone.Settings
	base.Issuer, base.Domains, base.LoginMethod = kept.Issuer, kept.Domains, kept.LoginMethod
	base.Lockout, base.Passwords = kept.Lockout, kept.Passwords
	base.DisableLocalLogin, base.DisableLocalUserManagement = kept.DisableLocalLogin, kept.DisableLocalUserManagement
	return base
}

// furnish stores the zone's keys, and creates the groups that have become default ones.
func (s *Service) furnish(ctx context.Context, before, after Zone) error {
	ctx = identity.WithZone(ctx, after.Zone)
	for _, name := range after.Settings.DefaultGroups {
		if slices.Contains(before.Settings.DefaultGroups, name) {
			continue
		}
		if _, err := s.Groups.Ensure(ctx, name, ""); err != nil {
			return err
		}
	}
	if sameKeys(before.keys, after.keys) {
		return nil
	}
	return s.Store.ReplaceSigningKeys(ctx, after.keys)
}
