package store

import (
	"context"

	"gorm.io/gorm"

	"github.com/postern-auth/postern/identity"
)

const (
	mappingsTable  = "external_group_mapping"
	mappingColumns = `origin, group_id, external_key, external_group,
		(SELECT name FROM groups WHERE groups.zone_id = external_group_mapping.zone_id AND id = group_id) AS group_name`
)

type mappingRow struct {
	ZoneID        string
	Origin        string
	KeyDigest     string
	GroupID       string
	ExternalKey   string
	ExternalGroup string
	GroupName     string `gorm:"->"`
}

func (r mappingRow) mapping() identity.Mapping {
	return identity.Mapping{GroupID: r.GroupID, GroupName: r.GroupName, Origin: r.Origin, ExternalGroup: r.ExternalGroup, Key: r.ExternalKey}
}

// Mappings returns the mappings that match, by external group and then by group.
func (s *Store) Mappings(ctx context.Context, query identity.MappingQuery) ([]identity.Mapping, error) {
	page := s.matchingMappings(ctx, query).Select(mappingColumns).Order("origin, external_key, group_name").Offset(query.Offset)
	if query.Limit > 0 {
		page = page.Limit(query.Limit)
	}
	return all(page, mappingRow.mapping)
}

// MappingsOf returns the mappings of an origin's external groups, by their keys.
func (s *Store) MappingsOf(ctx context.Context, origin string, keys []string) ([]identity.Mapping, error) {
	const query = "SELECT " + mappingColumns + " FROM external_group_mapping WHERE zone_id = ? AND origin = ? AND ? ORDER BY external_key, group_name"
	rows, err := fetch[mappingRow](ctx, s, query, zoneID(ctx), origin, s.among("key_digest", mapped(keys, identity.Digest)))
	return mapped(rows, mappingRow.mapping), err
}

// CountMappings returns how many mappings match, on all pages.
func (s *Store) CountMappings(ctx context.Context, query identity.MappingQuery) (int, error) {
	return count(s.matchingMappings(ctx, query))
}

func (s *Store) matchingMappings(ctx context.Context, query identity.MappingQuery) *gorm.DB {
	matching := s.from(ctx, mappingsTable)
	if query.Origin != "" {
		matching = matching.Where("origin = ?", query.Origin)
	}
	if query.GroupID != "" {
		matching = matching.Where("group_id = ?", query.GroupID)
	}
	if query.GroupName != "" {
		matching = matching.Where("group_id = (?)", s.from(ctx, groupsTable).Select("id").Where("name_key = ?", identity.Fold(query.GroupName)))
	}
	if len(query.Keys) > 0 {
		matching = matching.Where(s.among("key_digest", mapped(query.Keys, identity.Digest)))
	}
	return matching
}

// AddMapping adds a mapping unless it exists, and reports whether it did.
func (s *Store) AddMapping(ctx context.Context, mapping identity.Mapping) (bool, error) {
	added, err := insertNew(s.write(ctx).Table(mappingsTable), []mappingRow{{
		ZoneID: zoneID(ctx), Origin: mapping.Origin, KeyDigest: identity.Digest(mapping.Key), GroupID: mapping.GroupID,
		ExternalKey: mapping.Key, ExternalGroup: mapping.ExternalGroup,
	}})
	return added > 0, err
}

// DeleteMapping removes a mapping.
func (s *Store) DeleteMapping(ctx context.Context, mapping identity.Mapping) error {
	row := s.into(ctx, mappingsTable).Where("key_digest = ? AND origin = ? AND group_id = ?", identity.Digest(mapping.Key), mapping.Origin, mapping.GroupID)
	return affecting(deleteRows(row), identity.ErrNotFound)
}
