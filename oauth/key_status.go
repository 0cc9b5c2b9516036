package oauth

import (
	"context"
	"slices"
	"time"
)

// KeyState is what a key does now: "waiting", "signing" or "verifying", in all of
// which it is published, or else "expired" or "unused".
type KeyState string

const (
	keyWaiting   KeyState = "waiting"
	keySigning   KeyState = "signing"
	keyVerifying KeyState = "verifying"
	keyExpired   KeyState = "expired"
	// keyUnused is a stored key that those of the configuration file replace.
	keyUnused KeyState = "unused"
)

// KeyStatus is a key as an operator sees it, without its private part.
type KeyStatus struct {
	ID        string    `json:"id"`
	Algorithm string    `json:"algorithm"`
	State     KeyState  `json:"state"`
	SignsFrom time.Time `json:"signsFrom,omitzero"`
	Expires   time.Time `json:"expires,omitzero"`
	// InFile marks a key of the configuration file, and Shared one of the default zone in another.
	InFile bool `json:"inFile"`
	Shared bool `json:"shared"`
}

// List returns the keys that the context's zone publishes, and then the others that it has stored.
func (k *Keyring) List(ctx context.Context) ([]KeyStatus, error) {
	published, err := k.published(ctx)
	if err != nil {
		return nil, err
	}
	stored, err := k.options.Store.SigningKeys(ctx)
	if err != nil {
		return nil, err
	}
	now := time.Now()
	signer := signerAt(published, now)
	var sharedUntil time.Time
	for _, key := range stored {
		sharedUntil = later(sharedUntil, key.SharesUntil)
	}
	list := []KeyStatus{}
	for i, key := range published {
		status := key.status(keyVerifying)
		if i == signer {
			status.State = keySigning
		} else if i > signer {
			status.State = keyWaiting
		}
		status.Shared = !isDefaultZone(ctx) && !slices.ContainsFunc(stored, func(own Key) bool { return own.ID == key.ID })
		status.InFile = len(k.options.Configured) > 0 && (isDefaultZone(ctx) || status.Shared)
		if status.Shared && !sharedUntil.IsZero() && (key.Expires.IsZero() || sharedUntil.Before(key.Expires)) {
			status.Expires = sharedUntil
		}
		list = append(list, status)
	}
	for _, key := range stored {
		if key.expired(now) {
			list = append(list, key.status(keyExpired))
		} else if k.followsFile(ctx) {
			list = append(list, key.status(keyUnused))
		}
	}
	return list, nil
}

func (k Key) status(state KeyState) KeyStatus {
	return KeyStatus{ID: k.ID, Algorithm: k.Algorithm, State: state, SignsFrom: k.SignsFrom, Expires: k.Expires}
}
