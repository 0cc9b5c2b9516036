package store

import (
	"context"
	"crypto/rand"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/postern-auth/postern/identity"
)

const providersTable = "providers"

type providerRow struct {
	ZoneID       string
	ID           string
	Origin       string
	Type         string
	Name         string
	Active       bool
	Position     int
	FromFile     bool
	SealedConfig string
	Meta         metaColumns `gorm:"embedded"`
}

func (r providerRow) place() place { return place{providersTable, r.ZoneID, r.ID} }

func (s *Store) newProviderRow(ctx context.Context, provider *identity.Provider, meta metaColumns) (row providerRow, err error) {
	row = providerRow{
		ZoneID: zoneID(ctx), ID: provider.ID, Origin: provider.Origin, Type: provider.Type, Name: provider.Name,
		Active: provider.Active, Position: provider.Position, FromFile: provider.FromFile, Meta: meta,
	}
	row.SealedConfig, err = s.sealer.seal(provider.Config, row.place())
	provider.Meta = meta.meta()
	return row, err
}

// Providers returns the zone's providers in the order of the chain.
func (s *Store) Providers(ctx context.Context) ([]identity.Provider, error) {
	return s.providers.get(ctx, cacheKey{zoneID: zoneID(ctx)}, func() ([]identity.Provider, error) {
		var rows []providerRow
		if err := s.from(ctx, providersTable).Order("position, created, id").Find(&rows).Error; err != nil {
			return nil, translate(err)
		}
		providers := make([]identity.Provider, len(rows))
		for i, row := range rows {
			config, err := s.sealer.open(row.SealedConfig, row.place())
			if err != nil {
				return nil, err
			}
			providers[i] = identity.Provider{
				ID: row.ID, Origin: row.Origin, Type: row.Type, Name: row.Name, Active: row.Active,
				Position: row.Position, FromFile: row.FromFile, Config: config, Meta: row.Meta.meta(),
			}
		}
		return providers, nil
	})
}

// CreateProvider adds a provider and fills in its Meta.
func (s *Store) CreateProvider(ctx context.Context, provider *identity.Provider) error {
	row, err := s.newProviderRow(ctx, provider, firstVersion(provider.Meta))
	if err != nil {
		return err
	}
	return s.changeCached(ctx, func(ctx context.Context) error {
		return translate(s.write(ctx).Table(providersTable).Create(&row).Error)
	})
}

// UpdateProvider replaces a provider that is still at provider.Version, and advances it.
func (s *Store) UpdateProvider(ctx context.Context, provider *identity.Provider) error {
	row, err := s.newProviderRow(ctx, provider, nextVersion(provider.Meta))
	if err != nil {
		return err
	}
	return s.changeCached(ctx, func(ctx context.Context) error {
		return replace(s.into(ctx, providersTable), row.ID, &row, row.Meta)
	})
}

// HoldProvider keeps an origin's provider from being deleted until the context's transaction ends.
func (s *Store) HoldProvider(ctx context.Context, origin string) error {
	query := s.from(ctx, providersTable).Select("id").Where("origin = ?", origin)
	if s.postgres {
		query = query.Clauses(clause.Locking{Strength: "KEY SHARE"})
	}
	_, err := one[providerRow](query)
	return err
}

// DeleteProvider removes a provider with all that its origin stands for, so that
// another under that origin starts afresh. It returns how many users went.
func (s *Store) DeleteProvider(ctx context.Context, provider identity.Provider) (users int, err error) {
	err = s.changeCached(ctx, func(ctx context.Context) error {
		if err := affecting(deleteRows(s.into(ctx, providersTable).Where("id = ?", provider.ID)), identity.ErrNotFound); err != nil {
			return err
		}
		users, err = s.deleteOrigin(ctx, provider.Origin)
		return err
	})
	return users, err
}

func (s *Store) deleteOrigin(ctx context.Context, origin string) (users int, err error) {
	holders := s.from(ctx, usersTable).Select("id").Where("(origin = ? OR account_origin = ?)", origin, origin)
	for _, table := range []string{tokensTable, sessionsTable} {
		if err := deleteRows(s.into(ctx, table).Where("user_id IN (?)", holders)).Error; err != nil {
			return 0, translate(err)
		}
	}
	ofOrigin := s.from(ctx, usersTable).Select("id").Where("origin = ?", origin)
	shrinking := s.read(ctx).Raw("? UNION ?",
		s.from(ctx, userMembershipsTable).Select("group_id").Where("(origin = ? OR member_id IN (?))", origin, ofOrigin),
		s.from(ctx, groupMembershipsTable).Select("group_id").Where("origin = ?", origin))
	if err := s.touchGroups(ctx, s.amongSelected(shrinking)); err != nil {
		return 0, err
	}
	for _, table := range []string{userMembershipsTable, groupMembershipsTable, mappingsTable, deletedAccountsTable} {
		if err := deleteRows(s.into(ctx, table).Where("origin = ?", origin)).Error; err != nil {
			return 0, translate(err)
		}
	}
	deleted := deleteRows(s.into(ctx, usersTable).Where("origin = ?", origin))
	if deleted.Error != nil {
		return 0, translate(deleted.Error)
	}
	// Local users who were linked by email stay, without the link or what came through it.
	unlinked := s.into(ctx, usersTable).Where("account_origin = ?", origin).Updates(map[string]any{
		"account_origin": "", "account_id": nil, "account_name": "", "account_external_id": "",
		"roles": "null", "attributes": "null", "claims": "null",
		"stamp": rand.Text(), "version": gorm.Expr("version + 1"), "modified": now(),
	})
	return int(deleted.RowsAffected), translate(unlinked.Error)
}
