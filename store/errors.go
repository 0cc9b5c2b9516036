package store

import (
	"errors"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"gorm.io/gorm"
	"modernc.org/sqlite"
	sqlitecodes "modernc.org/sqlite/lib"

	"github.com/postern-auth/postern/identity"
)

// errUnstorable is text that PostgreSQL refuses, such as a NUL or too long a key.
var errUnstorable = identity.Invalid("", "a value is too long, or contains characters that cannot be stored")

// translate turns a driver's error into identity's. What is not known to be
// the caller's fault or ours counts as an outage.
func translate(err error) error {
	var (
		postgresErr *pgconn.PgError
		sqliteErr   *sqlite.Error
	)
	switch {
	case err == nil:
		return nil
	case errors.Is(err, gorm.ErrRecordNotFound):
		return identity.ErrNotFound
	case errors.As(err, new(pgx.ScanArgError)):
		return fmt.Errorf("database: %w", err)
	case errors.As(err, &postgresErr):
		switch code := postgresErr.Code; {
		case code == "23505":
			return identity.ErrExists
		case code == "23503":
			return identity.ErrNotFound
		case strings.HasPrefix(code, "22") || code == "54000":
			return errUnstorable
		case strings.HasPrefix(code, "42") || strings.HasPrefix(code, "23"):
			return fmt.Errorf("database: %w", err)
		}
	case errors.As(err, &sqliteErr):
		switch sqliteErr.Code() {
		case sqlitecodes.SQLITE_CONSTRAINT_UNIQUE, sqlitecodes.SQLITE_CONSTRAINT_PRIMARYKEY:
			return identity.ErrExists
		case sqlitecodes.SQLITE_CONSTRAINT_FOREIGNKEY:
			return identity.ErrNotFound
		case sqlitecodes.SQLITE_ERROR, sqlitecodes.SQLITE_CONSTRAINT_NOTNULL:
			return fmt.Errorf("database: %w", err)
		}
	}
	return fmt.Errorf("%w: database: %w", identity.ErrUnavailable, err)
}

func isDeadlock(err error) bool {
	var postgresErr *pgconn.PgError
	return errors.As(err, &postgresErr) && postgresErr.Code == "40P01"
}

// affecting returns missing if a statement that succeeded touched no row.
func affecting(result *gorm.DB, missing error) error {
	if result.Error == nil && result.RowsAffected == 0 {
		return missing
	}
	return translate(result.Error)
}
