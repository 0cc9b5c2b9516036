package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/libtnb/sqlite"
	"gorm.io/driver/postgres"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/oauth"
)

const (
	// idleTimeout gives back the connections that a burst opened.
	idleTimeout        = time.Minute
	defaultConnections = 20
)

func connect(ctx context.Context, options Options) (*Store, error) {
	s := &Store{postgres: options.PostgresURL != ""}
	s.zones = newCache[identity.Zone](&s.generation)
	s.providers = newCache[[]identity.Provider](&s.generation)
	s.clients = newCache[oauth.Client](&s.generation)
	s.signingKeys = newCache[[]oauth.Key](&s.generation)

	var err error
	if s.postgres {
		err = s.connectPostgres(ctx, options.PostgresURL)
	} else {
		err = s.connectSQLite(options.Path)
	}
	if err == nil {
		s.drafts = s.writer.Session(&gorm.Session{DryRun: true, Context: harmless(context.Background())}) //nolint:contextcheck // It runs nothing.
		err = s.recent.watch(s.writer)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("open the database: %w", err), s.Close())
	}
	return s, nil
}

func (s *Store) connectPostgres(ctx context.Context, databaseURL string) error {
	pool, err := openPostgres(databaseURL)
	if err != nil {
		return err
	}
	s.pools = append(s.pools, pool)
	if err := pool.PingContext(ctx); err != nil {
		return err
	}
	s.writer, err = gorm.Open(postgres.New(postgres.Config{Conn: pool}), gormSettings())
	s.reader = s.writer
	s.reads.send, s.commits.send = s.pipeline, s.pipeline
	return err
}

func (s *Store) connectSQLite(path string) error {
	path, err := filepath.Abs(path)
	if err != nil {
		return err
	}
	// SQLite would make the file readable by all; its other files copy this one's mode.
	if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
		if err := createEmpty(path); err != nil {
			return err
		}
	}
	open := func(parameters string) (*gorm.DB, error) {
		source := url.URL{Scheme: "file", Path: filepath.ToSlash(path), RawQuery: "_pragma=busy_timeout(10000)&" + parameters}
		pool, err := sql.Open(sqlite.DriverName, source.String())
		if err != nil {
			return nil, err
		}
		s.pools = append(s.pools, pool)
		return gorm.Open(sqlite.New(sqlite.Config{Conn: pool}), gormSettings())
	}
	if s.writer, err = open("_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)&_pragma=foreign_keys(1)&_txlock=immediate"); err != nil {
		return err
	}
	s.reader, err = open("_pragma=query_only(1)")
	s.commits.send = s.runInTurn
	return err
}

func createEmpty(path string) error {
	file, err := os.OpenFile(filepath.Clean(path), os.O_CREATE|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	return file.Close()
}

// gormSettings turn gorm's log off, since it would print bound values.
func gormSettings() *gorm.Config {
	return &gorm.Config{Logger: logger.Discard, SkipDefaultTransaction: true, DisableAutomaticPing: true, CreateBatchSize: 500}
}

func (s *Store) limitConnections(limit int) {
	limits := []int{cmp.Or(limit, defaultConnections)}
	if !s.postgres {
		limits = []int{1, max(4, runtime.GOMAXPROCS(0))}
	}
	for i, pool := range s.pools {
		pool.SetMaxOpenConns(limits[i])
		pool.SetMaxIdleConns(limits[i])
		pool.SetConnMaxIdleTime(idleTimeout)
	}
}

// PoolStats describes each pool of connections by its name.
func (s *Store) PoolStats() map[string]sql.DBStats {
	if s.postgres {
		return map[string]sql.DBStats{"postgres": s.pools[0].Stats()}
	}
	return map[string]sql.DBStats{"sqlite_write": s.pools[0].Stats(), "sqlite_read": s.pools[1].Stats()}
}
