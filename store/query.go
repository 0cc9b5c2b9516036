package store

import (
	"context"
	"maps"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/postern-auth/postern/identity"
)

// catalog is all that a query may name in a table. Only its text becomes SQL;
// what a caller sends is always a bound value.
type catalog struct {
	// table has the columns zone_id and id.
	table string
	// fields are keyed by name in lower case.
	fields map[string]field
	// sortBy is the field that orders a query that names none.
	sortBy string
	// pageByID finds a page's IDs first, which an index alone can often do, and
	// only then reads their rows. The table's key must be zone_id and id.
	pageByID bool
}

// field is a column that is never NULL.
type field struct {
	column string
	kind   fieldKind
	// via is set for a column of another table.
	via *relation
	// indexedPrefix, if set, is the n of an index on substr(column, 1, n).
	indexedPrefix int
}

type fieldKind int

const (
	// plainText is compared without regard to case. No index helps.
	plainText fieldKind = iota
	// foldedText is a column that holds identity.Fold of the text.
	foldedText
	// lowerText is a column that is in lower case by nature, such as a UUID.
	lowerText
	// exactText is compared byte for byte.
	exactText
	// plainTexts is a JSON array of plainText.
	plainTexts
	boolean
	number
	// instant is Unix milliseconds, with 0 for never.
	instant
)

// relation is the rows of another table that belong to a resource.
type relation struct {
	// rows is a table or a subquery, which conditions know as "related".
	rows string
	// owner is its column for the resource's ID.
	owner string
	// condition, if any, narrows the rows.
	condition string
}

func (c catalog) field(parameter, name string) (field, error) {
	found, known := c.fields[strings.ToLower(name)]
	if !known {
		names := strings.Join(slices.Sorted(maps.Keys(c.fields)), ", ")
		return field{}, identity.Invalid(parameter, "Invalid %s: there is no attribute %.100q; there are %s", parameter, name, names)
	}
	return found, nil
}

// list answers a query in a fixed number of statements.
func list[Row, T any](ctx context.Context, s *Store, c catalog, query identity.Query, convert func(Row) T) (page identity.Page[T], err error) {
	order, err := s.order(c, query)
	if err != nil {
		return page, err
	}
	matching, err := s.matching(ctx, c, query.Filter)
	if err != nil {
		return page, err
	}
	everybody := query.Filter == nil && c.table == usersTable
	if query.Limit > 0 {
		rows := matching.Order(order).Limit(query.Limit)
		if !everybody || order != oldestFirst {
			rows = rows.Offset(query.Offset)
		} else if rows, err = s.skipUsers(ctx, rows, query.Offset); err != nil {
			return page, err
		}
		if c.pageByID {
			rows = s.from(ctx, c.table).Where(s.amongSelected(rows.Select("id"))).Order(order)
		}
		if page.Items, err = all(rows, convert); err != nil {
			return page, err
		}
		// A page that is not full is the last, unless it lies beyond the last.
		if found := len(page.Items); found < query.Limit && (found > 0 || query.Offset == 0) {
			page.Total = query.Offset + found
			return page, nil
		}
	}
	if everybody {
		page.Total, err = s.countUsers(ctx)
	} else {
		page.Total, err = count(matching)
	}
	return page, err
}

// matching returns a query, which can be used several times, for the rows that pass the filter.
func (s *Store) matching(ctx context.Context, c catalog, filter identity.Filter) (*gorm.DB, error) {
	rows := s.from(ctx, c.table)
	if filter != nil {
		condition := &compiler{catalog: c, postgres: s.postgres, zoneID: zoneID(ctx)}
		if err := condition.filter(filter); err != nil {
			return nil, err
		}
		rows = rows.Where(clause.Expr{SQL: condition.sql.String(), Vars: condition.values})
	}
	return rows.Session(&gorm.Session{}), nil
}

// amongSelected is "id IN (query)", in a form that makes the database run the query first.
func (s *Store) amongSelected(query *gorm.DB) clause.Expr {
	if s.postgres {
		return gorm.Expr("id = ANY(ARRAY(?))", query)
	}
	return gorm.Expr("id IN (?)", query)
}

func (s *Store) order(c catalog, query identity.Query) (string, error) {
	if query.SortBy == "" {
		query.SortBy = c.sortBy
	}
	by, err := c.field("sortBy", query.SortBy)
	if err != nil {
		return "", err
	}
	key := by.column
	switch by.kind {
	case plainText, plainTexts:
		// Under this collation both databases lower the same letters: ASCII's.
		key = "lower(" + bytewise(s.postgres, key) + ")"
	case exactText:
		key = bytewise(s.postgres, key)
	}
	if by.via != nil {
		if by.kind == boolean {
			return "", identity.Invalid("sortBy", "Invalid sortBy: a list cannot be sorted by %s", query.SortBy)
		}
		key = "COALESCE((SELECT MIN(" + key + ") " + by.via.of(c.table) + "), '')"
	}
	direction := " ASC"
	if query.Descending {
		direction = " DESC"
	}
	return key + direction + ", id" + direction, nil
}

// of is the FROM and WHERE of the rows that belong to the table's current row.
func (r *relation) of(table string) string {
	return "FROM " + r.rows + " related WHERE related.zone_id = " + table + ".zone_id AND related." + r.owner + " = " + table + ".id" + r.narrowing()
}

func (r *relation) narrowing() string {
	if r.condition == "" {
		return ""
	}
	return " AND " + r.condition
}

// bytewise makes PostgreSQL compare text as SQLite does, whatever its locale.
func bytewise(postgres bool, text string) string {
	if postgres {
		return text + ` COLLATE "C"`
	}
	return text
}
