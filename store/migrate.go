package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/pressly/goose/v3"
)

// migrationFiles are numbered from 1 without gaps. A released one is never edited.
//
//go:embed migrations/*.sql
var migrationFiles embed.FS

const (
	versionTable = "schema_versions"
	// migrationLock is our advisory lock's number: "postern" in ASCII.
	migrationLock = 0x706f737465726e
)

func (s *Store) migrate(ctx context.Context) error {
	migrations, err := s.migrations()
	if err != nil {
		return err
	}
	// An error here may come from another instance's migration, so it counts only under the lock.
	if version, err := s.checkVersion(ctx); err == nil && version == migrations[len(migrations)-1].Version {
		return nil
	}
	pool, dialect := s.pools[0], goose.DialectSQLite3
	if s.postgres {
		dialect = goose.DialectPostgres
		release, err := lockMigrations(ctx, pool)
		if err != nil {
			return fmt.Errorf("wait for another instance's migration: %w", err)
		}
		defer release()
	}
	if _, err := s.checkVersion(ctx); err != nil {
		return err
	}
	provider, err := goose.NewProvider(dialect, pool, nil,
		goose.WithGoMigrations(migrations...), goose.WithDisableGlobalRegistry(true), goose.WithTableName(versionTable))
	if err == nil {
		_, err = provider.Up(ctx)
	}
	if err != nil {
		return fmt.Errorf("migrate the database: %w", err)
	}
	return nil
}

// lockMigrations waits its turn in the server. goose's own lock polls, and is
// taken only after the version table has been created.
// The lock is a transaction's, which also works through a connection pooler.
func lockMigrations(ctx context.Context, pool *sql.DB) (release func(), err error) {
	holder, err := pool.BeginTx(ctx, nil)
	if err != nil {
		return nil, err
	}
	release = func() { _ = holder.Rollback() } // If it fails, the connection has gone, and the lock with it.
	// The holder idles while the migrations run, so this bounds both them and a frozen instance.
	const lock = "SELECT set_config('idle_in_transaction_session_timeout', '5min', true), pg_advisory_xact_lock($1)"
	if _, err := holder.ExecContext(ctx, lock, migrationLock); err != nil {
		release()
		return nil, err
	}
	return release, nil
}

// migrations serve both databases. SQLite compares text byte by byte as it is,
// and knows no collation named "C".
func (s *Store) migrations() ([]*goose.Migration, error) {
	names, err := fs.Glob(migrationFiles, "migrations/*.sql")
	if err != nil {
		return nil, err
	}
	var migrations []*goose.Migration
	for _, name := range names {
		version, err := goose.NumericComponent(name)
		if err != nil {
			return nil, err
		}
		content, err := migrationFiles.ReadFile(name)
		if err != nil {
			return nil, err
		}
		statements := string(content)
		if !s.postgres {
			statements = strings.ReplaceAll(statements, ` COLLATE "C"`, "")
		}
		migrations = append(migrations, goose.NewGoMigration(version, &goose.GoFunc{RunTx: func(ctx context.Context, tx *sql.Tx) error {
			_, err := tx.ExecContext(ctx, statements)
			return err
		}}, nil))
	}
	return migrations, nil
}

// Schema says how a database's schema stands to this build's.
type Schema int

// A newer schema is an error.
const (
	SchemaMissing Schema = iota
	SchemaOlder
	SchemaCurrent
)

// InspectSchema looks at a database without migrating it.
func InspectSchema(ctx context.Context, options Options) (schema Schema, err error) {
	s, err := connect(ctx, options)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, s.Close()) }()
	version, err := s.checkVersion(ctx)
	if err != nil || version == 0 {
		return SchemaMissing, err
	}
	migrations, err := s.migrations()
	if err != nil || version < migrations[len(migrations)-1].Version {
		return SchemaOlder, err
	}
	return SchemaCurrent, nil
}

// checkVersion returns the schema's version, and refuses one that this build does not know.
func (s *Store) checkVersion(ctx context.Context) (int64, error) {
	migrations, err := s.migrations()
	if err != nil {
		return 0, err
	}
	tables := s.read(ctx).Migrator()
	if !tables.HasTable(versionTable) {
		if tables.HasTable("users") {
			return 0, fmt.Errorf("the database holds another program's tables; give Postern an empty one, and fill it from UAA's with postern import-uaa")
		}
		return 0, s.Ping(ctx)
	}
	var version int64
	if err := s.read(ctx).Table(versionTable).Select("COALESCE(MAX(version_id), 0)").Scan(&version).Error; err != nil {
		return 0, translate(err)
	}
	if known := migrations[len(migrations)-1].Version; version > known {
		return 0, fmt.Errorf("the database has schema version %d and this build knows only %d; run the newer Postern that wrote it", version, known)
	}
	return version, nil
}
