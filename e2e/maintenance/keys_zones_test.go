package maintenance_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/postern-auth/postern/e2e/internal/rig"
)

// sharingZone has no keys, and a client whose refresh tokens last 200 days and its access tokens 100.
const sharingZone = `
	INSERT INTO identity_zone (id, subdomain, config) VALUES ('acme', 'acme', '{"tokenPolicy": {"refreshTokenFormat": "%s"}}');
	INSERT INTO oauth_client_details (client_id, identity_zone_id, client_secret, authorities, authorized_grant_types, access_token_validity, refresh_token_validity)
		VALUES ('admin', 'acme', 'HASH(admin-secret)', 'uaa.resource', 'client_credentials', 100 * 86400, 200 * 86400);`

func TestTheDefaultKeyOutlastsTheTokensOfZonesThatShareIt(t *testing.T) {
	t.Parallel()
	for format, days := range map[string]int{"opaque": 100, "jwt": 200} {
		t.Run(format, func(t *testing.T) {
			s := rig.Start(t)
			newUAA(t, fmt.Sprintf(sharingZone, format)).importInto(t, s.Options)
			run(t, s.Options, "keys", "rotate")
			keys := listKeys(t, s.Options)
			if overlap := keys[0].Expires.Sub(keys[1].SignsFrom); overlap.Truncate(time.Minute) != time.Duration(days)*24*time.Hour {
				t.Errorf("the old key is published for %v after it last signs, want %d days", overlap, days)
			}
		})
	}
}

func TestAZoneMovesToAKeyOfItsOwn(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	newUAA(t, fmt.Sprintf(sharingZone, "opaque")).importInto(t, s.Options)
	acme := zoneAt(s, "acme")
	before := acme.ClientToken(t, rig.Admin)

	run(t, s.Options, "keys", "rotate", "--zone", "acme", "--after", "0s")
	rig.Eventually(t, "the zone's key signs", func() bool { return signerOf(t, acme.ClientToken(t, rig.Admin)) != signerOf(t, before) })
	if !acme.Active(t, before) || !acme.Active(t, acme.ClientToken(t, rig.Admin)) {
		t.Error("the zone refuses a token of the shared key or of its own")
	}
	if keys := publishedKeys(t, s.Endpoint); !slices.Equal(keys, []string{signerOf(t, before)}) {
		t.Errorf("the default zone publishes %v", keys)
	}
	if shared := listKeys(t, s.Options, "--zone", "acme")[0]; shared.Expires.Unix() < rig.ClaimsOf(t, before).Expires {
		t.Errorf("the zone stops publishing the shared key at %v, before its token ends", shared.Expires)
	}
}
