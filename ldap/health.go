package ldap

import "time"

// ServerHealth is what recent requests have shown about one server.
type ServerHealth struct {
	// URL is the scheme, host and port.
	URL string
	// Up is false from a failure to reach the server until it answers again.
	Up bool
	// LastAnswer is zero for a server that has not answered, or not been asked, yet.
	LastAnswer time.Time
	// Latency is a running average of the time that its answers take.
	Latency time.Duration
	// LastError is the latest failure to reach it or bind as the search account.
	// It stays after the server is back.
	LastError   string
	LastErrorAt time.Time
	// Searches are the search account's connections, and Binds those for people's passwords.
	Searches PoolUse
	Binds    PoolUse
}

// PoolUse counts a pool's connections.
type PoolUse struct {
	InUse int
	Idle  int
	Max   int
}

// Health describes the servers in failover order, then those that referrals
// have led to. It does no I/O.
func (d *Directory) Health() []ServerHealth {
	var servers []ServerHealth
	for _, server := range d.client.Servers() {
		searches, binds := server.Pools()
		health := ServerHealth{URL: server.URL(), Up: server.Up(), Searches: PoolUse(searches), Binds: PoolUse(binds)}
		health.LastAnswer, health.Latency = server.LastAnswer()
		health.LastError, health.LastErrorAt = server.LastError()
		servers = append(servers, health)
	}
	return servers
}
