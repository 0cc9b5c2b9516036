package rig

import (
	"database/sql"
	"path/filepath"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib" // Registers the driver pgx.
	"github.com/libtnb/sqlite"
)

// OpenDatabase connects, until the test ends, to the PostgreSQL database, or
// else to the SQLite one in the folder.
func OpenDatabase(t testing.TB, postgresURL, dataDir string) *sql.DB {
	t.Helper()
	driver, source := "pgx", postgresURL
	if postgresURL == "" {
		driver, source = sqlite.DriverName, "file:"+filepath.Join(dataDir, "postern.db")+"?_pragma=busy_timeout(10000)"
	}
	db, err := sql.Open(driver, source)
	if err != nil {
		t.Fatal(err)
	}
	// Tests in parallel share one PostgreSQL's connections.
	db.SetMaxIdleConns(0)
	t.Cleanup(func() { _ = db.Close() })
	return db
}

// Column returns the values of a query's only column.
func Column(t testing.TB, db *sql.DB, query string, arguments ...any) []string {
	t.Helper()
	rows, err := db.QueryContext(t.Context(), query, arguments...)
	if err != nil {
		t.Fatal(err)
	}
	defer rows.Close()
	var values []string
	for rows.Next() {
		var value string
		if err := rows.Scan(&value); err != nil {
			t.Fatal(err)
		}
		values = append(values, value)
	}
	if err := rows.Err(); err != nil {
		t.Fatal(err)
	}
	return values
}
