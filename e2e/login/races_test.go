package login_test

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/testenv/pgtest"
	"github.com/postern-auth/postern/store"
)

// race is a chain on PostgreSQL, with one provider, in which a test decides what happens in the middle of a login.
type race struct {
	*store.Store
	ctx      context.Context
	provider identity.Provider
	users    *identity.Users
	chain    *identity.Chain

	authenticate func(identity.Credentials) (identity.Account, error)
	// Each of these runs once, at the next transaction or the next change of memberships.
	beforeTransaction, beforeMove func()
}

func newRace(t *testing.T) *race {
	t.Helper()
	t.Parallel()
	db, err := store.Open(t.Context(), store.Options{
		PostgresURL: pgtest.Shared(t).NewDatabase(t), Passphrases: map[string]string{"a": "passphrase"}, ActiveLabel: "a",
	})
	testenv.Require(t, err)
	t.Cleanup(func() { testenv.Require(t, db.Close()) })
	zone := identity.Zone{ID: identity.DefaultZoneID}
	zone.Settings.Lockout = identity.LockoutPolicy{AfterFailures: 2, Window: time.Hour, Period: time.Hour}
	r := &race{Store: db, ctx: identity.WithZone(t.Context(), zone), provider: identity.Provider{ID: "p", Origin: "ldap"}}
	testenv.Require(t, errors.Join(db.CreateZone(r.ctx, &zone), db.CreateProvider(r.ctx, &r.provider)))

	logger, lockout := slog.New(slog.DiscardHandler), identity.NewLockout(db, []byte("key"))
	r.users = identity.NewUsers(r, identity.NewHasher(0), lockout)
	r.chain = identity.NewChain(identity.ChainOptions{
		Store: r, Users: r.users, Lockout: lockout, CanonicalName: strings.ToLower, Logger: logger,
		Connectors: func(ctx context.Context) ([]identity.Connector, error) {
			providers, err := db.Providers(ctx)
			connector := identity.Connector{Origin: "ldap", Source: r, Populator: identity.GroupsAsScopes{Logger: logger}}
			return []identity.Connector{connector}[:len(providers)], err
		},
	})
	return r
}

func runOnce(hook *func()) {
	if run := *hook; run != nil {
		*hook = nil
		run()
	}
}

func (r *race) Atomically(ctx context.Context, work func(context.Context) error) error {
	runOnce(&r.beforeTransaction)
	return r.Store.Atomically(ctx, work)
}

func (r *race) MoveUser(ctx context.Context, userID, origin string, joined, left []string) error {
	runOnce(&r.beforeMove)
	return r.Store.MoveUser(ctx, userID, origin, joined, left)
}

func (r *race) Authenticate(_ context.Context, credentials identity.Credentials) (identity.Account, error) {
	return r.authenticate(credentials)
}

func (r *race) Recheck(_ context.Context, known identity.AccountRef) (identity.Account, error) {
	return r.authenticate(identity.Credentials{Password: known.ExternalID})
}

// ChangePassword rejects each new password, without a look at the old one.
func (r *race) ChangePassword(_ context.Context, _ identity.Credentials, _ string) error {
	return &identity.PasswordRejection{Rule: identity.PasswordTooWeak}
}

// byAddress takes any password, as the address of a kim who has no ID.
func byAddress(credentials identity.Credentials) (identity.Account, error) {
	return identity.Account{
		AccountRef: identity.AccountRef{Name: "kim", ExternalID: credentials.Password},
		Groups:     []identity.ExternalGroup{{ID: "cn=ops", Scopes: []string{"ops"}}},
	}, nil
}

func knowsNobody(identity.Credentials) (identity.Account, error) {
	return identity.Account{}, identity.ErrUnknownUser
}

func kimWith(password string) identity.Attempt {
	return identity.Attempt{Credentials: identity.Credentials{Login: "kim", Password: password}}
}

func (r *race) addLocalKim(t *testing.T) identity.User {
	t.Helper()
	hash, err := r.users.HashPassword(r.ctx, "right")
	testenv.Require(t, err)
	kim, err := r.users.Create(r.ctx, identity.User{Origin: identity.LocalOrigin, Name: "kim", Active: true, Verified: true, PasswordHash: hash})
	testenv.Require(t, err)
	return kim
}

func (r *race) wantLogin(t *testing.T, password string, want error) {
	t.Helper()
	if _, err := r.chain.Login(r.ctx, kimWith(password)); !errors.Is(err, want) {
		t.Errorf("the password %s gave %v, want %v", password, err, want)
	}
}

func TestASlowDirectoryLeavesNoTimeForMoreGuesses(t *testing.T) {
	r := newRace(t)
	r.addLocalKim(t)
	arrived, answer := make(chan struct{}), make(chan struct{})
	r.authenticate = func(credentials identity.Credentials) (identity.Account, error) {
		if credentials.Password == "guess" {
			arrived <- struct{}{}
			<-answer
		}
		return identity.Account{}, identity.ErrUnknownUser
	}
	var guesses sync.WaitGroup
	for range 2 {
		guesses.Go(func() { _, _ = r.chain.Login(r.ctx, kimWith("guess")) })
		<-arrived
	}
	r.wantLogin(t, "right", &identity.Refusal{Reason: identity.LockedOut})
	close(answer)
	guesses.Wait()
}

func TestALaterSourcesRejectionForgivesNoGuess(t *testing.T) {
	r := newRace(t)
	r.addLocalKim(t)
	r.authenticate = knowsNobody
	for range 2 {
		if err := r.chain.ChangePassword(r.ctx, kimWith("guess"), "new"); !errors.As(err, new(*identity.PasswordRejection)) {
			t.Errorf("the change gave %v", err)
		}
	}
	r.wantLogin(t, "right", &identity.Refusal{Reason: identity.LockedOut})
}

func TestAChangeOfPasswordUnderWayDoesNotUndoAReset(t *testing.T) {
	r := newRace(t)
	kim := r.addLocalKim(t)
	r.beforeTransaction = func() {
		_, err := r.users.Update(r.ctx, kim.ID, func(user *identity.User) (err error) {
			user.PasswordHash, err = r.users.HashPassword(r.ctx, "reset")
			return err
		})
		testenv.Require(t, err)
	}
	change := kimWith("right")
	change.Hint = identity.LocalOrigin
	if err := r.chain.ChangePassword(r.ctx, change, "intruder's"); !errors.Is(err, identity.ErrBadPassword) {
		t.Errorf("the change gave %v", err)
	}
	r.wantLogin(t, "reset", nil)
}

func TestALoginLeavesNoUserBehindForADeletedProvider(t *testing.T) {
	r := newRace(t)
	r.authenticate = byAddress
	r.beforeTransaction = func() {
		_, err := r.DeleteProvider(r.ctx, r.provider)
		testenv.Require(t, err)
	}
	r.wantLogin(t, "ou=a", &identity.Refusal{Reason: identity.OriginNotAllowed})
	if _, err := r.UserByName(r.ctx, "ldap", "kim"); !errors.Is(err, identity.ErrNotFound) {
		t.Errorf("looking for the user gave %v", err)
	}
}

func TestNamesakesWhoArriveTogetherDoNotShareAUser(t *testing.T) {
	r := newRace(t)
	r.authenticate = byAddress
	r.beforeTransaction = func() { r.wantLogin(t, "ou=first", nil) }
	r.wantLogin(t, "ou=second", &identity.Refusal{Reason: identity.NotUnique})
}

func TestALoginOutlivesAGroupThatIsDeletedMeanwhile(t *testing.T) {
	r := newRace(t)
	testenv.Require(t, r.CreateGroup(r.ctx, &identity.Group{ID: "g", Name: "ops"}))
	r.authenticate = byAddress
	r.beforeMove = func() { testenv.Require(t, r.DeleteGroup(r.ctx, "g")) }
	if login, err := r.chain.Login(r.ctx, kimWith("ou=a")); err != nil || login.Holds("ops") {
		t.Errorf("the login has the scopes %v, %v", login.Scopes, err)
	}
}
