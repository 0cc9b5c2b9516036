package production_test

import (
	"context"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv"
)

const (
	// publicURL is what all instances of a test answer to.
	publicURL = "http://login.test"
	// patience is for what should happen at once, on a machine that may be very busy.
	patience = 45 * time.Second

	kimPassword = "Kims-own-password-1"
	kim         = "scim.users: ['kim|" + kimPassword + "|kim@example.test|Kim|Lee|openid']"
)

// instance is a postern process, which can be started again.
type instance struct {
	*rig.Process
	dir       string
	arguments []string
	// metrics is where its metrics are served.
	metrics *rig.Endpoint
}

// prepare writes the configuration of an instance that is yet to start.
func prepare(t *testing.T, options rig.Options, arguments ...string) *instance {
	t.Helper()
	dir, address, metrics := t.TempDir(), testenv.FreePort(t), testenv.FreePort(t)
	options.Config = append([]string{"issuer.uri: " + publicURL, "metrics.listen: " + metrics}, options.Config...)
	file := rig.WriteFile(t, dir, "uaa.yml", options.File(address))
	return &instance{
		Process: &rig.Process{Addr: address}, dir: dir, metrics: rig.NewEndpoint("http://"+metrics, metrics),
		arguments: append([]string{"serve", "--config", file}, arguments...),
	}
}

func (i *instance) start(t *testing.T) *instance {
	t.Helper()
	i.Process = rig.Spawn(t, i.dir, i.Addr, i.arguments...)
	i.Endpoint = i.At(publicURL)
	return i
}

// startTogether starts instances at the same moment.
func startTogether(t *testing.T, instances ...*instance) []*instance {
	t.Helper()
	rig.Binary(t)
	inParallel(len(instances), func(n int) { instances[n].start(t) })
	if t.Failed() {
		t.FailNow()
	}
	return instances
}

func inParallel(count int, work func(n int)) {
	var running sync.WaitGroup
	begin := make(chan struct{})
	for n := range count {
		running.Go(func() {
			<-begin
			work(n)
		})
	}
	close(begin)
	running.Wait()
}

// statuses sends requests in parallel and counts the replies by status.
func statuses(count int, send func(n int) rig.Reply) map[int]int {
	replies := make([]rig.Reply, count)
	inParallel(count, func(n int) { replies[n] = send(n) })
	counts := map[int]int{}
	for _, reply := range replies {
		counts[reply.Status]++
	}
	return counts
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// status returns that of a GET, or zero if there was no reply.
func status(t *testing.T, server *rig.Endpoint, path string) int {
	t.Helper()
	reply, _ := server.Try(t.Context(), rig.Request{Path: path})
	return reply.Status
}

func connect(t *testing.T, database string) *pgx.Conn {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), database)
	testenv.Require(t, err)
	t.Cleanup(func() { _ = conn.Close(context.Background()) })
	return conn
}

func count(t *testing.T, db *pgx.Conn, rows string, arguments ...any) int {
	t.Helper()
	var n int
	testenv.Require(t, db.QueryRow(t.Context(), "SELECT count(*) FROM "+rows, arguments...).Scan(&n))
	return n
}

// holdAudit makes each login or change stop in the middle of its transaction. It
// returns one function that waits until one has stopped, and one that lets them go on.
func holdAudit(t *testing.T, database string) (await, release func()) {
	t.Helper()
	holder, watcher := connect(t, database), connect(t, database)
	tx, err := holder.Begin(t.Context())
	testenv.Require(t, err)
	_, err = tx.Exec(t.Context(), "LOCK TABLE audit_events IN EXCLUSIVE MODE")
	testenv.Require(t, err)
	await = func() {
		eventually(t, "a request waits for the lock", func() bool {
			return count(t, watcher, "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'") > 0
		})
	}
	return await, func() { testenv.Require(t, tx.Rollback(t.Context())) }
}

// samples are metrics by name and labels, as Prometheus writes them.
type samples map[string]float64

func scrape(t *testing.T, metrics *rig.Endpoint) samples {
	t.Helper()
	found := samples{}
	for line := range strings.Lines(metrics.Do(t, rig.Request{Path: "/metrics"}).Want(t, http.StatusOK).Body) {
		if space := strings.LastIndexByte(line, ' '); line[0] != '#' {
			value, err := strconv.ParseFloat(strings.TrimSpace(line[space:]), 64)
			testenv.Require(t, err)
			found[line[:space]] = value
		}
	}
	return found
}

// sum adds the series of a metric. There must be one.
func (s samples) sum(t *testing.T, name string) float64 {
	t.Helper()
	total, found := 0.0, false
	for series, value := range s {
		if series == name || strings.HasPrefix(series, name+"{") {
			total, found = total+value, true
		}
	}
	if !found {
		t.Errorf("there is no metric %s", name)
	}
	return total
}

func introspection(token string) rig.Request {
	return rig.Request{Path: "/oauth/introspect", Client: &rig.Admin, Form: rig.Form("token", token)}
}

func revocation(token string) rig.Request {
	return rig.Request{Path: "/oauth/revoke", Client: &rig.App, Form: rig.Form("token", token)}
}

func grant(client rig.Client, grantType string, parameters ...string) rig.Request {
	return rig.Request{Path: "/oauth/token", Client: &client, Form: rig.Form(append([]string{"grant_type", grantType}, parameters...)...)}
}

func passwordGrant(name, password string) rig.Request {
	return grant(rig.App, "password", "username", name, "password", password)
}
