package store_test

import (
	"context"
	"path/filepath"
	"testing"

	"github.com/google/uuid"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/testenv/pgtest"
	"github.com/postern-auth/postern/store"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// fixture is a new store with one zone, which ctx is in.
type fixture struct {
	*store.Store
	options store.Options
	ctx     context.Context
}

// eachDatabase runs a test with the options of an empty database of each kind.
func eachDatabase(t *testing.T, test func(t *testing.T, options store.Options)) {
	t.Helper()
	t.Parallel()
	t.Run("sqlite", func(t *testing.T) {
		test(t, withKey(store.Options{Path: filepath.Join(t.TempDir(), "a folder's #1 db?.sqlite")}))
	})
	t.Run("postgres", func(t *testing.T) { test(t, onPostgres(t)) })
}

func onPostgres(t *testing.T) store.Options {
	t.Helper()
	return withKey(store.Options{PostgresURL: pgtest.Shared(t).NewDatabase(t)})
}

func withKey(options store.Options) store.Options {
	options.Passphrases, options.ActiveLabel = map[string]string{"first": "a passphrase"}, "first"
	return options
}

// eachStore runs a test on a new store of each kind.
func eachStore(t *testing.T, test func(t *testing.T, f fixture)) {
	t.Helper()
	eachDatabase(t, func(t *testing.T, options store.Options) { test(t, newFixture(t, options)) })
}

func newFixture(t *testing.T, options store.Options) fixture {
	t.Helper()
	f := fixture{Store: openStore(t, options), options: options}
	f.ctx = f.newZone(t, identity.DefaultZoneID)
	return f
}

func openStore(t *testing.T, options store.Options) *store.Store {
	t.Helper()
	db, err := store.Open(t.Context(), options)
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	return db
}

func (f fixture) newZone(t *testing.T, id string) context.Context {
	t.Helper()
	zone := identity.Zone{ID: id, Subdomain: id, Name: id, Active: true}
	must(t, f.CreateZone(t.Context(), &zone))
	return identity.WithZone(t.Context(), zone)
}

func (f fixture) newUser(t *testing.T, origin, name string) identity.User {
	t.Helper()
	user := identity.User{ID: uuid.NewString(), Origin: origin, Name: name, Email: name + "@example.test", Active: true}
	must(t, f.CreateUser(f.ctx, &user))
	return user
}

func (f fixture) newGroup(t *testing.T, name string) identity.Group {
	t.Helper()
	group := identity.Group{ID: uuid.NewString(), Name: name}
	must(t, f.CreateMissingGroups(f.ctx, []identity.Group{group}))
	return group
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// errorOf drops a call's value.
func errorOf[T any](_ T, err error) error { return err }
