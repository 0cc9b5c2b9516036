package accounts_test

import (
	"context"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/testenv/pgtest"
	"github.com/postern-auth/postern/server"
)

const makeDue = "UPDATE connected_accounts SET refresh_from = 1"

func TestOneRefreshHoweverManyAsk(t *testing.T) {
	t.Parallel()
	options := rig.Options{Database: pgtest.Shared(t).NewDatabase(t), Config: []string{users("kim"), everyoneConnects, "issuer.uri: http://home.test"}}
	instances := []*rig.Server{rig.StartWith(t, options), rig.StartWith(t, options)}
	outside, _ := startOutside(t, instances[0])
	db, kim := openDatabase(t, instances[0]), newHolder(t, instances[0], "kim")
	kim.connect(t, outside)
	grants := func() int { return strings.Count(outside.Log(), "route=/oauth/token ") }

	// The second round shows that the rotated refresh token was kept.
	previous := kim.do(t, http.MethodGet).Tokens(t).Access
	for round := 1; round <= 2; round++ {
		db.change(t, makeDue)
		replies := make([]rig.Reply, 20)
		var asking sync.WaitGroup
		for i := range replies {
			asking.Go(func() { replies[i] = instances[i%2].Do(t, rig.Request{Path: kim.path, Bearer: kim.token}) })
		}
		asking.Wait()
		fresh := replies[0].Tokens(t).Access
		for _, reply := range replies {
			if got := reply.Tokens(t).Access; got != fresh || got == previous {
				t.Fatal("not everyone got the one new token")
			}
		}
		if previous = fresh; grants() > 1+round {
			t.Fatalf("after round %d the service had %d token requests", round, grants())
		}
	}

	db.change(t, makeDue+", state = 'refreshing', state_until = 1")
	if previous = kim.do(t, http.MethodGet).Tokens(t).Access; db.text(t, "SELECT state FROM connected_accounts") != "" {
		t.Error("a dead instance's claim was not taken over")
	}

	outside.Stop()
	db.change(t, makeDue)
	if kim.do(t, http.MethodGet).Tokens(t).Access != previous {
		t.Error("in an outage the token that still works was not served")
	}
	if log := instances[0].Log(); !strings.Contains(log, "could not refresh a connected account's token") || strings.Contains(log, previous) {
		t.Error("the log lacks the failed refresh, or has the token")
	}

	outside.Restart(t)
	outside.NewVisitor(t).Open(t, "/profile").SignIn(t, "far", oldPassword).Submit(t).WantText(t, "access was revoked")
	db.change(t, makeDue+", state_until = 1")
	kim.do(t, http.MethodGet).WantError(t, http.StatusConflict, "reconnect_required")
	openDatabase(t, outside).wantEvents(t, "far", "user.app_revoked")
	kim.browser.Open(t, "/profile").WantText(t, "The connection has ended")
	kim.connect(t, outside)
	if !outside.Active(t, kim.do(t, http.MethodGet).Tokens(t).Access) {
		t.Error("connecting again gave no live token")
	}
}

// moodyProvider consents at once, gives a token that has expired, and panics at its first refresh.
type moodyProvider struct{ refreshes atomic.Int32 }

func (*moodyProvider) AuthorizationURL(_ context.Context, request identity.ConnectRequest) (string, error) {
	return request.RedirectURI + "?code=c&state=" + request.State, nil
}

func (p *moodyProvider) Token(_ context.Context, request identity.ConnectedTokenRequest) (identity.ConnectedToken, error) {
	if request.Code != "" {
		return identity.ConnectedToken{AccessToken: "stale", RefreshToken: "refresh-secret", Expires: time.Now().Add(-time.Second)}, nil
	}
	if p.refreshes.Add(1) == 1 {
		panic(request.RefreshToken)
	}
	return identity.ConnectedToken{AccessToken: "for-" + request.RefreshToken}, nil
}

func TestAProviderPlugin(t *testing.T) {
	t.Parallel()
	s := rig.StartWith(t, rig.Options{Config: []string{users("kim"), everyoneConnects}, Customize: func(options *server.Options) {
		options.Plugins.ConnectedProviders = map[string]identity.ConnectedProvider{"docs": &moodyProvider{}}
	}})
	kim := newHolder(t, s, "kim")
	kim.do(t, http.MethodPost).Want(t, http.StatusNotFound)
	putConfig(t, s, serviceConfig{TokenURL: s.URL + "/token", RevocationURL: s.URL + "/revoke"}).Want(t, http.StatusBadRequest)
	putConfig(t, s, serviceConfig{}).Want(t, http.StatusOK)
	kim.browser.Open(t, kim.begin(t, "")).WantText(t, "The account was connected.")

	kim.do(t, http.MethodGet).WantError(t, http.StatusBadGateway, "provider_error")
	openDatabase(t, s).change(t, "UPDATE connected_accounts SET state_until = 1")
	if got := kim.do(t, http.MethodGet).Tokens(t); got.Access != "for-refresh-secret" || got.Type != "Bearer" {
		t.Errorf("the application got %+v", got)
	}
	if strings.Contains(s.Log(), "refresh-secret") {
		t.Error("the refresh token was logged")
	}
}

func TestATokenURLObeysTheOutboundRule(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, users("kim"), everyoneConnects, "outbound.allowedHosts: []")
	outside, _ := startOutside(t, s)
	kim := newHolder(t, s, "kim")
	kim.browser.Open(t, consent(t, outside, kim.begin(t, ""))).WantText(t, "refused or did not answer")
	if !strings.Contains(s.Log(), "outbound.allowedHosts does not allow") {
		t.Error("the log does not name the rule")
	}
}
