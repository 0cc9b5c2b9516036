package store

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"gorm.io/gorm"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/listing/filter"
	"github.com/postern-auth/postern/internal/testenv/pgtest"
)

// trailDatabases each give the options for an empty database.
var trailDatabases = map[string]func(testing.TB) Options{
	"sqlite": func(t testing.TB) Options { return Options{Path: filepath.Join(t.TempDir(), "db")} },
	"postgres": func(t testing.TB) Options {
		return Options{PostgresURL: pgtest.New(t, pgtest.Options{}).NewDatabase(t)}
	},
}

func openTrail(t testing.TB, options Options) *Store {
	t.Helper()
	options.Passphrases, options.ActiveLabel = map[string]string{"a": "passphrase"}, "a"
	s, err := Open(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}

// fillTrail adds an event for each second before now. They are logins by a
// hundredth as many users, of which one in 100 is refused and one in 1,000 is an admin's change instead.
func fillTrail(ctx context.Context, t testing.TB, s *Store, events int) {
	t.Helper()
	statement := fmt.Sprintf(`WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < %[1]d)
		INSERT INTO audit_events (zone_id, id, type, created, actor_zone_id, actor_client_id, actor_user_id, actor_user_name, address,
			target_type, target_id, target_name, target_key, origin, reason, before_value, after_value)
		SELECT ?, '01900000-0000-7000-8000-' || (100000000000 + n),
			CASE WHEN n %% 1000 = 0 THEN 'user.updated' WHEN n %% 100 = 1 THEN 'login.refused' ELSE 'login.succeeded' END,
			%[2]d - CAST(%[1]d - n AS BIGINT) * 1000, 'uaa', CASE WHEN n %% 1000 = 0 THEN 'admin' ELSE 'app' END, '', '', '192.0.2.' || (n %% 250),
			'user', '7c9e6679-7425-40de-944b-' || (100000000000 + n %% %[3]d), 'user' || (n %% %[3]d), 'user' || (n %% %[3]d), 'ldap', '', '', ''
		FROM numbers`, events, now(), events/100)
	if err := s.write(ctx).Exec(statement, zoneID(ctx)).Error; err != nil {
		t.Fatal(err)
	}
}

func newestEvents(ctx context.Context, t testing.TB, s *Store, condition string) identity.Page[identity.Event] {
	t.Helper()
	query := identity.Query{Descending: true, Limit: 100}
	if condition != "" {
		var err error
		if query.Filter, err = filter.Parse(condition); err != nil {
			t.Fatal(err)
		}
	}
	page, err := s.ListEvents(ctx, query)
	if err != nil {
		t.Fatal(err)
	}
	return page
}

func TestTrailKeepsZonesApartAndForgetsOldEvents(t *testing.T) {
	t.Parallel()
	for name, database := range trailDatabases {
		t.Run(name, func(t *testing.T) { testTrailRetention(t, database(t)) })
	}
}

func testTrailRetention(t *testing.T, options Options) {
	s := openTrail(t, options)
	first, second := identity.WithZone(t.Context(), identity.Zone{ID: "first"}), identity.WithZone(t.Context(), identity.Zone{ID: "second"})
	fillTrail(first, t, s, 3*purgeBatch)
	for i, age := range []time.Duration{59 * time.Minute, 61 * time.Minute} {
		event := identity.Event{ID: fmt.Sprint(i), At: time.Now().Add(-age), Target: identity.Target{Name: strings.Repeat("Ää", 4000)}}
		if err := s.Record(second, event); err != nil {
			t.Fatal(err)
		}
	}
	// The first zone's events are now all more than an hour old.
	if err := s.write(first).Exec("UPDATE audit_events SET created = created - 3600001 WHERE zone_id = 'first'").Error; err != nil {
		t.Fatal(err)
	}
	var largestDelete int64
	err := s.writer.Callback().Raw().After("gorm:raw").Register("measure", func(db *gorm.DB) { largestDelete = max(largestDelete, db.RowsAffected) })
	if err != nil {
		t.Fatal(err)
	}
	for _, step := range []struct {
		retention         time.Duration
		inFirst, inSecond int
	}{{0, 3 * purgeBatch, 2}, {time.Hour, 0, 1}} {
		if _, err := s.Purge(t.Context(), step.retention); err != nil {
			t.Fatal(err)
		}
		if a, b := newestEvents(first, t, s, "").Total, newestEvents(second, t, s, "").Total; a != step.inFirst || b != step.inSecond {
			t.Errorf("with a retention of %v the zones have %d and %d events, want %d and %d", step.retention, a, b, step.inFirst, step.inSecond)
		}
	}
	if largestDelete != purgeBatch {
		t.Errorf("the largest delete took %d rows, want %d", largestDelete, purgeBatch)
	}
	if kept := newestEvents(second, t, s, `target.name sw "ää"`).Items; len(kept) != 1 || kept[0].ID != "0" {
		t.Error("the newer event is not the one that was kept")
	}
}

// SQLite plans without statistics, so an empty trail shows what it will do with a full one.
func TestUsualQuestionsUseTheTrailsIndexes(t *testing.T) {
	t.Parallel()
	s, ctx := openTrail(t, trailDatabases["sqlite"](t)), identity.WithZone(t.Context(), identity.Zone{ID: "uaa"})
	var statement string
	err := s.reader.Callback().Row().After("gorm:row").Register("remember", func(db *gorm.DB) {
		statement = db.Explain(db.Statement.SQL.String(), db.Statement.Vars...)
	})
	if err != nil {
		t.Fatal(err)
	}
	for field, index := range map[string]string{"type": "by_type", "changed_by": "by_actor", "target.id": "by_target", "target.name": "by_name"} {
		newestEvents(ctx, t, s, field+` eq "x"`)
		var plan []struct{ Detail string }
		if err := s.writer.Raw("EXPLAIN QUERY PLAN " + statement).Scan(&plan).Error; err != nil {
			t.Fatal(err)
		}
		if len(plan) != 1 || !strings.Contains(plan[0].Detail, index) {
			t.Errorf("a filter on %s has the plan %v", field, plan)
		}
	}
}

func BenchmarkMillionEvents(b *testing.B) {
	for name, database := range trailDatabases {
		b.Run(name, func(b *testing.B) { benchmarkTrail(b, database(b)) })
	}
}

func benchmarkTrail(b *testing.B, options Options) {
	s, ctx := openTrail(b, options), identity.WithZone(b.Context(), identity.Zone{ID: "uaa"})
	fillTrail(ctx, b, s, 1_000_000)
	if s.postgres {
		// Autovacuum has done this long before a real trail is so large.
		if err := s.write(ctx).Exec("VACUUM ANALYZE audit_events").Error; err != nil {
			b.Fatal(err)
		}
	}
	for _, c := range []struct{ name, filter string }{
		{"newest", ""},
		{"last hour", fmt.Sprint("created gt ", now()-3_600_000)},
		{"type", `type eq "login.refused"`},
		{"type prefix", `type sw "user."`},
		{"changed_by", `changed_by eq "admin"`},
		{"target.id", `target.id eq "7c9e6679-7425-40de-944b-100000000042"`},
		{"target.name", `target.name eq "User42"`},
		{"type and name", `type eq "login.succeeded" and target.name eq "user42"`},
		{"no index", `address eq "192.0.2.7"`},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				if found := len(newestEvents(ctx, b, s, c.filter).Items); found != 100 {
					b.Fatalf("%d events on the page", found)
				}
			}
		})
	}
	b.Run("record", func(b *testing.B) {
		for b.Loop() {
			if err := (identity.Change[string]{Target: identity.Target{Type: "user", ID: "u", Name: "u"}, Verb: "unlocked"}).Record(ctx, s); err != nil {
				b.Fatal(err)
			}
		}
	})
}
