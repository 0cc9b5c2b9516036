package bootstrap

import (
	"context"
	"runtime"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
)

// hashMemo holds the hashes that were worked out ahead of the transaction.
type hashMemo struct {
	mu    sync.Mutex
	known map[hashQuestion]string
}

// hashQuestion has all that a hash depends on, so an answer is not used once
// another instance has changed what is stored.
type hashQuestion struct{ owner, secret, stored string }

func (m *hashMemo) answer(question hashQuestion, work func() (string, error)) (string, error) {
	m.mu.Lock()
	hash, found := m.known[question]
	m.mu.Unlock()
	if found {
		return hash, nil
	}
	hash, err := work()
	if err == nil {
		m.mu.Lock()
		m.known[question] = hash
		m.mu.Unlock()
	}
	return hash, err
}

// hashAhead does the slow part of a start on every core, and before it holds the
// database. It reports no error: the transaction meets each again, at its entry.
func (b Bootstrap) hashAhead(ctx context.Context) {
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for _, entry := range b.wantedClients() {
		workers.Go(func() error {
			stored, err := b.Clients.Get(ctx, entry.ID)
			if isNotFound(err) || err == nil && entry.Override {
				_, err = b.secretHashes(ctx, entry, stored.SecretHashes)
			}
			return err
		})
	}
	for _, entry := range b.wantedUsers() {
		workers.Go(func() error {
			stored, err := b.Users.ByName(ctx, entry.Origin, entry.Name)
			if isNotFound(err) || err == nil && b.Config.OverrideUsers {
				_, err = b.passwordHash(ctx, entry, stored.PasswordHash)
			}
			return err
		})
	}
	_ = workers.Wait()
}

// secretHashes keeps the hashes that still match, since new ones would end the client's tokens.
func (b Bootstrap) secretHashes(ctx context.Context, entry config.Client, stored []string) (hashes []string, err error) {
	for _, secret := range entry.Secrets {
		question := hashQuestion{owner: "client " + entry.ID, secret: string(secret), stored: strings.Join(stored, " ")}
		hash, err := b.hashes.answer(question, func() (string, error) { return b.Clients.HashSecret(ctx, question.secret, stored...) })
		if err != nil {
			return nil, err
		}
		hashes = append(hashes, hash)
	}
	return hashes, nil
}

// passwordHash is secretHashes for a user. An entry without a password keeps the stored one.
func (b Bootstrap) passwordHash(ctx context.Context, entry config.User, stored string) (string, error) {
	if entry.Origin != identity.LocalOrigin || entry.Password == "" {
		return stored, nil
	}
	question := hashQuestion{owner: "user " + entry.Name, secret: string(entry.Password), stored: stored}
	return b.hashes.answer(question, func() (string, error) {
		if stored != "" {
			if matched, err := b.Hasher.Verify(ctx, stored, question.secret); err != nil || matched {
				return stored, err
			}
		}
		return b.Hasher.Hash(ctx, question.secret)
	})
}
