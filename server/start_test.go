package server

import (
	"fmt"
	"log/slog"
	"testing"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/internal/testenv"
)

// BenchmarkStart is the time to ready with four secrets in the file, and 1,000 mappings.
func BenchmarkStart(b *testing.B) {
	file := `
oauth.clients:
  one: {secret: secret-one, authorized-grant-types: client_credentials}
  two: {secret: secret-two, authorized-grant-types: client_credentials}
scim.user.override: true
scim.users: ['kim|kim-password', 'lee|lee-password']
scim.external_groups.ldap:
`
	for group := range 1000 {
		file += fmt.Sprintf("  'cn=g%d,dc=test': [app.%[1]d]\n", group)
	}
	settings, err := config.Parse("uaa.yml", []byte(file))
	testenv.Require(b, err)
	start := func(b *testing.B, dataDir string) {
		s, err := New(b.Context(), Options{Config: settings, DataDir: dataDir, Logger: slog.New(slog.DiscardHandler)})
		testenv.Require(b, err)
		testenv.Require(b, s.Close())
	}
	b.Run("first", func(b *testing.B) {
		for b.Loop() {
			start(b, b.TempDir())
		}
	})
	b.Run("again", func(b *testing.B) {
		dataDir := b.TempDir()
		start(b, dataDir)
		for b.Loop() {
			start(b, dataDir)
		}
	})
}
