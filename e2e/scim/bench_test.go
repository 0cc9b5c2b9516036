package scim_test

import (
	"fmt"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv/pgtest"
)

// crowd copies the user "model" 100,000 times. Each copy is in 3 of 200 teams,
// which are nested in 20 departments, and the first 50,000 are in the group "large".
const crowd = `
SET session_replication_role = replica; -- Skips the checks of foreign keys.
CREATE FUNCTION id(kind text, n int) RETURNS text RETURN md5(kind || n)::uuid::text;
CREATE TEMPORARY TABLE copies AS SELECT users.*, n FROM users, generate_series(1, 100000) n;
UPDATE copies SET id = id('user', n), name = 'user' || n, name_key = 'user' || n, created = created + n,
	email = left(md5(n::text), 12) || '@t.test', email_key = left(md5(n::text), 12) || '@t.test', external_id = 'ext' || n;
ALTER TABLE copies DROP n;
INSERT INTO users SELECT * FROM copies;
INSERT INTO user_details SELECT zone_id, id, 'emails', 0, email_key, 'work', TRUE FROM copies;
INSERT INTO groups (zone_id, id, name, name_key, description, external_id, version, created, modified)
	SELECT 'uaa', id('group', n), 'group' || n, 'group' || n, '', '', 0, n, n FROM generate_series(0, 219) n;
INSERT INTO group_memberships SELECT 'uaa', id('group', n), id('group', 200 + n % 20), 'uaa' FROM generate_series(0, 199) n;
INSERT INTO user_memberships SELECT 'uaa', id('user', n), id('group', (n + 67 * k) % 200), 'ldap' FROM generate_series(1, 100000) n, generate_series(0, 2) k;
INSERT INTO user_memberships SELECT 'uaa', id('user', n), groups.id, 'uaa' FROM groups, generate_series(1, 50000) n
	WHERE name = 'large' OR name = 'small' AND n <= 5;
CREATE EXTENSION pg_stat_statements`

type bench struct {
	caller
	db *pgx.Conn
}

// BenchmarkManyUsers times whole requests over loopback, the check of the token included.
func BenchmarkManyUsers(b *testing.B) {
	database := pgtest.New(b, pgtest.Options{
		Durable: true, Settings: []string{"shared_preload_libraries=pg_stat_statements", "shared_buffers=128MB"},
	}).NewDatabase(b)
	admin := start(b, database)
	model := admin.addUser(b, "model")
	groups := map[int]resource{5: admin.addGroup(b, "small"), 50000: admin.addGroup(b, "large")}
	db, err := pgx.Connect(b.Context(), database)
	if err != nil {
		b.Fatal(err)
	}
	defer func() { _ = db.Close(b.Context()) }()
	for _, statements := range []string{crowd, "VACUUM ANALYZE", "CHECKPOINT"} {
		if _, err := db.Exec(b.Context(), statements); err != nil {
			b.Fatal(err)
		}
	}
	c := bench{admin, db}
	for _, dialect := range [][2]string{{"uaa", "/Users"}, {"scim2", v2 + "/Users"}} {
		name, users := dialect[0]+"/", dialect[1]
		c.list(b, name+"by-name", 1, 1, func(n int) string { return filtered(users, fmt.Sprintf(`userName eq "User%d"`, n)) })
		c.list(b, name+"first-page", 100, 100001, func(int) string { return users })
		// These are the last pages that a caller who reads everybody comes to.
		pages := 0
		c.list(b, name+"next-page", 100, 100001, func(int) string {
			pages++
			return fmt.Sprint(users, "?startIndex=", 90001+pages%99*100)
		})
		c.list(b, name+"any-page", 100, 100001, func(n int) string { return fmt.Sprint(users, "?startIndex=", n) })
	}
	c.list(b, "scim2/by-external-id", 1, 1, func(n int) string { return filtered(v2+"/Users", fmt.Sprintf(`externalId eq "ext%d"`, n)) })
	c.list(b, "scim2/by-work-email", 1, 1, func(int) string { return filtered(v2+"/Users", `emails[type eq "work"].value eq "model@t.test"`) })
	search := func(text string) func(int) string {
		return func(int) string {
			return filtered("/Users", fmt.Sprintf(`userName co %q or email co %[1]q`, text)) + "&sortBy=userName&count=50"
		}
	}
	c.list(b, "search/rare", 11, 11, search("ser9876"))
	c.list(b, "search/common", 50, 11111, search("ser9"))

	for _, size := range []int{5, 50000} {
		path := "/Groups/" + groups[size].ID
		undo := func(b *testing.B, _ rig.Reply) {
			c.send(b, remove, path+"/members/"+model.ID, "").Want(b, http.StatusOK)
		}
		c.measure(b, fmt.Sprint("uaa/add-member-to-", size), undo, func(b *testing.B, _ int) rig.Reply {
			return c.send(b, post, path+"/members", `{"value": "`+model.ID+`"}`).Want(b, http.StatusCreated)
		})
		c.measure(b, fmt.Sprint("scim2/add-member-to-", size), undo, func(b *testing.B, _ int) rig.Reply {
			return c.send(b, patch, v2+path, operations(`{"op": "add", "path": "members", "value": `+membersJSON(model)+`}`)).Want(b, http.StatusNoContent)
		})
	}
}

func (c bench) list(b *testing.B, name string, shown, total int, path func(user int) string) {
	check := func(b *testing.B, reply rig.Reply) {
		page := rig.Decode[list[struct{ Groups []reference }]](b, reply)
		if len(page.Resources) != shown || page.TotalResults != total || shown > 1 && len(page.Resources[1].Groups) < 6 {
			b.Fatalf("%d of %d users, want %d of %d with their groups", len(page.Resources), page.TotalResults, shown, total)
		}
	}
	c.measure(b, name, check, func(b *testing.B, user int) rig.Reply { return c.send(b, get, path(user), "").Want(b, http.StatusOK) })
}

// measure times a request, each time about another user, and not what comes after it.
func (c bench) measure(b *testing.B, name string, after func(*testing.B, rig.Reply), request func(b *testing.B, user int) rig.Reply) {
	b.Run(name, func(b *testing.B) {
		var times []time.Duration
		var statements []int
		for b.Loop() {
			b.StopTimer()
			before := c.statements(b)
			b.StartTimer()
			started := time.Now()
			reply := request(b, 1+len(times)*7919%99900)
			times = append(times, time.Since(started))
			b.StopTimer()
			statements = append(statements, c.statements(b)-before)
			after(b, reply)
			b.StartTimer()
		}
		slices.Sort(times)
		slices.Sort(statements)
		b.ReportMetric(times[len(times)/2].Seconds()*1000, "median-ms")
		b.ReportMetric(times[len(times)*95/100].Seconds()*1000, "p95-ms")
		b.ReportMetric(float64(statements[len(statements)/2]), "statements")
	})
}

func (c bench) statements(b *testing.B) (count int) {
	const sum = "SELECT COALESCE(SUM(calls), 0)::int FROM pg_stat_statements WHERE query NOT LIKE '%pg_stat_statements%'"
	if err := c.db.QueryRow(b.Context(), sum).Scan(&count); err != nil {
		b.Fatal(err)
	}
	return count
}
