package server

import (
	"context"
	"errors"
	"fmt"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/maintenance"
	"github.com/postern-auth/postern/store"
)

// commandActor marks the commands' changes in the audit trail, under the one client ID that no client may have.
var commandActor = identity.Actor{ZoneID: identity.DefaultZoneID, ClientID: identity.LocalOrigin, UserName: "command line"}

// ManageKeys runs work on the keys of a zone, for postern keys. The server may be running.
func ManageKeys(ctx context.Context, options Options, zoneID string, work func(context.Context, maintenance.Keys) error) (err error) {
	options = options.withDefaults()
	if exists, err := inspectStore(ctx, options); err != nil {
		return err
	} else if !exists {
		return errNoDatabase(options)
	}
	s, err := openServices(ctx, options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.close()) }()
	zone, err := s.store.Zone(ctx, zoneID)
	if errors.Is(err, identity.ErrNotFound) {
		return fmt.Errorf("no zone has the id %q", zoneID)
	} else if err != nil {
		return err
	}
	return work(identity.WithActor(identity.WithZone(ctx, zone), commandActor), maintenance.Keys{Store: s.store, Keyring: s.keys})
}

// Backup copies the SQLite database to a new file, while the server may be
// running. The copy's secrets are of no use without the encryption key.
func Backup(ctx context.Context, options Options, target string) error {
	options = options.withDefaults()
	if options.Config.Database.URL != "" {
		return fmt.Errorf("the database is PostgreSQL (%s), and this command copies only SQLite; use pg_dump, "+
			"and keep the encryption key too", options.Config.Database.Location)
	}
	settings, err := storeOptions(options)
	if err != nil {
		return err
	}
	if !storeExists(settings) {
		return errNoDatabase(options)
	}
	return store.Backup(ctx, settings.Path, target)
}

func errNoDatabase(options Options) error {
	place := "the folder " + options.DataDir
	if database := options.Config.Database; database.URL != "" {
		place = database.Location
	}
	return fmt.Errorf("%s holds no Postern database; give the --config and --data that the server runs with", place)
}
