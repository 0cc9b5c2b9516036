// Package bootstrap brings the store in line with the configuration file at
// each start. It writes only what differs, so repeating it changes nothing and
// ends no token.
package bootstrap

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/oauth"
	"github.com/postern-auth/postern/store"
)

// Bootstrap holds the file and the services that apply it.
type Bootstrap struct {
	Config   *config.Config
	Store    *store.Store
	Hasher   *identity.Hasher
	Users    *identity.Users
	Groups   *identity.Groups
	Mappings *identity.Mappings
	Clients  *oauth.Clients

	hashes *hashMemo
}

// Validate finds the faults in a file that only the services can see.
func Validate(settings *config.Config) error {
	var faults []error
	for _, entry := range settings.Clients {
		client := NewClient(entry)
		faults = append(faults, at(entry.Position, "oauth.clients."+entry.ID, client.Validate()))
	}
	return errors.Join(faults...)
}

// Run applies the whole file or none of it. If it had to make an admin client,
// it returns that client's secret.
func (b Bootstrap) Run(ctx context.Context) (adminSecret string, err error) {
	// The trail shows these changes under the one client ID that no client may have.
	ctx = identity.WithActor(ctx, identity.Actor{ZoneID: identity.DefaultZoneID, ClientID: identity.LocalOrigin})
	ctx = identity.WithZone(ctx, identity.Zone{ID: identity.DefaultZoneID, Settings: b.Config.Zone})
	b.hashes = &hashMemo{known: map[hashQuestion]string{}}
	b.hashAhead(ctx)
	err = b.Store.Atomically(ctx, func(ctx context.Context) error {
		if err := b.Store.Lock(ctx, "bootstrap"); err != nil {
			return err
		}
		for _, step := range []func(context.Context) error{b.zone, b.providers, b.groups, b.users, b.memberships, b.mappings, b.clients} {
			if err := step(ctx); err != nil {
				return err
			}
		}
		adminSecret, err = b.firstClient(ctx)
		return err
	})
	return adminSecret, err
}

// NewDefaultZone returns the default zone of a new database.
func NewDefaultZone(settings *config.Config) *identity.Zone {
	return &identity.Zone{ID: identity.DefaultZoneID, Name: identity.DefaultZoneID, Description: "The default zone", Active: true, Settings: settings.Zone}
}

func (b Bootstrap) zone(ctx context.Context) error {
	before, err := b.Store.Zone(ctx, identity.DefaultZoneID)
	if isNotFound(err) {
		return b.Store.CreateZone(ctx, NewDefaultZone(b.Config))
	} else if err != nil {
		return err
	}
	after := before
	after.Settings = b.Config.Zone
	// Only the API sets these.
	after.Settings.Domains, after.Settings.Extra = before.Settings.Domains, before.Settings.Extra
	if sameJSON(before.Settings, after.Settings) {
		return nil
	}
	if err := b.Store.UpdateZone(ctx, &after); err != nil {
		return err
	}
	target := identity.Target{Type: "zone", ID: after.ID, Name: after.Name}
	return identity.Change[identity.ZoneSettings]{Target: target, Verb: "updated", Before: &before.Settings, After: &after.Settings}.Record(ctx, b.Store)
}

// sameJSON compares values as they are stored, where an empty list and none are often alike.
func sameJSON[T any](a, b T) bool {
	first, firstErr := json.Marshal(a)
	second, secondErr := json.Marshal(b)
	return firstErr == nil && secondErr == nil && bytes.Equal(first, second)
}

func isNotFound(err error) bool { return errors.Is(err, identity.ErrNotFound) }

// at names the place in the file that an error is about.
func at(position config.Position, key string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %s: %w", position, key, err)
}
