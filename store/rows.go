package store

import (
	"errors"
	"reflect"
	"sync"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/postern-auth/postern/identity"
)

// one returns the query's first row.
func one[Row any](query *gorm.DB) (Row, error) {
	var row Row
	if err := query.Take(&row).Error; err != nil {
		return row, orNotFound(translate(err))
	}
	return row, nil
}

// orNotFound is the error of a look-up without a row. A key that cannot be stored finds nothing.
func orNotFound(err error) error {
	if err == nil || errors.Is(err, errUnstorable) {
		return identity.ErrNotFound
	}
	return err
}

// all returns the query's rows, converted.
func all[Row, T any](query *gorm.DB, convert func(Row) T) ([]T, error) {
	rows, err := rowsOf[Row](query)
	if err != nil {
		return nil, err
	}
	return mapped(rows, convert), nil
}

func count(query *gorm.DB) (int, error) {
	var total int64
	err := query.Count(&total).Error
	return int(total), translate(err)
}

func rowsOf[Row any](query *gorm.DB) ([]Row, error) {
	rows, err := query.Rows() //nolint:rowserrcheck // scanRows does.
	if err != nil {
		return nil, translate(err)
	}
	defer rows.Close()
	found, err := scanRows[Row](rows)
	return found, translate(err)
}

// resultRows are what database/sql and pgx have in common.
type resultRows interface {
	Columns() ([]string, error)
	Next() bool
	Scan(targets ...any) error
	Err() error
}

var rowSchemas sync.Map

// scanRows matches columns to fields as gorm does, but once for all rows.
func scanRows[Row any](rows resultRows) ([]Row, error) {
	// After an error, pgx has no columns to ask about.
	if !rows.Next() {
		return nil, rows.Err()
	}
	var row Row
	targets, err := fieldsFor(&row, rows)
	if err != nil {
		return nil, err
	}
	var found []Row
	for more := true; more; more = rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return nil, err
		}
		found = append(found, row)
	}
	return found, rows.Err()
}

func fieldsFor[Row any](row *Row, rows resultRows) ([]any, error) {
	model, err := schema.Parse(row, &rowSchemas, schema.NamingStrategy{})
	if err != nil {
		return nil, err
	}
	columns, err := rows.Columns()
	targets := make([]any, len(columns))
	for i, column := range columns {
		if field, known := model.FieldsByDBName[column]; known {
			targets[i] = reflect.ValueOf(row).Elem().FieldByIndex(field.StructField.Index).Addr().Interface()
		} else {
			// A newer instance may have added it to the table.
			targets[i] = new(any)
		}
	}
	return targets, err
}
