package providers

import (
	"errors"
	"slices"
	"testing"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
)

func TestAConfigsProblemsAreKeptApartByKey(t *testing.T) {
	const bind = `"ldapProfileFile": "ldap/ldap-search-and-bind.xml", "userSearchFilter": "uid={0}"`
	for data, want := range map[string][]string{
		`{` + bind + `, "baseUrl": "ftp://a; bindUserDn: b", "userSearchBase": "dc=test", "poolMaxSize": "many"}`: {"baseUrl", "poolMaxSize"},
		`{` + bind + `, "baseUrl": "ldap://127.0.0.1", "userSearchBase": "no; DN: at all"}`:                       {"userSearchBase"},
	} {
		_, err := DirectoryConfig("ldap", []byte(data), config.Standard)
		refused, listed := errors.AsType[*ConfigError](err)
		if invalid, is := errors.AsType[*identity.InvalidError](err); !listed || !is || invalid.Field != "config" {
			t.Fatalf("%s gives %v", data, err)
		}
		var keys []string
		for _, problem := range refused.Problems {
			keys = append(keys, problem.Key)
		}
		if slices.Sort(keys); !slices.Equal(keys, want) {
			t.Errorf("%s has problems with %q, want %q: %v", data, keys, want, err)
		}
	}
}
