// Package store keeps Postern's state in SQLite or PostgreSQL, with one schema
// and one file for each resource.
//
// Every method works in the zone of its context, unless it says otherwise.
// Errors are identity's: ErrNotFound, ErrExists, ErrStale, and ErrUnavailable
// when the database gave no answer.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"sync/atomic"

	"gorm.io/gorm"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/oauth"
)

// Options say where the state is, and how its secrets are protected.
type Options struct {
	// PostgresURL, if set, is used instead of the SQLite file at Path.
	PostgresURL    string
	MaxConnections int
	Path           string

	// Passphrases are the encryption keys by label. ActiveLabel's seals new secrets.
	Passphrases map[string]string
	ActiveLabel string
}

// Store is an open database. It is safe for concurrent use.
type Store struct {
	// SQLite has one connection that writes and several that read. On
	// PostgreSQL the two are the same pool.
	reader, writer *gorm.DB
	pools          []*sql.DB
	postgres       bool

	sealer  *sealer
	rootKey []byte

	// generation advances with each committed change to what is cached.
	generation  atomic.Uint64
	zones       *cache[identity.Zone]
	providers   *cache[[]identity.Provider]
	clients     *cache[oauth.Client]
	signingKeys *cache[[]oauth.Key]
	parsedKeys  parsedKeys
	recent      recent

	// drafts builds statements, which reads and commits run for parallel requests together.
	drafts         *gorm.DB
	reads, commits batcher
}

// Open connects, migrates the schema, and makes sure that the passphrases open
// the database's secrets.
func Open(ctx context.Context, options Options) (*Store, error) {
	s, err := connect(ctx, options)
	if err != nil {
		return nil, err
	}
	if err := s.migrate(ctx); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	// The migration needs two connections, so the limit comes after it.
	s.limitConnections(options.MaxConnections)
	if err := s.unlock(ctx, options); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Check does what Open would, changing nothing: it connects, and looks at the
// schema's version and the encryption keys of a database that has been used.
func Check(ctx context.Context, options Options) error {
	s, err := connect(ctx, options)
	if err != nil {
		return err
	}
	version, err := s.checkVersion(ctx)
	if err == nil && version > 0 {
		if err = s.openSecrets(ctx, options); errors.Is(err, identity.ErrNotFound) {
			err = nil
		}
	}
	return errors.Join(err, s.Close())
}

// Ping reports whether the database answers.
func (s *Store) Ping(ctx context.Context) error {
	return translate(s.read(harmless(ctx)).Exec("SELECT 1").Error)
}

// Close ends all connections.
func (s *Store) Close() error {
	var errs []error
	for _, pool := range s.pools {
		errs = append(errs, pool.Close())
	}
	if err := errors.Join(errs...); err != nil {
		return fmt.Errorf("close the database: %w", err)
	}
	return nil
}
