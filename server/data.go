package server

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/store"
)

// What the data folder holds.
const (
	databaseFile = "postern.db"
	keyFile      = "encryption.key"
	// generatedLabel is the label of the passphrase in keyFile.
	generatedLabel = "generated"
)

func openStore(ctx context.Context, options Options) (*store.Store, error) {
	settings, err := storeOptions(options)
	if err != nil {
		return nil, err
	}
	if settings.PostgresURL == "" || len(settings.Passphrases) == 0 {
		if err := os.MkdirAll(options.DataDir, 0o700); err != nil {
			return nil, fmt.Errorf("create the data folder: %w", err)
		}
	}
	if len(settings.Passphrases) == 0 {
		// A database that is in use has a key already, and a new one here would only hide that.
		if err := checkStore(ctx, options, settings); err != nil {
			return nil, err
		}
		if settings.Passphrases[generatedLabel], err = generateKey(filepath.Join(options.DataDir, keyFile)); err != nil {
			return nil, fmt.Errorf("create the encryption key: %w", err)
		}
	}
	db, err := store.Open(ctx, settings)
	return db, adviseOnKey(err, options)
}

// checkStore tries a database without creating or changing anything.
func checkStore(ctx context.Context, options Options, settings store.Options) error {
	if !storeExists(settings) {
		return nil
	}
	return adviseOnKey(store.Check(ctx, settings), options)
}

// inspectStore reports whether a server has set the database up. It refuses an
// older schema, which a command must not migrate under a server that is running.
func inspectStore(ctx context.Context, options Options) (exists bool, err error) {
	settings, err := storeOptions(options)
	if err != nil || !storeExists(settings) {
		return false, err
	}
	schema, err := store.InspectSchema(ctx, settings)
	if err == nil && schema == store.SchemaOlder {
		err = errors.New("the database belongs to an older Postern; use that version's command, or upgrade the server first")
	}
	return schema == store.SchemaCurrent, err
}

// withThrowawayStore returns options whose database is an empty one in a temporary folder.
func (o Options) withThrowawayStore() (_ Options, remove func() error, err error) {
	settings := *o.Config
	settings.Database, o.Config = config.Database{}, &settings
	o.DataDir, err = os.MkdirTemp("", "postern-throwaway-")
	return o, func() error { return os.RemoveAll(o.DataDir) }, err
}

func storeExists(settings store.Options) bool {
	_, err := os.Stat(settings.Path)
	return settings.PostgresURL != "" || !errors.Is(err, fs.ErrNotExist)
}

// storeOptions has no passphrase if none is configured and none was generated yet.
// A generated one stays in use for reading after the file names its own.
func storeOptions(options Options) (store.Options, error) {
	configured := options.Config
	settings := store.Options{
		PostgresURL: string(configured.Database.URL), MaxConnections: configured.Database.MaxConnections,
		Path: filepath.Join(options.DataDir, databaseFile), Passphrases: map[string]string{}, ActiveLabel: generatedLabel,
	}
	generated, err := readKey(filepath.Join(options.DataDir, keyFile))
	if err == nil {
		settings.Passphrases[generatedLabel] = generated
	} else if !errors.Is(err, fs.ErrNotExist) {
		return store.Options{}, fmt.Errorf("read the encryption key: %w", err)
	}
	for _, key := range configured.Encryption.Keys {
		settings.Passphrases[key.Label], settings.ActiveLabel = string(key.Passphrase), configured.Encryption.ActiveLabel
	}
	return settings, nil
}

func readKey(path string) (string, error) {
	content, err := os.ReadFile(filepath.Clean(path))
	key := strings.TrimSpace(strings.TrimPrefix(string(content), "\uFEFF"))
	if err == nil && key == "" {
		err = fmt.Errorf("%s is empty", path)
	}
	return key, err
}

// generateKey makes the file appear whole and on disk, or returns the one that
// another process made first.
func generateKey(path string) (string, error) {
	draft, err := os.CreateTemp(filepath.Dir(path), keyFile+".*")
	if err != nil {
		return "", err
	}
	defer os.Remove(draft.Name()) //nolint:errcheck // A leftover draft does no harm.
	_, err = draft.WriteString(rand.Text() + rand.Text() + "\n")
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return "", err
	}
	if err := os.Link(draft.Name(), path); err != nil && !errors.Is(err, fs.ErrExist) {
		return "", err
	}
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		// Not every system can sync a folder.
		_, _ = folder.Sync(), folder.Close()
	}
	return readKey(path)
}

func adviseOnKey(err error, options Options) error {
	if !errors.Is(err, store.ErrWrongKey) {
		return err
	}
	return fmt.Errorf("%w. Every instance needs the same key: list it under encryption.encryption_keys, "+
		"or if it is the one labelled %q, copy %s from the first instance's data folder to %s. "+
		"A key can be taken out only after postern keys reencrypt",
		err, generatedLabel, keyFile, options.DataDir)
}
