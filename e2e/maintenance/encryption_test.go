package maintenance_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
)

// encryptionKeys configures a key for each label. The first is active.
func encryptionKeys(labels ...string) string {
	entries := make([]string, len(labels))
	for i, label := range labels {
		entries[i] = fmt.Sprintf("{label: %q, passphrase: %q}", label, "passphrase of "+label)
	}
	return fmt.Sprintf("encryption: {active_key_label: %q, encryption_keys: [%s]}", labels[0], strings.Join(entries, ", "))
}

func TestMovingFromTheGeneratedEncryptionKeyToAConfiguredOne(t *testing.T) {
	t.Parallel()
	rig.EachStore(t, func(t *testing.T, database string) {
		t.Parallel()
		base := kim
		if database != "" {
			base += "\ndatabase.url: " + database
		}
		s := rig.Start(t, base)
		tokens := s.Password(t, "kim", "kim-password").Tokens(t)

		s.Options.Config = []string{base, encryptionKeys("new")}
		wantRefusal(t, s.Options, "Restart every instance", "keys", "reencrypt")
		wantRefusal(t, s.Options, "Restart every instance", "keys", "rotate")
		s.Restart(t)

		// The root key has moved on, and the signing key has not.
		keyFile := filepath.Join(s.Options.DataDir, "encryption.key")
		if err := os.Rename(keyFile, keyFile+".away"); err != nil {
			t.Fatal(err)
		}
		err := s.TryRestart(t)
		if err == nil {
			t.Fatal("the server started without a key that a secret needs")
		}
		wantText(t, err.Error(), `labelled "generated"`, "signing_keys", "postern keys reencrypt")
		if err := os.Rename(keyFile+".away", keyFile); err != nil {
			t.Fatal(err)
		}
		s.Restart(t)

		wantText(t, run(t, s.Options, "keys", "reencrypt"), "re-encrypted: 1.")
		wantText(t, run(t, s.Options, "keys", "reencrypt"), "re-encrypted: 0.")
		s.Refresh(t, tokens.Refresh).Tokens(t)
		if err := os.Remove(keyFile); err != nil {
			t.Fatal(err)
		}
		s.Restart(t)
		if !s.Active(t, tokens.Access) {
			t.Error("a token did not outlast the change of key")
		}
		events := rig.Column(t, rig.OpenDatabase(t, database, s.Options.DataDir), "SELECT target_id FROM audit_events WHERE type = 'encryption_key.applied'")
		if len(events) != 1 || events[0] != "new" {
			t.Errorf("the audit trail has %v", events)
		}
	})
}

func TestReencryptingWhileNoServerRuns(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, encryptionKeys("old"))
	token := s.ClientToken(t, rig.Admin)
	s.Stop()
	s.Options.Config = []string{encryptionKeys("new", "old")}
	run(t, s.Options, "keys", "reencrypt", "--stopped")
	s.Options.Config = []string{encryptionKeys("new")}
	s.Restart(t)
	if !s.Active(t, token) {
		t.Error("a token did not outlast the change of key")
	}
}
