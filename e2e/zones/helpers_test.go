package zones_test

import (
	"fmt"
	"maps"
	"net/http"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
)

// The rig dials the test's own server, whatever host a URL names.
const publicURL = "issuer.uri: http://login.example.test/uaa"

type object = map[string]any

// admin calls the API with a bearer token.
type admin struct {
	*rig.Endpoint
	token  string
	header http.Header
}

func (a admin) call(t *testing.T, method, path string, body any) rig.Reply {
	t.Helper()
	return a.Do(t, rig.Request{Method: method, Path: path, Bearer: a.token, Header: a.header, JSON: body})
}

func (a admin) get(t *testing.T, path string) rig.Reply {
	t.Helper()
	return a.call(t, http.MethodGet, path, nil)
}

func (a admin) post(t *testing.T, path string, body any) rig.Reply {
	t.Helper()
	return a.call(t, http.MethodPost, path, body)
}

func (a admin) put(t *testing.T, path string, body any) rig.Reply {
	t.Helper()
	return a.call(t, http.MethodPut, path, body)
}

func (a admin) delete(t *testing.T, path string) rig.Reply {
	t.Helper()
	return a.call(t, http.MethodDelete, path, nil)
}

func (a admin) with(header, value string) admin {
	a.header = http.Header{header: {value}}
	return a
}

func (a admin) in(zoneID string) admin { return a.with("X-Identity-Zone-Id", zoneID) }

// holder returns a new client of the zone that a acts in, signed in at its endpoint.
func (a admin) holder(t *testing.T, at *rig.Endpoint, authorities ...string) admin {
	t.Helper()
	client := rig.Client{ID: ldaptest.Unique("holder"), Secret: "holder-secret"}
	a.post(t, "/oauth/clients", object{
		"client_id": client.ID, "client_secret": client.Secret, "authorized_grant_types": []string{"client_credentials"}, "authorities": authorities,
	}).Want(t, http.StatusCreated)
	return admin{Endpoint: at, token: at.ClientToken(t, client)}
}

// world is a server with its admin.
type world struct {
	*rig.Server
	root admin
}

func start(t *testing.T, database string, documents ...string) world {
	t.Helper()
	s := rig.StartWith(t, rig.Options{Database: database, Config: append([]string{publicURL}, documents...)})
	return world{Server: s, root: admin{Endpoint: s.Endpoint, token: s.ClientToken(t, rig.Admin)}}
}

// tenant is a zone that has rig.App. Its ID is its subdomain.
type tenant struct {
	*rig.Endpoint
	id string
	// root is the default zone's admin, switched into the zone.
	root admin
}

func (w world) endpointOf(subdomain string) *rig.Endpoint {
	return w.At(strings.Replace(w.URL, "://", "://"+subdomain+".", 1))
}

func (w world) addTenant(t *testing.T, id string, config object) tenant {
	t.Helper()
	w.root.post(t, "/identity-zones", object{"id": id, "subdomain": id, "name": id, "config": config}).Want(t, http.StatusCreated)
	zone := tenant{Endpoint: w.endpointOf(id), id: id, root: w.root.in(id)}
	zone.root.post(t, "/oauth/clients", object{
		"client_id": rig.App.ID, "client_secret": rig.App.Secret, "authorized_grant_types": []string{"password", "authorization_code"},
		"scope": []string{"openid", "*.*"}, "redirect_uri": []string{rig.Callback}, "autoapprove": true,
	}).Want(t, http.StatusCreated)
	return zone
}

const localPassword = "Local-pass-1"

func (a admin) addUser(t *testing.T, name string) {
	t.Helper()
	a.post(t, "/Users", localUser(name, localPassword)).Want(t, http.StatusCreated)
}

func localUser(name, password string) object {
	return object{"userName": name, "password": password, "emails": []object{{"value": name + "@t.test"}}}
}

type zone struct {
	ID, Subdomain, Name string
	Active              bool
	Version             int
	Created             int64
	Config              struct {
		Issuer, LoginMethod string
		Domains             []string
		TokenPolicy         struct {
			AccessTokenValidity int
			ActiveKeyID         string
		}
		Branding struct{ CompanyName string }
	}
}

type provider struct {
	ID, Type, OriginKey, Name, IdentityZoneID string
	Active                                    bool
	Order, Version                            int
	Config                                    object
}

func (p provider) path() string { return "/identity-providers/" + p.ID + "?rawConfig=true" }

func (a admin) providers(t *testing.T, query string) []provider {
	t.Helper()
	return rig.Decode[[]provider](t, a.get(t, "/identity-providers?rawConfig=true&"+query).Want(t, http.StatusOK))
}

func (a admin) addProvider(t *testing.T, draft object) provider {
	t.Helper()
	return rig.Decode[provider](t, a.post(t, "/identity-providers?rawConfig=true", draft).Want(t, http.StatusCreated))
}

// ldapProvider describes a directory. A nil among the changes leaves a key unset.
func ldapProvider(origin string, directory *ldaptest.Server, changes object) object {
	config := object{
		"ldapProfileFile": "ldap/ldap-search-and-bind.xml", "baseUrl": directory.URL,
		"bindUserDn": ldaptest.SearchDN, "bindPassword": ldaptest.SearchPassword,
		"userSearchBase": ldaptest.People, "userSearchFilter": "uid={0}",
		"ldapGroupFile": "ldap/ldap-groups-map-to-scopes.xml", "groupSearchBase": ldaptest.Groups,
	}
	maps.Copy(config, changes)
	return object{"type": "ldap", "originKey": origin, "name": origin, "config": config}
}

func addPerson(t *testing.T, directory *ldaptest.Server) ldaptest.Person {
	t.Helper()
	return directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("u")})
}

// ownKey returns a tokenPolicy with a new key.
func ownKey(t *testing.T, id string) object {
	t.Helper()
	return object{"activeKeyId": id, "keys": object{id: object{"signingKey": rig.SigningKey(t)}}}
}

func wantRefused(t *testing.T, reply rig.Reply) {
	t.Helper()
	reply.WantError(t, http.StatusBadRequest, "invalid_grant")
}

// column reads one column of text straight from the server's database.
func (w world) column(t *testing.T, format string, args ...any) []string {
	t.Helper()
	return rig.Column(t, rig.OpenDatabase(t, w.Options.Database, w.Options.DataDir), fmt.Sprintf(format, args...))
}

// trail returns a zone's audit events, a line each.
func (w world) trail(t *testing.T, zoneID string) string {
	t.Helper()
	const query = "SELECT type || ' ' || actor_client_id || ' ' || before_value || ' ' || after_value FROM audit_events WHERE zone_id = '%s'"
	return strings.Join(w.column(t, query, zoneID), "\n")
}
