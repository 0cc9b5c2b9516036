package store

import (
	"context"
	"slices"
	"strings"
)

// fastFillingTables are looked up by key, and can fill within a minute.
var fastFillingTables = slices.Concat(expiringTables, []string{
	usersTable, detailsTable, localLoginsTable, groupsTable, userMembershipsTable, groupMembershipsTable, mappingsTable, clientsTable,
})

// outgrown selects the tables that have doubled since PostgreSQL last looked.
// For large ones that makes no difference to a plan.
const outgrown = `
SELECT relname FROM pg_class
WHERE ? AND pg_table_is_visible(oid) AND relpages < 1000 AND pg_relation_size(oid) / current_setting('block_size')::int > 2 * relpages + 2`

// RefreshStatistics has PostgreSQL analyse the tables that have begun to fill.
// Until autovacuum does, it keeps the plans that it made for empty tables, which
// walk a whole zone to find one row.
func (s *Store) RefreshStatistics(ctx context.Context) error {
	if !s.postgres {
		return nil
	}
	var tables []string
	if err := s.read(ctx).Raw(outgrown, s.among("relname", fastFillingTables)).Scan(&tables).Error; err != nil || len(tables) == 0 {
		return translate(err)
	}
	return translate(s.write(harmless(ctx)).Exec("ANALYZE (SKIP_LOCKED) " + strings.Join(tables, ", ")).Error)
}
