package metrics

import (
	"database/sql"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/postern-auth/postern/ldap"
	"github.com/postern-auth/postern/server/internal/sources"
)

// maxServers bounds the series that the admins of zones can cause.
const maxServers = 256

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc(name, help, labels, nil)
}

var (
	databaseConnections = describe("postern_database_connections", "Open connections to the database.", "pool", "state")
	databaseLimit       = describe("postern_database_connections_max", "The most connections that the pool opens.", "pool")
	databaseWaits       = describe("postern_database_waits_total", "Times that the pool had no connection free.", "pool")
	databaseWaitTime    = describe("postern_database_wait_seconds_total", "Time spent waiting for a connection.", "pool")

	directoryUp          = describe("postern_directory_up", "0 from a failure to reach the server until it answers again.", "zone", "origin", "server")
	directoryConnections = describe("postern_directory_connections", "Open connections to a directory server.", "zone", "origin", "server", "pool", "state")
	directoryLimit       = describe("postern_directory_connections_max", "The most connections that the pool opens.", "zone", "origin", "server", "pool")
)

// Pools are read at each scrape.
type Pools struct {
	Database    func() map[string]sql.DBStats
	Directories func() []sources.Health
}

// WatchPools reports the use of connections.
func (m *Metrics) WatchPools(pools Pools) { m.registry.MustRegister(poolCollector(pools)) }

type poolCollector Pools

func (poolCollector) Describe(out chan<- *prometheus.Desc) {
	for _, description := range []*prometheus.Desc{
		databaseConnections, databaseLimit, databaseWaits, databaseWaitTime, directoryUp, directoryConnections, directoryLimit,
	} {
		out <- description
	}
}

func (c poolCollector) Collect(out chan<- prometheus.Metric) {
	for pool, stats := range c.Database() {
		out <- gauge(databaseConnections, stats.InUse, pool, "in_use")
		out <- gauge(databaseConnections, stats.Idle, pool, "idle")
		out <- gauge(databaseLimit, stats.MaxOpenConnections, pool)
		out <- prometheus.MustNewConstMetric(databaseWaits, prometheus.CounterValue, float64(stats.WaitCount), pool)
		out <- prometheus.MustNewConstMetric(databaseWaitTime, prometheus.CounterValue, stats.WaitDuration.Seconds(), pool)
	}
	// A server that is listed twice would fail the whole scrape.
	reported := map[serverLabels]bool{}
	for _, directory := range c.Directories() {
		for _, server := range directory.Servers {
			labels := serverLabels{directory.ZoneID, labelText(directory.Origin), labelText(server.URL)}
			if !reported[labels] && len(reported) < maxServers {
				reported[labels] = true
				collectServer(out, labels, server)
			}
		}
	}
}

type serverLabels struct{ zone, origin, url string }

func (l serverLabels) and(more ...string) []string {
	return append([]string{l.zone, l.origin, l.url}, more...)
}

func collectServer(out chan<- prometheus.Metric, labels serverLabels, server ldap.ServerHealth) {
	up := 0
	if server.Up {
		up = 1
	}
	out <- gauge(directoryUp, up, labels.and()...)
	for pool, use := range map[string]ldap.PoolUse{"search": server.Searches, "bind": server.Binds} {
		out <- gauge(directoryConnections, use.InUse, labels.and(pool, "in_use")...)
		out <- gauge(directoryConnections, use.Idle, labels.and(pool, "idle")...)
		out <- gauge(directoryLimit, use.Max, labels.and(pool)...)
	}
}

func gauge(description *prometheus.Desc, value int, labels ...string) prometheus.Metric {
	return prometheus.MustNewConstMetric(description, prometheus.GaugeValue, float64(value), labels...)
}
