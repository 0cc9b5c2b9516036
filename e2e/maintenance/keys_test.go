package maintenance_test

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"

	"github.com/postern-auth/postern/e2e/internal/rig"
)

type listedKey struct {
	ID, State          string
	SignsFrom, Expires time.Time
}

func listKeys(t *testing.T, server rig.Options, arguments ...string) []listedKey {
	t.Helper()
	return rig.Decode[[]listedKey](t, rig.Reply{Body: run(t, server, append([]string{"keys", "list", "--json"}, arguments...)...)})
}

func publishedKeys(t *testing.T, zone *rig.Endpoint) (ids []string) {
	t.Helper()
	reply := zone.Do(t, rig.Request{Path: "/token_keys"}).Want(t, http.StatusOK)
	for _, key := range rig.Decode[struct{ Keys []struct{ Kid string } }](t, reply).Keys {
		ids = append(ids, key.Kid)
	}
	return ids
}

func signerOf(t *testing.T, token string) string {
	t.Helper()
	encoded, _, _ := strings.Cut(token, ".")
	header, err := base64.RawURLEncoding.DecodeString(encoded)
	if err != nil {
		t.Fatal(err)
	}
	return rig.Decode[struct{ Kid string }](t, rig.Reply{Body: string(header)}).Kid
}

func TestARelyingPartyVerifiesTokensAcrossARotation(t *testing.T) {
	t.Parallel()
	rig.EachStore(t, func(t *testing.T, database string) {
		t.Parallel()
		s := rig.StartWith(t, rig.Options{Database: database, Config: []string{kim, "jwt.token.refresh.format: jwt"}})
		provider, err := oidc.NewProvider(t.Context(), s.URL)
		if err != nil {
			t.Fatal(err)
		}
		verifier := provider.Verifier(&oidc.Config{ClientID: rig.App.ID})
		before := s.Password(t, "kim", "kim-password").Tokens(t)
		if _, err := verifier.Verify(t.Context(), before.ID); err != nil {
			t.Fatal(err)
		}
		old := signerOf(t, before.ID)

		run(t, s.Options, "keys", "rotate", "--after", "0s")
		rig.Eventually(t, "the new key signs", func() bool { return signerOf(t, s.ClientToken(t, rig.Admin)) != old })
		after := s.Refresh(t, before.Refresh).Tokens(t)
		for _, tokens := range []rig.Tokens{after, before} {
			if _, err := verifier.Verify(t.Context(), tokens.ID); err != nil || !s.Active(t, tokens.Access) {
				t.Errorf("the tokens of %s are refused after the rotation: %v", signerOf(t, tokens.ID), err)
			}
		}
		wantText(t, run(t, s.Options, "keys", "retire", old), "stays published until")

		run(t, s.Options, "keys", "retire", old, "--now")
		rig.Eventually(t, "the leaked key's token is refused", func() bool { return !s.Active(t, before.Access) })
		if _, err := provider.VerifierContext(t.Context(), &oidc.Config{ClientID: rig.App.ID}).Verify(t.Context(), before.ID); err == nil {
			t.Error("a relying party that fetches the keys anew accepts the retired key")
		}
		if !s.Active(t, after.Access) {
			t.Error("the new key's token ended with the old key")
		}
		trail := rig.Column(t, rig.OpenDatabase(t, database, s.Options.DataDir),
			"SELECT type FROM audit_events WHERE target_type = 'key' AND actor_user_name = 'command line' ORDER BY created, id")
		if want := []string{"key.rescheduled", "key.created", "key.deleted"}; !slices.Equal(trail, want) {
			t.Errorf("the audit trail has %v, want %v", trail, want)
		}
	})
}

func TestAWaitingKey(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	token := s.ClientToken(t, rig.Admin)
	old := signerOf(t, token)
	wantRefusal(t, s.Options, "only key that can sign", "keys", "retire", old, "--now")

	run(t, s.Options, "keys", "rotate")
	rig.Eventually(t, "both keys are published", func() bool { return len(publishedKeys(t, s.Endpoint)) == 2 })
	if signer := signerOf(t, s.ClientToken(t, rig.Admin)); signer != old {
		t.Fatalf("%s signs before its time", signer)
	}
	wantRefusal(t, s.Options, "already waiting", "keys", "rotate")

	run(t, s.Options, "keys", "retire", publishedKeys(t, s.Endpoint)[1])
	if keys := listKeys(t, s.Options); len(keys) != 1 || keys[0].State != "signing" || !keys[0].Expires.IsZero() {
		t.Fatalf("after the rotation was called off, the keys are %+v", keys)
	}

	run(t, s.Options, "keys", "rotate", "--algorithm", "ES256")
	run(t, s.Options, "keys", "retire", old, "--now")
	rig.Eventually(t, "the waiting key takes over from the leaked one", func() bool { return !s.Active(t, token) })
	if !s.Active(t, s.ClientToken(t, rig.Admin)) {
		t.Error("the new key's token is refused")
	}
}

func TestAnOldKeyEndsAfterItsTokens(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, "jwt.token.policy.accessTokenValiditySeconds: 1")
	old := publishedKeys(t, s.Endpoint)[0]
	run(t, s.Options, "keys", "rotate", "--after", "0s")
	rig.Eventually(t, "the old key is gone", func() bool { return !slices.Contains(publishedKeys(t, s.Endpoint), old) })
	run(t, s.Options, "keys", "rotate")
	if keys := listKeys(t, s.Options); len(keys) != 2 || keys[0].ID == old {
		t.Errorf("the next rotation left %+v", keys)
	}
}

func TestALifetimeRaisedDuringARotationKeepsTheOldKeyLonger(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	run(t, s.Options, "keys", "rotate")
	s.Options.Config = []string{"oauth.clients.admin.access-token-validity: 31536000"}
	s.Restart(t)
	expires := time.Unix(rig.ClaimsOf(t, s.ClientToken(t, rig.Admin)).Expires, 0)
	if old := listKeys(t, s.Options)[0]; old.Expires.Before(expires) {
		t.Errorf("the key ends at %v, and its token at %v", old.Expires, expires)
	}
}

func TestKeysInTheFileAreListedAndLeftAlone(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, fmt.Sprintf("jwt.token.policy.keys.first.signingKey: %q", rig.SigningKey(t)))
	wantText(t, run(t, s.Options, "keys", "list"), "first", "signing", "configuration file", "activeKeyId")
	wantRefusal(t, s.Options, "activeKeyId", "keys", "rotate")
	wantRefusal(t, s.Options, "activeKeyId", "keys", "retire", "first")
	wantRefusal(t, rig.Options{DataDir: s.Options.DataDir}, "configuration file that was not given", "keys", "rotate")
	wantRefusal(t, s.Options, `no zone has the id "nowhere"`, "keys", "list", "--zone", "nowhere")
}

func TestCommandsNeitherCreateNorBootstrapADatabase(t *testing.T) {
	t.Parallel()
	empty := rig.Options{DataDir: t.TempDir()}
	wantRefusal(t, empty, "holds no Postern database", "keys", "list")
	wantRefusal(t, empty, "holds no Postern database", "backup", "copy.db")
	if files, err := os.ReadDir(empty.DataDir); err != nil || len(files) > 0 {
		t.Errorf("the commands left %v, %v", files, err)
	}

	s := rig.Start(t)
	run(t, rig.Options{DataDir: s.Options.DataDir, Config: []string{kim}}, "keys", "rotate")
	if names := rig.Column(t, rig.OpenDatabase(t, "", s.Options.DataDir), "SELECT name FROM users"); len(names) > 0 {
		t.Errorf("the command created the users %v", names)
	}
}
