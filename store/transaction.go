package store

import (
	"context"

	"gorm.io/gorm"

	"github.com/postern-auth/postern/identity"
)

// deadlockTries bounds how often a transaction that lost a deadlock is run.
const deadlockTries = 3

type transaction struct {
	db *gorm.DB
	// invalidates is set once it has changed something that is cached.
	invalidates bool
	// changesChecks is the same for what token checks have read.
	changesChecks bool
}

type transactionKey struct{}

func transactionOf(ctx context.Context) *transaction {
	tx, _ := ctx.Value(transactionKey{}).(*transaction)
	return tx
}

// Atomically implements identity.Journal.
func (s *Store) Atomically(ctx context.Context, work func(ctx context.Context) error) error {
	if transactionOf(ctx) != nil {
		return work(ctx)
	}
	for try := 1; ; try++ {
		err := s.transact(ctx, work)
		if !isDeadlock(err) || try == deadlockTries {
			return err
		}
	}
}

func (s *Store) transact(ctx context.Context, work func(ctx context.Context) error) error {
	tx := &transaction{db: s.writer.WithContext(ctx).Begin()}
	if tx.db.Error != nil {
		return translate(tx.db.Error)
	}
	// After a commit this does nothing; before one it covers errors and panics.
	defer tx.db.Rollback()
	if err := work(context.WithValue(ctx, transactionKey{}, tx)); err != nil {
		return err
	}
	err := tx.db.Commit().Error
	// A commit whose answer was lost may still have happened.
	if tx.invalidates {
		s.generation.Add(1)
	}
	if tx.changesChecks {
		s.recent.generation.Add(1)
	}
	return translate(err)
}

// Lock holds a name until the context's transaction ends. SQLite runs one
// writing transaction at a time, which is lock enough.
func (s *Store) Lock(ctx context.Context, name string) error {
	if !s.postgres {
		return nil
	}
	name = identity.Digest(zoneID(ctx) + " " + name)
	return translate(s.write(harmless(ctx)).Exec("SELECT pg_advisory_xact_lock(hashtextextended(?, 0))", name).Error)
}

// changeCached runs a change after which nothing cached may be served.
func (s *Store) changeCached(ctx context.Context, change func(ctx context.Context) error) error {
	return s.Atomically(ctx, func(ctx context.Context) error {
		transactionOf(ctx).invalidates = true
		return change(ctx)
	})
}

func (s *Store) read(ctx context.Context) *gorm.DB  { return joining(ctx, s.reader) }
func (s *Store) write(ctx context.Context) *gorm.DB { return joining(ctx, s.writer) }

func joining(ctx context.Context, pool *gorm.DB) *gorm.DB {
	if tx := transactionOf(ctx); tx != nil {
		pool = tx.db
	}
	return pool.WithContext(ctx)
}

// from starts a query on the zone's rows of a table.
func (s *Store) from(ctx context.Context, table string) *gorm.DB {
	return s.read(ctx).Table(table).Where(table+".zone_id = ?", zoneID(ctx))
}

// into starts an update or a delete on the zone's rows of a table.
func (s *Store) into(ctx context.Context, table string) *gorm.DB {
	return s.write(ctx).Table(table).Where(table+".zone_id = ?", zoneID(ctx))
}

func zoneID(ctx context.Context) string { return identity.ZoneOf(ctx).ID }
