package oauth

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/postern-auth/postern/identity"
)

// keySpread is how long a change to the keys takes to reach every instance.
const keySpread = 2 * time.Second

// ErrKeysInFile refuses a change to keys that the configuration file holds.
var ErrKeysInFile = errors.New("the default zone's signing keys are in the configuration file")

// Rotation describes a zone's next key.
type Rotation struct {
	// After is how long the key is published before it signs. It is never less
	// than the time that all instances need to learn of it.
	After time.Duration
	// Algorithm defaults to that of the key that signs now, if such keys can be generated.
	Algorithm string
}

// Rotate publishes a new key in the context's zone, and schedules the end of
// the older ones for when the tokens that they signed have expired.
func (k *Keyring) Rotate(ctx context.Context, rotation Rotation) (Key, error) {
	if k.followsFile(ctx) {
		return Key{}, ErrKeysInFile
	}
	key, err := generateKey(cmp.Or(rotation.Algorithm, k.usualAlgorithm(ctx)))
	if err != nil {
		return Key{}, err
	}
	err = k.changeKeys(ctx, func(ctx context.Context, keys []Key) error {
		if waiting := keys[signerAt(keys, time.Now())+1:]; len(waiting) > 0 {
			return fmt.Errorf("the key %s is already waiting to sign; let it take over, or retire it", waiting[0].ID)
		}
		if len(keys) == 0 && isDefaultZone(ctx) {
			return errors.New("the database has no signing key: either the server has not started yet, or its keys are in a configuration file that was not given")
		}
		key.SignsFrom = time.Now().Add(max(rotation.After, keySpread))
		end, err := k.lastExpiry(ctx, key.SignsFrom)
		if err != nil {
			return err
		}
		if len(keys) == 0 {
			key.SharesUntil = end
		}
		for _, old := range keys {
			if old.Expires.IsZero() {
				if err := k.reschedule(ctx, old, func(old *Key) { old.Expires = end }); err != nil {
					return err
				}
			}
		}
		if err := k.options.Store.CreateSigningKey(ctx, key); err != nil {
			return err
		}
		return k.record(ctx, "created", key.ID, nil, &key)
	})
	return key, err
}

func (k *Keyring) usualAlgorithm(ctx context.Context) string {
	if key, err := k.active(ctx); err == nil && (key.Algorithm == "RS256" || key.Algorithm == "ES256") {
		return key.Algorithm
	}
	return k.options.Algorithm
}

// Retirement names a key to end.
type Retirement struct {
	ID string
	// AtOnce does not wait for the key's tokens, which become invalid. If the
	// key signs, the one that is waiting takes over now.
	AtOnce bool
}

// Retire ends a key of the context's zone when its tokens have expired, and
// returns that time. It refuses a key that signs and has no successor.
func (k *Keyring) Retire(ctx context.Context, retirement Retirement) (end time.Time, err error) {
	if k.followsFile(ctx) && slices.ContainsFunc(k.options.Configured, func(key Key) bool { return key.ID == retirement.ID }) {
		return time.Time{}, ErrKeysInFile
	}
	err = k.changeKeys(ctx, func(ctx context.Context, keys []Key) error {
		end = time.Now()
		index, signer := slices.IndexFunc(keys, func(key Key) bool { return key.ID == retirement.ID }), signerAt(keys, end)
		switch {
		case index < 0:
			return fmt.Errorf("the zone %s has no key of its own with the id %q", identity.ZoneOf(ctx).ID, retirement.ID)
		case k.followsFile(ctx):
			return k.remove(ctx, keys[index])
		case index > signer && (len(keys) > 1 || identity.ZoneOf(ctx).Settings.Issuer == ""):
			// A zone with an issuer of its own cannot go back to the default zone's keys.
			return k.withdraw(ctx, keys, index)
		case index == len(keys)-1:
			return fmt.Errorf("%s is the only key that can sign; rotate first", retirement.ID)
		case retirement.AtOnce:
			return k.revoke(ctx, keys, index, index == signer)
		}
		if end = keys[index].Expires; !end.IsZero() {
			return nil
		}
		// When a key that came from elsewhere last signed is not known.
		if end, err = k.lastExpiry(ctx, later(time.Now(), keys[index+1].SignsFrom)); err != nil {
			return err
		}
		return k.reschedule(ctx, keys[index], func(key *Key) { key.Expires = end })
	})
	return end, err
}

// withdraw removes a key that has yet to sign, so the one before it carries on.
func (k *Keyring) withdraw(ctx context.Context, keys []Key, index int) error {
	if index > 0 {
		if err := k.reschedule(ctx, keys[index-1], func(key *Key) { key.Expires = keys[index].Expires }); err != nil {
			return err
		}
	}
	return k.remove(ctx, keys[index])
}

// revoke removes a key that has signed, and hands its duties to the next.
func (k *Keyring) revoke(ctx context.Context, keys []Key, index int, signs bool) error {
	key := keys[index]
	if signs || key.SharesUntil.After(time.Now()) {
		err := k.reschedule(ctx, keys[index+1], func(next *Key) {
			next.SharesUntil = later(next.SharesUntil, key.SharesUntil)
			if signs {
				// Backdated, so that an instance whose clock is behind does not go back to an older key.
				next.SignsFrom = later(key.SignsFrom.Add(time.Millisecond), time.Now().Add(-time.Minute))
			}
		})
		if err != nil {
			return err
		}
	}
	return k.remove(ctx, key)
}

// changeKeys gives change the zone's own keys, under its lock, after deleting the expired ones.
func (k *Keyring) changeKeys(ctx context.Context, change func(ctx context.Context, keys []Key) error) error {
	store := k.options.Store
	return store.Atomically(ctx, func(ctx context.Context) error {
		if err := store.LockZone(ctx); err != nil {
			return err
		}
		stored, err := store.SigningKeys(ctx)
		if err != nil {
			return err
		}
		var live []Key
		for _, key := range stored {
			if !key.expired(time.Now()) {
				live = append(live, key)
			} else if err := k.remove(ctx, key); err != nil {
				return err
			}
		}
		return change(ctx, live)
	})
}

func (k *Keyring) reschedule(ctx context.Context, before Key, edit func(key *Key)) error {
	after := before
	edit(&after)
	if err := k.options.Store.RescheduleSigningKey(ctx, after); err != nil {
		return err
	}
	return k.record(ctx, "rescheduled", after.ID, &before, &after)
}

func (k *Keyring) remove(ctx context.Context, key Key) error {
	if err := k.options.Store.RemoveSigningKey(ctx, key.ID); err != nil {
		return err
	}
	return k.record(ctx, "deleted", key.ID, &key, nil)
}

func (k *Keyring) record(ctx context.Context, verb, id string, before, after *Key) error {
	return identity.Change[Key]{Target: identity.Target{Type: "key", ID: id}, Verb: verb, Before: before, After: after}.Record(ctx, k.options.Store)
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}
