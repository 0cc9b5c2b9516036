package store_test

import (
	"fmt"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/postern-auth/postern/identity"
)

func TestATableIsAnalysedWhenItHasOutgrownItsStatistics(t *testing.T) {
	t.Parallel()
	f := newFixture(t, onPostgres(t))
	db, err := pgx.Connect(f.ctx, f.options.PostgresURL)
	must(t, err)
	defer func() { _ = db.Close(f.ctx) }()
	must(t, errorOf(db.Exec(f.ctx, "ALTER TABLE groups SET (autovacuum_enabled = off)")))

	var groups []identity.Group
	for _, step := range []struct{ size, known int }{{1000, 1000}, {1500, 1000}, {3000, 3000}} {
		for len(groups) < step.size {
			name := fmt.Sprint(len(groups))
			groups = append(groups, identity.Group{ID: name, Name: name})
		}
		must(t, f.CreateMissingGroups(f.ctx, groups))
		must(t, f.RefreshStatistics(f.ctx))
		var known int
		must(t, db.QueryRow(f.ctx, "SELECT reltuples::int FROM pg_class WHERE relname = 'groups'").Scan(&known))
		if known != step.known {
			t.Errorf("of %d groups PostgreSQL knows %d, want %d", step.size, known, step.known)
		}
	}
}
