package server

import (
	"log/slog"
	"testing"
	"time"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/testenv"
)

func TestTheServerPurgesEventsPastTheRetention(t *testing.T) {
	t.Parallel()
	settings, err := config.Parse("uaa.yml", []byte("{audit.retention: 1h, jwt.token.policy.signingAlg: ES256}"))
	testenv.Require(t, err)
	s, err := New(t.Context(), Options{Config: settings, DataDir: t.TempDir(), Logger: slog.New(slog.DiscardHandler), purgeInterval: 10 * time.Millisecond})
	testenv.Require(t, err)
	t.Cleanup(func() { testenv.Require(t, s.Close()) })

	ctx := identity.WithZone(t.Context(), identity.Zone{ID: "quiet"})
	testenv.Require(t, s.store.Record(ctx, identity.Event{ID: "young", At: time.Now().Add(-50 * time.Minute)}))
	testenv.Require(t, s.store.Record(ctx, identity.Event{ID: "old", At: time.Now().Add(-70 * time.Minute)}))
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(10 * time.Millisecond) {
		left, err := s.store.ListEvents(ctx, identity.Query{Limit: 2})
		testenv.Require(t, err)
		if len(left.Items) == 1 && left.Items[0].ID == "young" {
			return
		}
		if len(left.Items) < 2 || time.Now().After(deadline) {
			t.Fatalf("the trail has %+v, want only the young event", left.Items)
		}
	}
}
