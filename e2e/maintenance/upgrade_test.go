package maintenance_test

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/store"
)

// Each released schema version has a folder in dumpsFolder, named by its
// number. dumpCommand writes the one for the current version.
const (
	dumpsFolder = "testdata/schemas"
	digestsFile = "migrations.sha256"
	dumpCommand = "go test ./e2e/maintenance -run TestUpgradeFromTheCurrentSchema -keep-dumps"
)

var keepDumps = flag.Bool("keep-dumps", false, "store the current schema version's dumps under "+dumpsFolder)

func currentDumps(t *testing.T) string {
	t.Helper()
	version, _, _ := strings.Cut(filepath.Base(slices.Max(migrationFiles(t))), "_")
	return filepath.Join(dumpsFolder, version)
}

func TestUpgradeFromTheCurrentSchema(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	writeDumps(t, folder)
	checkDumps(t, folder)
	if *keepDumps && !t.Failed() {
		if err := os.CopyFS(currentDumps(t), os.DirFS(folder)); err != nil {
			t.Fatalf("%v; a released version's dumps are never written again", err)
		}
	}
}

func TestUpgradeFromEachReleasedSchema(t *testing.T) {
	t.Parallel()
	released, err := filepath.Glob(filepath.Join(dumpsFolder, "[0-9]*"))
	if err != nil {
		t.Fatal(err)
	}
	if len(released) == 0 {
		t.Fatalf("%s holds no dumps", dumpsFolder)
	}
	if !slices.Contains(released, currentDumps(t)) {
		t.Errorf("%s is missing; write it with: %s", currentDumps(t), dumpCommand)
	}
	for _, folder := range released {
		t.Run(filepath.Base(folder), func(t *testing.T) { checkDumps(t, folder) })
	}
}

func checkDumps(t *testing.T, folder string) {
	t.Helper()
	current := migrationDigests(t)
	for line := range strings.Lines(readFile(t, filepath.Join(folder, digestsFile))) {
		if line = strings.TrimSpace(line); !slices.Contains(current, line) {
			t.Errorf("a released migration was changed or removed; add a new one instead: %s", line)
		}
	}
	for _, kind := range storeKinds {
		t.Run(kind, func(t *testing.T) {
			options := rig.Options{NoClients: true, Database: newDatabase(t, kind), DataDir: t.TempDir(), Config: []string{dumpedSettings}}
			execute(t, rig.OpenDatabase(t, options.Database, options.DataDir), readFile(t, filepath.Join(folder, kind+".sql")))
			checkUpgraded(t, rig.StartWith(t, options), rig.Decode[rig.Tokens](t, rig.Reply{Body: readFile(t, filepath.Join(folder, kind+"-tokens.json"))}))
		})
	}
}

func checkUpgraded(t *testing.T, s *rig.Server, old rig.Tokens) {
	t.Helper()
	if !s.Active(t, old.Access) {
		t.Error("the stored access token is refused")
	}
	for _, reply := range []rig.Reply{s.Refresh(t, old.Refresh), s.Password(t, "kim", "kim-password")} {
		if tokens := reply.Tokens(t); !tokens.Has("deploy.run") || rig.ClaimsOf(t, tokens.Access).Subject != rig.ClaimsOf(t, old.Access).Subject {
			t.Errorf("the user now gets %+v", rig.ClaimsOf(t, tokens.Access))
		}
	}
	if keys := publishedKeys(t, s.Endpoint); len(keys) != 2 || keys[0] != signerOf(t, old.Access) {
		t.Errorf("the keys are %v", keys)
	}

	db, err := store.Open(t.Context(), store.Options{
		PostgresURL: s.Options.Database, Path: filepath.Join(s.Options.DataDir, "postern.db"),
		Passphrases: map[string]string{"test": "shared-by-all-instances"}, ActiveLabel: "test",
	})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	providers, err := db.Providers(identity.WithZone(t.Context(), identity.Zone{ID: identity.DefaultZoneID}))
	if !slices.ContainsFunc(providers, func(p identity.Provider) bool { return strings.Contains(string(p.Config), "reader-password") }) {
		t.Errorf("no provider has the bind password: %v", err)
	}
}

func TestANewerSchemaIsRefused(t *testing.T) {
	t.Parallel()
	rig.EachStore(t, func(t *testing.T, database string) {
		s := rig.StartWith(t, rig.Options{Database: database})
		db := rig.OpenDatabase(t, database, s.Options.DataDir)
		execute(t, db, "INSERT INTO schema_versions (version_id, is_applied) VALUES (9999, true)")
		if err := s.TryRestart(t); err == nil || !strings.Contains(err.Error(), "run the newer Postern") {
			t.Errorf("the start ended with %v", err)
		}
		wantRefusal(t, s.Options, "run the newer Postern", "keys", "list")
	})
}
