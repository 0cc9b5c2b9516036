package client

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	goldap "github.com/go-ldap/ldap/v3"
)

// A dead server is probed soon, then less and less often. The delay starts over
// only after a stable period: a server that answers probes but hangs on real
// work would otherwise be back first in line at once, each time.
const (
	firstProbeDelay = 250 * time.Millisecond
	lastProbeDelay  = 30 * time.Second
	stablePeriod    = 2 * time.Minute
)

// Server is one host of a directory.
type Server struct {
	client   *Client
	location location
	url      string
	startTLS bool

	// A connection that has seen a person's bind never serves a search for
	// anyone else, so there are two pools.
	searches *pool
	binds    *pool

	down atomic.Bool
	// pageSize is the page that the server last accepted, once it has refused a larger one.
	pageSize atomic.Uint32

	mu          sync.Mutex
	probing     bool
	probeDelay  time.Duration
	backSince   time.Time
	lastAnswer  time.Time
	latency     time.Duration
	lastError   string
	lastErrorAt time.Time
}

func newServer(client *Client, where location, startTLS bool) *Server {
	s := &Server{
		client:   client,
		location: where,
		url:      where.scheme + "://" + where.address,
		startTLS: startTLS && where.scheme == "ldap",
	}
	s.searches = newPool(s, asSearchAccount)
	s.binds = newPool(s, asNobody)
	return s
}

// URL returns the server's scheme, host and port.
func (s *Server) URL() string { return s.url }

func (s *Server) encrypted() bool { return s.startTLS || s.location.scheme == "ldaps" }

// Up is false from a failure to reach the server until it answers again.
func (s *Server) Up() bool { return !s.down.Load() }

// LastAnswer returns when the server last answered, and a running average of the time that it takes.
func (s *Server) LastAnswer() (at time.Time, latency time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.lastAnswer, s.latency
}

// LastError returns the latest failure to reach the server or bind as the search account.
func (s *Server) LastError() (text string, at time.Time) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.lastError, s.lastErrorAt
}

// Pools counts the search account's connections, and those for people's binds.
func (s *Server) Pools() (searches, binds PoolUse) { return s.searches.use(), s.binds.use() }

func (s *Server) markAnswered(took time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.lastAnswer = time.Now()
	if s.latency == 0 {
		s.latency = took
	}
	s.latency += (took - s.latency) / 8
	if s.down.Swap(false) {
		s.backSince = time.Now()
		s.client.options.Logger.Info("directory server is back", "server", s.url)
	}
}

func (s *Server) recordError(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.lastError, s.lastErrorAt = err.Error(), time.Now()
}

func (s *Server) markDown(err error) {
	s.recordError(err)
	s.closeIdle()
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.down.Swap(true) {
		if time.Since(s.backSince) > stablePeriod {
			s.probeDelay = 0
		}
		s.client.options.Logger.Warn("directory server is down", "server", s.url, "error", err)
	}
	if !s.probing && s.client.enlist() {
		s.probing = true
		go s.probeUntilUp()
	}
}

func (s *Server) closeIdle() {
	s.searches.closeIdle()
	s.binds.closeIdle()
}

func (s *Server) probeUntilUp() {
	defer s.client.workers.Done()
	for delay, needed := s.nextProbe(); needed; delay, needed = s.nextProbe() {
		select {
		case <-s.client.life.Done():
			return
		case <-time.After(delay):
		}
		if err := s.ping(s.client.life); isUnreachable(err) {
			s.recordError(err)
		}
	}
}

func (s *Server) nextProbe() (delay time.Duration, needed bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.probing = s.down.Load(); s.probing {
		s.probeDelay = min(max(2*s.probeDelay, firstProbeDelay), lastProbeDelay)
	}
	return s.probeDelay, s.probing
}

// ping opens a connection and waits for any answer. It sends no password, so
// that probes cannot lock the search account.
func (s *Server) ping(ctx context.Context) error {
	conn, err := s.connect(ctx, asNobody)
	if err != nil {
		return err
	}
	defer conn.close()
	_, err = conn.exchange(ctx, "probe", func() error {
		_, err := conn.ldap.Search(&goldap.SearchRequest{Filter: AnyEntry, Attributes: []string{noAttributes}})
		return err
	})
	return err
}
