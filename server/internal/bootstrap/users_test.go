package bootstrap

import (
	"path/filepath"
	"testing"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/store"
)

func TestAStartKeepsWhatARunningInstanceDidMeanwhile(t *testing.T) {
	db, err := store.Open(t.Context(), store.Options{Path: filepath.Join(t.TempDir(), "db"), Passphrases: map[string]string{"a": "b"}, ActiveLabel: "a"})
	testenv.Require(t, err)
	defer func() { testenv.Require(t, db.Close()) }()
	b := Bootstrap{Config: config.Default(), Store: db, Groups: identity.NewGroups(db)}
	b.Users = identity.NewUsers(db, identity.NewHasher(1), identity.NewLockout(db, db.DigestKey("lockout")))
	zone := NewDefaultZone(b.Config)
	testenv.Require(t, db.CreateZone(t.Context(), zone))
	ctx := identity.WithZone(t.Context(), *zone)

	entry := config.User{Origin: identity.LocalOrigin, Name: "kim", Email: "kim@example.com", GivenName: "Kim"}
	stale, err := b.Users.Create(ctx, identity.User{Origin: entry.Origin, Name: entry.Name, Email: entry.Email, Active: true})
	testenv.Require(t, err)
	blocked, err := b.Users.Update(ctx, stale.ID, func(user *identity.User) error {
		user.Active = false
		return nil
	})
	testenv.Require(t, err)

	testenv.Require(t, b.overrideUser(ctx, stale, entry))
	if user, err := b.Users.Get(ctx, stale.ID); err != nil || user.Active || user.Stamp != blocked.Stamp || user.GivenName != "Kim" {
		t.Errorf("the user became %+v: %v", user, err)
	}
}
