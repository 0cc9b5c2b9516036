package store

import (
	"context"

	"gorm.io/gorm"
)

// statement is SQL that gorm has built and not run. What every login, refresh
// or token check runs takes this form, so that parallel requests can share a
// round trip to the database, and a commit.
type statement struct {
	sql    string
	values []any
	// read takes the rows of a query. Without it, affected is set instead.
	read     func(rows resultRows) error
	affected int64
}

func built(query *gorm.DB) *statement {
	return &statement{sql: query.Statement.SQL.String(), values: query.Statement.Vars}
}

func (s *Store) statement(sql string, values ...any) *statement {
	return built(s.drafts.Raw(sql, values...))
}

func insertion[Row any](s *Store, table string, row *Row) *statement {
	return built(s.drafts.Table(table).Create(row))
}

// updateIfFree assigns a time to the zone's row with the ID, unless another transaction has locked it.
func (s *Store) updateIfFree(ctx context.Context, table, id, assignments string, at millis) *statement {
	row := "zone_id = ? AND id = ?"
	if s.postgres {
		row = "ctid = (SELECT ctid FROM " + table + " WHERE " + row + " FOR NO KEY UPDATE SKIP LOCKED)"
	}
	return s.statement("UPDATE "+table+" SET "+assignments+" WHERE "+row, at, zoneID(ctx), id)
}

// fetch returns the rows of a query that reads little, by an index: a slow one would delay others.
func fetch[Row any](ctx context.Context, s *Store, sql string, values ...any) ([]Row, error) {
	var found []Row
	query := s.statement(sql, values...)
	query.read = func(rows resultRows) (err error) {
		found, err = scanRows[Row](rows)
		return err
	}
	var err error
	if s.postgres && transactionOf(ctx) == nil {
		err = s.reads.run(ctx, query)
	} else {
		err = query.runOn(ctx, s.read(ctx))
	}
	if err != nil {
		return nil, err
	}
	return found, nil
}

// fetchOne is one for fetch.
func fetchOne[Row any](ctx context.Context, s *Store, sql string, values ...any) (Row, error) {
	rows, err := fetch[Row](ctx, s, sql, values...)
	if len(rows) == 0 {
		var none Row
		return none, orNotFound(err)
	}
	return rows[0], nil
}

// commit runs all of the statements or none. They must wait for no lock, which
// would delay others, and must not change the outcome of a token check, whose
// cache does not hear of them.
func (s *Store) commit(ctx context.Context, statements ...*statement) error {
	if transactionOf(ctx) == nil {
		return s.commits.run(ctx, statements...)
	}
	return s.runInTurn(ctx, statements)
}

// runInTurn runs statements in the context's transaction, or else in one of their own.
func (s *Store) runInTurn(ctx context.Context, statements []*statement) error {
	return s.Atomically(ctx, func(ctx context.Context) error {
		for _, statement := range statements {
			if err := statement.runOn(ctx, s.write(ctx)); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *statement) runOn(ctx context.Context, db *gorm.DB) error {
	connection := db.Statement.ConnPool
	if s.read == nil {
		result, err := connection.ExecContext(ctx, s.sql, s.values...)
		if err == nil {
			s.affected, err = result.RowsAffected()
		}
		return translate(err)
	}
	rows, err := connection.QueryContext(ctx, s.sql, s.values...) //nolint:rowserrcheck // read does.
	if err != nil {
		return translate(err)
	}
	defer rows.Close()
	return translate(s.read(rows))
}
