package identity

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"time"
)

// failureStore keeps wrong passwords by counter, in the context's zone.
type failureStore interface {
	Journal
	locker
	// Failures returns the times of the counter's failures, newest first.
	Failures(ctx context.Context, counter string) ([]time.Time, error)
	AddFailure(ctx context.Context, counter, id string, at, expires time.Time) error
	DeleteFailure(ctx context.Context, counter, id string) error
	ClearFailures(ctx context.Context, counters []string) error
}

// Lockout counts wrong passwords, for every instance together.
type Lockout struct {
	store failureStore
	key   []byte
}

// NewLockout returns a Lockout whose counters are named by digests under key,
// since what was typed as a name may be a password.
func NewLockout(store failureStore, key []byte) *Lockout {
	return &Lockout{store: store, key: key}
}

// Locked reports whether the user's account is locked out.
func (l *Lockout) Locked(ctx context.Context, user User) (bool, error) {
	for _, counter := range l.countersOf(user) {
		if state, err := l.read(ctx, counter); err != nil || state.locked {
			return state.locked, err
		}
	}
	return false, nil
}

func (l *Lockout) clear(ctx context.Context, user User) error {
	counters := l.countersOf(user)
	for _, name := range []string{user.Name, user.Email, user.Account.Name} {
		counters = append(counters, l.decoy(LocalOrigin, name))
	}
	return l.store.ClearFailures(ctx, counters)
}

// countersOf covers each name under which a source may have admitted the user.
func (l *Lockout) countersOf(user User) []string {
	counters := []string{l.counter(user.Origin, user.ID), l.counter(user.Origin, user.Name)}
	for _, name := range []string{user.Account.ID, user.Account.Name, user.Account.ExternalID} {
		if name != "" {
			counters = append(counters, l.counter(user.AccountOrigin, name))
		}
	}
	return counters
}

// counter names an account's count.
func (l *Lockout) counter(origin, account string) string {
	mac := hmac.New(sha256.New, l.key)
	mac.Write([]byte(origin + "\x00" + Fold(account)))
	return hex.EncodeToString(mac.Sum(nil))
}

// decoy names the count of a name that the origin does not know. It bars no
// login, and no typed name makes it an account's.
func (l *Lockout) decoy(origin, name string) string { return l.counter("\x00"+origin, name) }

type lockState struct {
	failures int
	locked   bool
}

func (l *Lockout) read(ctx context.Context, counter string) (lockState, error) {
	policy := ZoneOf(ctx).Settings.Lockout
	if policy.AfterFailures <= 0 {
		return lockState{}, nil
	}
	failures, err := l.store.Failures(ctx, counter)
	return lockState{failures: len(failures), locked: policy.locks(failures, time.Now())}, err
}

// failure is a wrong password. It has an ID if it was counted.
type failure struct {
	id string
	// wasLocked says that the account was locked already, and locks that it is by this failure.
	wasLocked, locks bool
}

// fail counts a wrong password, unless the account is locked.
func (l *Lockout) fail(ctx context.Context, counter string) (result failure, err error) {
	policy := ZoneOf(ctx).Settings.Lockout
	if policy.AfterFailures <= 0 {
		return failure{}, nil
	}
	err = l.store.Atomically(ctx, func(ctx context.Context) error {
		if err := l.store.Lock(ctx, "lockout "+counter); err != nil {
			return err
		}
		earlier, err := l.store.Failures(ctx, counter)
		now := time.Now()
		if result = (failure{wasLocked: policy.locks(earlier, now)}); err != nil || result.wasLocked {
			return err
		}
		result.id, result.locks = rand.Text(), policy.locks(append([]time.Time{now}, earlier...), now)
		return l.store.AddFailure(ctx, counter, result.id, now, now.Add(policy.Window+policy.Period))
	})
	return result, err
}

// forgive takes a failure back.
func (l *Lockout) forgive(ctx context.Context, counter string, counted failure) error {
	if counted.id == "" {
		return nil
	}
	ctx, cancel := bookkeeping(ctx)
	defer cancel()
	return l.store.DeleteFailure(ctx, counter, counted.id)
}

// locks takes failures newest first.
func (p LockoutPolicy) locks(failures []time.Time, now time.Time) bool {
	if len(failures) < p.AfterFailures {
		return false
	}
	latest, earliest := failures[0], failures[p.AfterFailures-1]
	return latest.Sub(earliest) <= p.Window && now.Before(latest.Add(p.Period))
}
