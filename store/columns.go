package store

import (
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5/pgtype"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/postern-auth/postern/identity"
)

// millis is a time as stored: Unix milliseconds, with 0 for never.
type millis int64

func toMillis(t time.Time) millis {
	if t.IsZero() {
		return 0
	}
	return millis(t.UnixMilli())
}

func (m millis) time() time.Time {
	if m == 0 {
		return time.Time{}
	}
	return time.UnixMilli(int64(m))
}

func now() millis { return toMillis(time.Now()) }

// nullable stores the empty string as NULL, which no unique index compares.
func nullable(text string) sql.NullString { return sql.NullString{String: text, Valid: text != ""} }

// asJSON is a column that holds a value as JSON text.
type asJSON[T any] struct{ Of T }

func (asJSON[T]) GormDataType() string { return "text" }

func (j asJSON[T]) Value() (driver.Value, error) {
	encoded, err := json.Marshal(j.Of)
	return string(encoded), err
}

func (j *asJSON[T]) Scan(source any) error {
	text, ok := source.(string)
	if !ok {
		return fmt.Errorf("a JSON column holds a %T", source)
	}
	*j = asJSON[T]{}
	return json.Unmarshal([]byte(text), &j.Of)
}

// metaColumns are identity.Meta in a row.
type metaColumns struct {
	Version  int
	Created  millis
	Modified millis
}

func (c metaColumns) meta() identity.Meta {
	return identity.Meta{Version: c.Version, Created: c.Created.time(), Modified: c.Modified.time()}
}

// firstVersion fills in the times that a new resource lacks; an imported one brings its own.
func firstVersion(meta identity.Meta) metaColumns {
	if meta.Created.IsZero() {
		meta.Created = time.Now()
	}
	if meta.Modified.IsZero() {
		meta.Modified = meta.Created
	}
	return metaColumns{Version: meta.Version, Created: toMillis(meta.Created), Modified: toMillis(meta.Modified)}
}

func nextVersion(meta identity.Meta) metaColumns {
	return metaColumns{Version: meta.Version + 1, Created: toMillis(meta.Created), Modified: now()}
}

// replace overwrites the row with the ID, if it is still at the version before the new row's.
func replace[Row any](table *gorm.DB, id string, row *Row, next metaColumns, except ...string) error {
	// Keys are left out, since PostgreSQL locks a row harder when they are set.
	except = append(except, "zone_id", "id")
	return affecting(table.Where("id = ? AND version = ?", id, next.Version-1).Select("*").Omit(except...).Updates(row), identity.ErrStale)
}

// deleteRows deletes what the query selects.
func deleteRows(query *gorm.DB) *gorm.DB { return query.Delete(&struct{}{}) }

var skipExisting = clause.OnConflict{DoNothing: true}

// among is "column IN values" with a single parameter, so that the statement is
// the same for any number of values and never meets the limit on parameters.
func (s *Store) among(column string, values []string) clause.Expr {
	const fewValues = 32
	if s.postgres && len(values) > fewValues {
		return gorm.Expr(column+" = ANY(?::text[])", textArray(values))
	}
	if s.postgres {
		// The subquery hides a short array's size, so that PostgreSQL keeps one plan instead of making one each time.
		return gorm.Expr(column+" = ANY((SELECT ?::text[])::text[])", textArray(values))
	}
	return gorm.Expr(column+" IN (SELECT value FROM json_each(?))", asJSON[[]string]{append([]string{}, values...)})
}

// textArray is a PostgreSQL array. gorm would spread a slice into a list.
func textArray(values []string) pgtype.Array[string] {
	size := pgtype.ArrayDimension{Length: int32(len(values)), LowerBound: 1} //nolint:gosec // No request holds two billion values.
	return pgtype.Array[string]{Elements: values, Dims: []pgtype.ArrayDimension{size}, Valid: true}
}

func mapped[From, To any](values []From, convert func(From) To) []To {
	converted := make([]To, len(values))
	for i, value := range values {
		converted[i] = convert(value)
	}
	return converted
}

// insertNew adds the rows that conflict with none, and returns their number.
func insertNew[Row any](table *gorm.DB, rows []Row) (int, error) {
	if len(rows) == 0 {
		return 0, nil
	}
	result := table.Clauses(skipExisting).Create(&rows)
	return int(result.RowsAffected), translate(result.Error)
}
