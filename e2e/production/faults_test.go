//go:build soak

package production_test

import (
	"context"
	"net/http"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
	"github.com/postern-auth/postern/internal/testenv/pgtest"
)

// company is a directory of the test's own with a person for each worker, and the configuration that uses it.
type company struct {
	directory *ldaptest.Server
	people    []ldaptest.Person
	config    []string
}

func newCompany(t *testing.T) company {
	t.Helper()
	c := company{directory: ldaptest.NewOpenLDAP(t, ldaptest.OpenLDAPOptions{Quiet: true})}
	var members []string
	for range workers {
		person := c.directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("u")})
		c.people, members = append(c.people, person), append(members, person.DN)
	}
	group := c.directory.AddGroup(t, ldaptest.Group{Name: "ops", Members: members})
	c.config = []string{
		kim, rig.LDAP(c.directory), rig.Mapping(group.DN, "deploy.run"),
		"limits.requestTimeout: " + requestTimeout.String(), "logging.level: warn", "ldap.pool.idleTimeout: 10s",
	}
	return c
}

// deployment is two instances on a PostgreSQL that syncs its writes.
type deployment struct {
	company
	postgres *pgtest.Server
	database string
	link     *faultyLink
	a, b     *instance
}

func deploy(t *testing.T) deployment {
	t.Helper()
	d := deployment{company: newCompany(t), postgres: pgtest.New(t, pgtest.Options{Durable: true})}
	d.database = d.postgres.NewDatabase(t)
	linked, link := throughFaultyLink(t, d.database)
	both := startTogether(t, prepare(t, rig.Options{Database: d.database, Config: d.config}), prepare(t, rig.Options{Database: linked, Config: d.config}))
	d.a, d.b, d.link = both[0], both[1], link
	return d
}

// One deployment goes through all the faults, so that whatever any of them leaks shows at the end.
func TestFaultsUnderLoad(t *testing.T) {
	d := deploy(t)
	d.a.Password(t, d.people[0].Name, d.people[0].Password).Tokens(t)
	before := scrape(t, d.a.metrics)

	for _, fault := range []struct {
		name   string
		inject func(*load)
	}{
		{"kill -9 of an instance", func(l *load) { killRepeatedly(t, d.b, l) }},
		{"PostgreSQL restarts", outage(d.postgres.Stop, d.postgres.Start)},
		{"PostgreSQL freezes", d.freezePostgres},
		{"the link to PostgreSQL drops everything", outage(func(testing.TB) { d.link.swallow() }, func(testing.TB) { d.link.mend() })},
		{"the directory restarts", outage(d.directory.Stop, d.directory.Start)},
		{"the directory hangs", d.hangDirectory},
	} {
		t.Run(fault.name, func(t *testing.T) {
			l := startLoad(t, d.people, d.a, d.b)
			fault.inject(l)
			l.finish()
		})
	}
	t.Run("use returns to its level", func(t *testing.T) { awaitLevel(t, d.a, before) })
}

func outage(begin, end func(testing.TB)) func(*load) {
	return func(l *load) {
		begin(l.t)
		defer end(l.t)
		l.awaitTrouble(3 * workers)
	}
}

// killRepeatedly takes the test that the new process is to last for.
func killRepeatedly(t *testing.T, s *instance, l *load) {
	l.mayDrop.Store(true)
	for range 3 {
		s.Kill()
		l.awaitTrouble(workers)
		s.start(t)
		l.awaitRounds()
	}
}

// freezePostgres stops the server and each process that serves a connection.
func (d deployment) freezePostgres(l *load) {
	db := connect(l.t, d.database)
	d.postgres.Pause(l.t)
	defer d.postgres.Resume(l.t)
	rows, err := db.Query(l.t.Context(), "SELECT pid FROM pg_stat_activity WHERE application_name = 'postern'")
	testenv.Require(l.t, err)
	backends, err := pgx.CollectRows(rows, pgx.RowTo[int])
	testenv.Require(l.t, err)
	signal := func(signal syscall.Signal) {
		for _, pid := range backends {
			_ = syscall.Kill(pid, signal) // It may have just ended.
		}
	}
	signal(syscall.SIGSTOP)
	defer signal(syscall.SIGCONT)
	l.awaitTrouble(3 * workers)
}

func (d deployment) hangDirectory(l *load) {
	d.directory.Pause(l.t)
	defer d.directory.Resume(l.t)
	l.awaitTrouble(workers)
	d.a.Password(l.t, "kim", kimPassword).Tokens(l.t)
	d.a.Do(l.t, rig.Request{Path: "/readyz"}).Want(l.t, http.StatusOK)
	l.awaitTrouble(2 * workers)
}

// awaitLevel waits for idle connections to close, and for Go's collection of an idle heap, which comes every two minutes.
func awaitLevel(t *testing.T, s *instance, before samples) {
	s.HTTP.CloseIdleConnections()
	slack := map[string]float64{
		"go_goroutines": 2, "process_open_fds": 2, "go_memstats_heap_alloc_bytes": 4 << 20,
		"postern_database_connections": 1, "postern_directory_connections": 0,
	}
	for deadline := time.Now().Add(5 * time.Minute); ; time.Sleep(5 * time.Second) {
		now, settled := scrape(t, s.metrics), true
		for name, allowed := range slack {
			settled = settled && now.sum(t, name) <= before.sum(t, name)+allowed
		}
		if !settled && time.Now().Before(deadline) {
			continue
		}
		for name := range slack {
			t.Logf("%s: %.0f before, %.0f after", name, before.sum(t, name), now.sum(t, name))
		}
		if !settled {
			t.Error("not all have returned to their level")
		}
		return
	}
}

func TestAFrozenInstanceLosesItsLocks(t *testing.T) {
	options := rig.Options{Database: pgtest.Shared(t).NewDatabase(t), Config: []string{kim}}
	both := startTogether(t, prepare(t, options), prepare(t, options))
	frozen, other := both[0], both[1]
	self := rig.Decode[struct{ Sub string }](t, frozen.Do(t, rig.Request{Path: "/userinfo", Bearer: frozen.Password(t, "kim", kimPassword).Tokens(t).Access}))
	deactivation := rig.Request{
		Method: http.MethodPatch, Path: "/scim/v2/Users/" + self.Sub, Bearer: frozen.ClientToken(t, rig.Admin),
		JSON: `{"Operations": [{"op": "replace", "path": "active", "value": false}]}`,
	}
	awaitWrite, release := holdAudit(t, options.Database)
	interrupted := make(chan rig.Reply, 1)
	go func() { interrupted <- frozen.Do(t, deactivation) }()
	awaitWrite()
	testenv.Require(t, frozen.Signal(syscall.SIGSTOP))
	release()
	db := connect(t, options.Database)
	stalled := func() int {
		return count(t, db, "pg_stat_activity WHERE datname = current_database() AND state = 'idle in transaction'")
	}
	eventually(t, "the frozen instance holds kim's row", func() bool { return stalled() == 1 })

	started := time.Now()
	other.Password(t, "kim", kimPassword).Tokens(t)
	if stalled() != 1 {
		t.Error("a login waited for the frozen instance's lock")
	}
	eventually(t, "PostgreSQL ends the frozen transaction", func() bool { return stalled() == 0 })
	t.Logf("the lock was freed after %s", time.Since(started).Round(time.Millisecond))

	testenv.Require(t, frozen.Signal(syscall.SIGCONT))
	(<-interrupted).Want(t, http.StatusServiceUnavailable)
	frozen.Password(t, "kim", kimPassword).Tokens(t)
}

func TestSQLiteSurvivesKills(t *testing.T) {
	c := newCompany(t)
	s := prepare(t, rig.Options{Config: c.config}).start(t)
	l := startLoad(t, c.people, s)
	killRepeatedly(t, s, l)
	l.finish()
}

// SQLite has one connection that writes, and interrupting a statement would cost it.
func TestCallersWhoHangUpCostOthersNothing(t *testing.T) {
	const impatient, hangUps = 24, 1000
	c := newCompany(t)
	s := prepare(t, rig.Options{Config: c.config}).start(t)
	l := startLoad(t, c.people, s)
	var left atomic.Int64
	inParallel(impatient, func(n int) {
		person := c.people[n%len(c.people)]
		for tries := 0; left.Load() < hangUps && !t.Failed(); tries++ {
			ctx, cancel := context.WithTimeout(t.Context(), time.Duration(1+tries%20)*time.Millisecond)
			if _, err := s.Try(ctx, passwordGrant(person.Name, person.Password)); err != nil {
				left.Add(1)
			}
			cancel()
			// The server goes on with a request for a while, so without a pause this would be plain overload.
			time.Sleep(200 * time.Millisecond)
		}
	})
	l.finish()
	if refused := l.unavailable.Load(); refused > 0 {
		t.Errorf("%d requests of callers who waited got a 503", refused)
	}
}
