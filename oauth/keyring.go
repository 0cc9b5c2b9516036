package oauth

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/postern-auth/postern/identity"
)

// keyStore works in the context's zone.
type keyStore interface {
	identity.Journal
	// LockZone is held by whoever changes the zone's keys.
	LockZone(ctx context.Context) error
	// SigningKeys returns the keys by rising SignsFrom.
	SigningKeys(ctx context.Context) ([]Key, error)
	CreateSigningKey(ctx context.Context, key Key) error
	// RescheduleSigningKey stores the key's times.
	RescheduleSigningKey(ctx context.Context, key Key) error
	RemoveSigningKey(ctx context.Context, id string) error
	// SignedTokens describes the tokens that the zone's keys sign, in every zone that uses them.
	SignedTokens(ctx context.Context) (longest time.Duration, lastStored time.Time, err error)
	Client(ctx context.Context, id string) (Client, error)
}

// KeyringOptions are the parts of a Keyring.
type KeyringOptions struct {
	Store keyStore
	// Configured keys, if any, replace the default zone's stored ones, and
	// ActiveID names the one among them that signs.
	Configured []Key
	ActiveID   string
	// Algorithm is that of generated keys.
	Algorithm string
}

// Keyring signs and verifies with the keys of the context's zone, or with the
// default zone's if it has none.
type Keyring struct {
	options KeyringOptions
}

// NewKeyring returns a Keyring.
func NewKeyring(options KeyringOptions) *Keyring { return &Keyring{options: options} }

// Prepare gives the default zone a key if it has none. Of several instances
// that start at once, one succeeds and the others use its key.
func (k *Keyring) Prepare(ctx context.Context) error {
	ctx, store := inDefaultZone(ctx), k.options.Store
	// A transaction reads past the cache, where "no key" would outlast another instance's making one.
	var existing []Key
	err := store.Atomically(ctx, func(ctx context.Context) (err error) {
		existing, err = k.published(ctx)
		return err
	})
	if err != nil || len(existing) > 0 {
		return err
	}
	key, err := generateKey(k.options.Algorithm)
	if err != nil {
		return err
	}
	// Backdated, so that an instance whose clock is behind can use it too.
	key.SignsFrom = key.SignsFrom.Add(-time.Hour)
	return store.Atomically(ctx, func(ctx context.Context) error {
		if err := store.LockZone(ctx); err != nil {
			return err
		}
		if keys, err := k.published(ctx); err != nil || len(keys) > 0 {
			return err
		}
		if err := store.CreateSigningKey(ctx, key); err != nil {
			return err
		}
		return k.record(ctx, "created", key.ID, nil, &key)
	})
}

func inDefaultZone(ctx context.Context) context.Context {
	return identity.WithZone(ctx, identity.Zone{ID: identity.DefaultZoneID})
}

// published returns the keys that tokens may name. The one that signs is the
// last whose time has come.
func (k *Keyring) published(ctx context.Context) ([]Key, error) {
	if k.followsFile(ctx) {
		configured := k.options.Configured
		active := slices.IndexFunc(configured, func(key Key) bool { return key.ID == k.options.ActiveID })
		if active < 0 {
			return nil, errors.New("no configured signing key is the active one")
		}
		return slices.Concat(configured[:active], configured[active+1:], configured[active:active+1]), nil
	}
	keys, err := k.own(ctx)
	if err != nil || isDefaultZone(ctx) {
		return keys, err
	}
	if len(keys) > 0 && !slices.ContainsFunc(keys, func(key Key) bool { return key.SharesUntil.After(time.Now()) }) {
		return keys, nil
	}
	shared, err := k.published(inDefaultZone(ctx))
	return slices.Concat(shared, keys), err
}

func isDefaultZone(ctx context.Context) bool {
	return identity.ZoneOf(ctx).ID == identity.DefaultZoneID
}

func (k *Keyring) followsFile(ctx context.Context) bool {
	return isDefaultZone(ctx) && len(k.options.Configured) > 0
}

// own returns the zone's stored keys that have not expired.
func (k *Keyring) own(ctx context.Context) ([]Key, error) {
	keys, err := k.options.Store.SigningKeys(ctx)
	now := time.Now()
	return slices.DeleteFunc(slices.Clone(keys), func(key Key) bool { return key.expired(now) }), err
}

// active returns the key that signs, which stays published for as long as a
// token for the context's client would last.
func (k *Keyring) active(ctx context.Context) (Key, error) {
	keys, err := k.published(ctx)
	if err != nil {
		return Key{}, err
	}
	signer := signerAt(keys, time.Now())
	if signer < 0 {
		return Key{}, errors.New("the zone has no signing key that is in force")
	}
	if signer < len(keys)-1 {
		err = k.outlastTokens(ctx, keys[signer], keys[len(keys)-1])
	}
	return keys[signer], err
}

// verify returns the payload of a JWT and which of the keys signed it, or a *tokenError.
func verify(token string, keys []Key) ([]byte, Key, error) {
	signed, err := jose.ParseSignedCompact(token, algorithms)
	if err != nil {
		return nil, Key{}, badToken("The token is malformed")
	}
	header := signed.Signatures[0].Header
	index := slices.IndexFunc(keys, func(key Key) bool { return key.ID == header.KeyID && key.Algorithm == header.Algorithm })
	if index < 0 {
		return nil, Key{}, badToken("The token was signed with an unknown key")
	}
	payload, err := signed.Verify(keys[index].Private.Public())
	if err != nil {
		return nil, Key{}, badToken("The token's signature is not valid")
	}
	return payload, keys[index], nil
}
