package ldap_test

import (
	"log/slog"
	"testing"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
	"github.com/postern-auth/postern/ldap"
)

// BenchmarkReturningPerson logs in, and rechecks, a person in five groups, each with a parent.
func BenchmarkReturningPerson(b *testing.B) {
	server := ldaptest.NewOpenLDAP(b, ldaptest.OpenLDAPOptions{Seed: crowd(5), Quiet: true})
	credentials := identity.Credentials{Login: "u1", Password: ldaptest.DefaultPassword}
	for name, layer := range map[string]keys{
		"direct":        {"groups.maxSearchDepth": 1},
		"nested":        {"groups.maxSearchDepth": 10},
		"pattern":       merged(simpleBind, keys{"groups.maxSearchDepth": 1}),
		"DN in the URL": merged(urls(server.Addr+"/"+ldaptest.Suffix), keys{"groups.maxSearchDepth": 1}),
		"no groups":     {"groups.file": "null"},
	} {
		settings := settingsOf(b, reaching(server), mapToScopes, urls(server.Addr), layer)
		settings.KeyPrefix = "" // As set through the API, whose keys cost more to name.
		dir, err := ldap.New(settings, ldap.Options{Logger: slog.New(slog.DiscardHandler)})
		must(b, err)
		b.Cleanup(dir.Close)
		known, err := dir.Authenticate(b.Context(), credentials)
		must(b, err)
		inParallel(b, name+"/login", func() (identity.Account, error) { return dir.Authenticate(b.Context(), credentials) })
		inParallel(b, name+"/recheck", func() (identity.Account, error) { return dir.Recheck(b.Context(), known.AccountRef) })
	}
}

func inParallel(b *testing.B, name string, ask func() (identity.Account, error)) {
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		b.SetParallelism(8)
		b.RunParallel(func(pb *testing.PB) {
			for pb.Next() {
				if _, err := ask(); err != nil {
					b.Error(err)
				}
			}
		})
	})
}
