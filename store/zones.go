package store

import (
	"context"
	"fmt"
	"slices"

	"github.com/postern-auth/postern/identity"
)

const zonesTable = "zones"

type zoneRow struct {
	ID          string
	Subdomain   string
	Name        string
	Description string
	Active      bool
	Settings    asJSON[identity.ZoneSettings]
	Meta        metaColumns `gorm:"embedded"`
}

func newZoneRow(zone *identity.Zone, meta metaColumns) zoneRow {
	return zoneRow{
		ID: zone.ID, Subdomain: zone.Subdomain, Name: zone.Name, Description: zone.Description, Active: zone.Active,
		Settings: asJSON[identity.ZoneSettings]{zone.Settings}, Meta: meta,
	}
}

func (r zoneRow) zone() identity.Zone {
	return identity.Zone{
		ID: r.ID, Subdomain: r.Subdomain, Name: r.Name, Description: r.Description, Active: r.Active,
		Settings: r.Settings.Of, Meta: r.Meta.meta(),
	}
}

// Zone returns any zone by its ID.
func (s *Store) Zone(ctx context.Context, id string) (identity.Zone, error) {
	return s.zoneBy(ctx, "id", id)
}

// ZoneBySubdomain returns any zone by its subdomain, in lower case.
func (s *Store) ZoneBySubdomain(ctx context.Context, subdomain string) (identity.Zone, error) {
	return s.zoneBy(ctx, "subdomain", subdomain)
}

func (s *Store) zoneBy(ctx context.Context, column, value string) (identity.Zone, error) {
	return s.zones.get(ctx, cacheKey{zoneID: value, name: column}, func() (identity.Zone, error) {
		row, err := one[zoneRow](s.read(ctx).Table(zonesTable).Where(column+" = ?", value))
		return row.zone(), err
	})
}

// Zones returns every zone, oldest first.
func (s *Store) Zones(ctx context.Context) ([]identity.Zone, error) {
	return all(s.read(ctx).Table(zonesTable).Order("created, id"), zoneRow.zone)
}

// LockZone keeps others from changing the context's zone, its providers and its
// signing keys until the transaction ends.
func (s *Store) LockZone(ctx context.Context) error { return s.Lock(ctx, "zone") }

// CreateZone adds a zone and fills in its Meta. It returns ErrExists if another
// zone has its ID in any case, its subdomain, its issuer or one of its domains.
func (s *Store) CreateZone(ctx context.Context, zone *identity.Zone) error {
	row := newZoneRow(zone, firstVersion(zone.Meta))
	zone.Meta = row.Meta.meta()
	return s.changeCached(ctx, func(ctx context.Context) error {
		if err := s.write(ctx).Table(zonesTable).Create(&row).Error; err != nil {
			return translate(err)
		}
		if err := s.setTrailAside(ctx, zone.ID); err != nil {
			return err
		}
		return s.claimZoneNames(ctx, zone)
	})
}

// setTrailAside keeps a new zone from reading the trail of a deleted one that
// had its ID. No zone's ID has a slash.
func (s *Store) setTrailAside(ctx context.Context, id string) error {
	if id == identity.DefaultZoneID {
		return nil
	}
	aside := fmt.Sprintf("%s/%d", id, now())
	return translate(s.write(ctx).Table(eventsTable).Where("zone_id = ?", id).Update("zone_id", aside).Error)
}

// UpdateZone replaces a zone that is still at zone.Version, and advances it.
func (s *Store) UpdateZone(ctx context.Context, zone *identity.Zone) error {
	row := newZoneRow(zone, nextVersion(zone.Meta))
	zone.Meta = row.Meta.meta()
	return s.changeCached(ctx, func(ctx context.Context) error {
		if err := replace(s.write(ctx).Table(zonesTable), row.ID, &row, row.Meta); err != nil {
			return err
		}
		return s.claimZoneNames(ctx, zone)
	})
}

// DeleteZone removes any zone with all that it holds, except its audit trail.
func (s *Store) DeleteZone(ctx context.Context, id string) error {
	defer s.parsedKeys.forget(id)
	return s.changeCached(ctx, func(ctx context.Context) error {
		if err := affecting(deleteRows(s.write(ctx).Table(zonesTable).Where("id = ?", id)), identity.ErrNotFound); err != nil {
			return err
		}
		// Not every table has a foreign key, so the database is asked which there are.
		tables, err := s.tablesByZone(ctx)
		if err != nil {
			return err
		}
		for _, table := range slices.DeleteFunc(tables, func(table string) bool { return table == eventsTable }) {
			if err := deleteRows(s.write(ctx).Table(table).Where("zone_id = ?", id)).Error; err != nil {
				return translate(err)
			}
		}
		return nil
	})
}

// tablesByZone lists the tables that have a zone_id column. On PostgreSQL that
// leaves out the views and tables that other roles keep in the schema.
func (s *Store) tablesByZone(ctx context.Context) (tables []string, err error) {
	query := `SELECT t.name FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table' AND c.name = 'zone_id' ORDER BY 1`
	if s.postgres {
		query = `SELECT t.relname::text FROM pg_class z
			JOIN pg_class t ON t.relnamespace = z.relnamespace AND t.relowner = z.relowner AND t.relkind = 'r'
			JOIN pg_attribute c ON c.attrelid = t.oid AND c.attname = 'zone_id'
			WHERE z.oid = 'zones'::regclass ORDER BY 1`
	}
	err = s.read(ctx).Raw(query).Scan(&tables).Error
	return tables, translate(err)
}
