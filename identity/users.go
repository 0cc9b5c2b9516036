package identity

import (
	"context"
	"time"

	"github.com/google/uuid"
)

const verbPasswordChanged = "password_changed"

type userAdminStore interface {
	Journal
	locker
	userStore
	DeleteUser(ctx context.Context, user User) error
}

// Users manages a zone's users and records each change.
type Users struct {
	store   userAdminStore
	hasher  *Hasher
	lockout *Lockout
}

// NewUsers returns Users.
func NewUsers(store userAdminStore, hasher *Hasher, lockout *Lockout) *Users {
	return &Users{store: store, hasher: hasher, lockout: lockout}
}

// Get returns a user, or ErrNotFound.
func (u *Users) Get(ctx context.Context, id string) (User, error) { return u.store.User(ctx, id) }

// ByName returns the user with that name in an origin, or ErrNotFound.
func (u *Users) ByName(ctx context.Context, origin, name string) (User, error) {
	return u.store.UserByName(ctx, origin, name)
}

// HashPassword checks a new local password against the zone's policy and
// returns a value for User.PasswordHash. It is slow: keep it out of transactions.
func (u *Users) HashPassword(ctx context.Context, password string) (string, error) {
	if err := ZoneOf(ctx).Settings.Passwords.check(password); err != nil {
		return "", err
	}
	return u.hasher.Hash(ctx, password)
}

// Create stores a new user under a new ID. It returns ErrExists for a name,
// or a local email, that is taken.
func (u *Users) Create(ctx context.Context, user User) (User, error) {
	if err := user.validate(); err != nil {
		return User{}, err
	}
	user.ID, user.PasswordChanged = uuid.NewString(), time.Now()
	user.EndTokens()
	err := u.store.Atomically(ctx, func(ctx context.Context) error {
		if err := u.store.CreateUser(ctx, &user); err != nil {
			return err
		}
		return Change[User]{Target: user.target(), Verb: "created", After: &user}.Record(ctx, u.store)
	})
	return user, err
}

// Update applies edit to the stored user. A new name, email, password or
// login method, or a deactivation, ends the user's tokens and browser sessions.
func (u *Users) Update(ctx context.Context, id string, edit func(user *User) error) (User, error) {
	return u.update(ctx, id, "updated", edit)
}

// setPassword replaces a local user's password, which also lifts a lockout. If
// the old one was proven, that must still hold: a change under way must not undo a reset.
func (u *Users) setPassword(ctx context.Context, user User, password string, proven bool) error {
	hash, err := u.HashPassword(ctx, password)
	if err != nil {
		return err
	}
	unchanged, err := u.hasher.Verify(ctx, user.PasswordHash, password)
	if err != nil {
		return err
	}
	if unchanged {
		return &PasswordRejection{Rule: PasswordReused, Detail: "Your new password cannot be the same as the old password."}
	}
	_, err = u.update(ctx, user.ID, verbPasswordChanged, func(stored *User) error {
		if proven && stored.Stamp != user.Stamp {
			return ErrBadPassword
		}
		stored.PasswordHash = hash
		return nil
	})
	return err
}

// EndTokens makes all of a user's tokens and browser sessions invalid.
func (u *Users) EndTokens(ctx context.Context, id string) error {
	_, err := u.update(ctx, id, "tokens_revoked", func(user *User) error {
		user.EndTokens()
		return nil
	})
	return err
}

// Unlock clears a user's count of wrong passwords.
func (u *Users) Unlock(ctx context.Context, id string) error {
	return u.locked(ctx, id, func(ctx context.Context, user User) error {
		if err := u.lockout.clear(ctx, user); err != nil {
			return err
		}
		return Change[User]{Target: user.target(), Verb: "unlocked"}.Record(ctx, u.store)
	})
}

// Delete removes a user with their memberships and tokens, if check, which
// may be nil, accepts the stored user.
func (u *Users) Delete(ctx context.Context, id string, check func(user User) error) (deleted User, err error) {
	err = u.locked(ctx, id, func(ctx context.Context, user User) error {
		if check != nil {
			if err := check(user); err != nil {
				return err
			}
		}
		if err := u.store.DeleteUser(ctx, user); err != nil {
			return err
		}
		deleted = user
		return Change[User]{Target: user.target(), Verb: "deleted", Before: &user}.Record(ctx, u.store)
	})
	return deleted, err
}

func (u *Users) update(ctx context.Context, id, verb string, edit func(user *User) error) (after User, err error) {
	err = u.locked(ctx, id, func(ctx context.Context, before User) error {
		after = before
		if err := edit(&after); err != nil {
			return err
		}
		if after.ID != before.ID || after.Origin != before.Origin {
			return Invalid("origin", "a user's id and origin cannot be changed")
		}
		if err := after.validate(); err != nil {
			return err
		}
		if after.PasswordHash != before.PasswordHash {
			after.PasswordChanged, after.PasswordChangeRequired = time.Now(), false
			if err := u.lockout.clear(ctx, after); err != nil {
				return err
			}
		}
		if endsTokens(before, after) {
			after.EndTokens()
		}
		if err := u.store.UpdateUser(ctx, &after); err != nil {
			return err
		}
		change := Change[User]{Target: after.target(), Verb: verb, Before: &before, After: &after}
		if err := change.Record(ctx, u.store); err != nil || after.PasswordHash == before.PasswordHash || verb == verbPasswordChanged {
			return err
		}
		// The values before and after leave the password out, so it needs an event of its own.
		return Change[User]{Target: after.target(), Verb: verbPasswordChanged}.Record(ctx, u.store)
	})
	return after, err
}

func endsTokens(before, after User) bool {
	return after.Name != before.Name || after.Email != before.Email || after.PasswordHash != before.PasswordHash ||
		after.LoginMethod != before.LoginMethod || before.Active && !after.Active ||
		after.PasswordChangeRequired && !before.PasswordChangeRequired
}

// locked runs work in a transaction in which no other admin changes the user.
func (u *Users) locked(ctx context.Context, id string, work func(ctx context.Context, user User) error) error {
	return u.store.Atomically(ctx, func(ctx context.Context) error {
		if err := u.store.Lock(ctx, "user "+id); err != nil {
			return err
		}
		user, err := u.store.User(ctx, id)
		if err != nil {
			return err
		}
		return work(ctx, user)
	})
}
