package store

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
)

// pipeline runs statements on PostgreSQL in one round trip, which is one transaction.
func (s *Store) pipeline(ctx context.Context, statements []*statement) error {
	var batch pgx.Batch
	for _, statement := range statements {
		queued := batch.Queue(statement.sql, statement.values...)
		if statement.read != nil {
			queued.Query(func(rows pgx.Rows) error { return statement.read(pipedRows{rows}) })
			continue
		}
		queued.Exec(func(result pgconn.CommandTag) error {
			statement.affected = result.RowsAffected()
			return nil
		})
	}
	connection, err := s.pools[0].Conn(ctx)
	if err != nil {
		return translate(err)
	}
	// It only goes back to the pool, which discards one that is broken.
	defer func() { _ = connection.Close() }()
	return translate(connection.Raw(func(driverConnection any) error {
		native, ok := driverConnection.(*stdlib.Conn)
		if !ok {
			return errors.ErrUnsupported
		}
		return native.Conn().SendBatch(ctx, &batch).Close()
	}))
}

type pipedRows struct{ pgx.Rows }

func (r pipedRows) Columns() ([]string, error) {
	return mapped(r.FieldDescriptions(), func(field pgconn.FieldDescription) string { return field.Name }), nil
}
