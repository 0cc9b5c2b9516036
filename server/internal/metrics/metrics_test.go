package metrics

import (
	"context"
	"database/sql"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/server/internal/sources"
)

func TestOriginsBeyondTheBoundShareALabel(t *testing.T) {
	m := New()
	m.Login("not \xff text", "success")
	for n := range maxLabelValues + 9 {
		m.Login("origin"+strconv.Itoa(n), "success")
	}
	m.Login("origin0", "success")

	wantSeries(t, m, `{origin="origin0",result="success"} 2`, `{origin="other",result="success"} 10`)
}

func TestDirectoriesOfAllZonesAreReportedWithinABound(t *testing.T) {
	registry := sources.New(sources.Options{Config: config.Default(), Providers: func(context.Context) ([]identity.Provider, error) {
		settings := `{"baseUrl": "ldap://127.0.0.1:1 ldap://127.0.0.1:1", "ldapProfileFile": "ldap/ldap-simple-bind.xml", "userDNPattern": "cn={0}"}`
		return []identity.Provider{{Origin: "ldap", Type: identity.ProviderLDAP, Active: true, Config: []byte(settings)}}, nil
	}})
	defer registry.Close()
	open := func(zoneID string) {
		if directories, err := registry.Directories(identity.WithZone(t.Context(), identity.Zone{ID: zoneID})); err != nil || directories[0].Err != nil {
			t.Fatal(err, directories[0].Err)
		}
	}
	for n := range maxServers {
		open("a" + strconv.Itoa(n))
	}
	open(identity.DefaultZoneID)

	m := New()
	m.WatchPools(Pools{Database: func() map[string]sql.DBStats { return nil }, Directories: registry.Health})
	const up = `postern_directory_up{origin="ldap",server="ldap://127.0.0.1:1",zone=`
	if reported := strings.Count(wantSeries(t, m, up+`"uaa"} 1`, up+`"a0"} 1`), up); reported != maxServers {
		t.Errorf("%d servers are reported", reported)
	}
}

// wantSeries returns a scrape that must have the series.
func wantSeries(t *testing.T, m *Metrics, series ...string) string {
	t.Helper()
	reply := httptest.NewRecorder()
	m.Handler().ServeHTTP(reply, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/metrics", nil))
	for _, want := range series {
		if !strings.Contains(reply.Body.String(), want) {
			t.Errorf("%s is missing from:\n%s", want, reply.Body)
		}
	}
	return reply.Body.String()
}
