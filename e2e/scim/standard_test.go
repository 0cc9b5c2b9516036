package scim_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/postern-auth/postern/e2e/internal/rig"
)

const (
	v2         = "/scim/v2"
	enterprise = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User"
)

func TestSCIM2(t *testing.T) {
	t.Parallel()
	eachStore(t, nil, map[string]func(*testing.T, caller){
		"a whole user": testWholeUser, "entra": testEntra, "okta": testOkta, "refused patches": testRefusedPatches,
		"etags": testETags, "discovery": testDiscovery, "sort order": testSortOrder, "profile limit": testProfileLimit,
	})
}

type standardResource struct {
	ID, UserName, DisplayName, ExternalID string
	Active                                bool
	Groups, Members                       []reference
}

func (c caller) readStandard(t testing.TB, path string) standardResource {
	t.Helper()
	return rig.Decode[standardResource](t, c.send(t, get, v2+path, "").Want(t, http.StatusOK))
}

func (c caller) createStandard(t testing.TB, path, body string) resource {
	t.Helper()
	reply := c.send(t, post, v2+path, body).Want(t, http.StatusCreated)
	id := rig.Decode[standardResource](t, reply).ID
	equal(t, "Location", reply.Header.Get("Location"), c.URL+v2+path+"/"+id)
	return resource{ID: id}
}

func operations(each ...string) string {
	return `{"schemas": ["urn:ietf:params:scim:api:messages:2.0:PatchOp"], "Operations": [` + strings.Join(each, ",") + `]}`
}

// wantAttributes compares a resource with JSON, but for what the server adds to each.
func wantAttributes(t *testing.T, reply rig.Reply, want string) {
	t.Helper()
	got := rig.Decode[map[string]any](t, reply.Want(t, http.StatusOK))
	for _, name := range []string{"schemas", "id", "meta", "urn:postern:scim:schemas:extension:login:2.0:User"} {
		delete(got, name)
	}
	if diff := cmp.Diff(rig.Decode[map[string]any](t, rig.Reply{Body: want}), got); diff != "" {
		t.Errorf("the resource differs (-want +got):\n%s", diff)
	}
}

func wantSCIMError(t *testing.T, reply rig.Reply, status int, scimType string) {
	t.Helper()
	failure := rig.Decode[struct{ Status, SCIMType, Detail string }](t, reply.Want(t, status))
	if failure.Status != fmt.Sprint(status) || failure.SCIMType != scimType || failure.Detail == "" || reply.Header.Get("Content-Type") != "application/scim+json" {
		t.Errorf("the error is %s, want %d %s", reply.Body, status, scimType)
	}
}

const wholeUser = `{"userName": "Åsa", "externalId": "Ext-1", "active": true,
	"name": {"formatted": "Dr Åsa B Öberg jr", "givenName": "Åsa", "middleName": "B", "familyName": "Öberg", "honorificPrefix": "Dr", "honorificSuffix": "jr"},
	"displayName": "Åsa Ö", "nickName": "Å", "profileUrl": "https://t.test/asa", "title": "Chef", "userType": "Staff",
	"preferredLanguage": "sv", "locale": "sv-SE", "timezone": "Europe/Stockholm",
	"emails": [{"value": "asa@home.test", "type": "home", "display": "Home"}, {"value": "asa@work.test", "type": "work", "primary": true}],
	"phoneNumbers": [{"value": "+46 1", "type": "mobile"}], "ims": [{"value": "asa", "type": "xmpp"}], "photos": [{"value": "https://t.test/a.png"}],
	"addresses": [{"type": "work", "formatted": "Gata 1\nLund", "streetAddress": "Gata 1", "locality": "Lund", "region": "M", "postalCode": "1", "country": "SE", "primary": true},
		{"type": "home", "locality": "Malmö"}],
	"entitlements": [{"value": "parking"}], "roles": [{"value": "cook"}], "x509Certificates": [{"value": "AAAA"}],
	"` + enterprise + `": {"employeeNumber": "007", "costCenter": "c", "organization": "o", "division": "d", "department": "Kök",
		"manager": {"value": "m1", "$ref": "https://t.test/m1", "displayName": "M"}}}`

func testWholeUser(t *testing.T, admin caller) {
	user := admin.createStandard(t, "/Users", wholeUser)
	path := v2 + "/Users/" + user.ID
	wantAttributes(t, admin.send(t, get, path, ""), wholeUser)
	wantAttributes(t, admin.send(t, get, path+"?excludedAttributes=meta", ""), wholeUser)
	wantAttributes(t, admin.send(t, get, path+"?attributes=NAME.givenName,emails.type,"+enterprise+":department,password", ""),
		`{"name": {"givenName": "Åsa"}, "emails": [{"type": "home"}, {"type": "work"}], "`+enterprise+`": {"department": "Kök"}}`)
	group := admin.addGroup(t, "kitchen", user)
	admin.createStandard(t, "/Users", `{"userName": "Åke"}`)

	for filter, want := range map[string]string{
		`emails[type eq "work"].value eq "ASA@work.test"`: "Åsa", `emails[type eq "home" and value co "work"]`: "", `emails co "home.test"`: "Åsa",
		`emails[not (type eq "work") and (display eq "home" or primary eq true)]`: "Åsa", `not (emails pr)`: "Åke", `title eq null`: "Åke",
		`addresses[type eq "home" and locality eq "MALMÖ"]`: "Åsa", `addresses[type eq "work" and locality eq "Malmö"]`: "", `addresses pr`: "Åsa",
		`externalId eq "Ext-1"`: "Åsa", `externalId eq "ext-1"`: "", `name pr`: "Åsa", `name[familyName sw "ö" and middleName pr]`: "Åsa",
		enterprise + `:department eq "k\u00f6k"`: "Åsa", `manager eq "m1"`: "Åsa", `schemas eq "` + enterprise + `"`: "Åsa",
		`groups.value eq "` + group.ID + `"`: "Åsa", `groups[display eq "KITCHEN"]`: "Åsa",
		`meta.lastModified gt "2020-01-01T00:00:00+01:00" and meta.resourceType eq "User" and active eq true`: "Åke Åsa",
	} {
		equal(t, filter, admin.names(t, v2+"/Users", `userName sw "å" and (`+filter+")", "sortBy", "title"), want)
	}
	for _, filter := range []string{`colour eq "x"`, `password eq "x"`, `emails[colour pr]`, `userName eq`, `name eq "x"`, `active gt true`} {
		wantSCIMError(t, admin.send(t, get, filtered(v2+"/Users", filter), ""), http.StatusBadRequest, "invalidFilter")
	}
	found := admin.send(t, post, v2+"/Users/.search", `{"filter": "userName sw \"å\"", "sortBy": "userName", "startIndex": 2, "count": 1, "attributes": ["userName"]}`)
	equal(t, "a search", found.Body, `{"schemas":["urn:ietf:params:scim:api:messages:2.0:ListResponse"],"totalResults":2,"startIndex":2,"itemsPerPage":1,`+
		`"Resources":[{"id":"`+user.ID+`","schemas":["urn:ietf:params:scim:schemas:core:2.0:User"],"userName":"Åsa"}]}`)

	// UAA's dialect sees the main email, and changes that one alone.
	equal(t, "the main email", admin.read(t, "/Users/"+user.ID).Emails[0].Value, "asa@work.test")
	admin.send(t, patch, "/Users/"+user.ID, `{"emails": [{"value": "asa@new.test"}]}`).Want(t, http.StatusOK)
	wantAttributes(t, admin.send(t, get, path+"?excludedAttributes=groups", ""), strings.Replace(wholeUser, "@work", "@new", 1))
	equal(t, "the old email", admin.names(t, v2+"/Users", `emails eq "asa@work.test"`), "")
}

func testEntra(t *testing.T, admin caller) {
	user := admin.createStandard(t, "/Users", `{"schemas": ["urn:ietf:params:scim:schemas:core:2.0:User", "`+enterprise+`"], "externalId": "guest",
		"userName": "guest_t.test#EXT#@tenant.test", "active": "True", "meta": {"resourceType": "User"}, "roles": [], "title": null}`)
	path := v2 + "/Users/" + user.ID + "?aadOptscim062020"
	admin.send(t, patch, path, operations(
		`{"op": "Replace", "path": "emails[type eq \"work\"].value", "value": "guest@t.test"}`,
		`{"op": "Add", "path": "phoneNumbers[type eq \"mobile\"].value", "value": "1"}`,
		`{"op": "Add", "path": "`+enterprise+`:manager", "value": "m2"}`,
		`{"op": "replace", "value": {"displayName": "G", "name.givenName": "Gus", "`+enterprise+`:employeeNumber": "8"}}`,
		`{"op": "Replace", "path": "active", "value": "False"}`,
	)).Want(t, http.StatusOK)
	wantAttributes(t, admin.send(t, get, path, ""), `{"userName": "guest_t.test#EXT#@tenant.test", "externalId": "guest", "active": false, "displayName": "G",
		"name": {"givenName": "Gus"}, "emails": [{"type": "work", "value": "guest@t.test"}], "phoneNumbers": [{"type": "mobile", "value": "1"}],
		"`+enterprise+`": {"employeeNumber": "8", "manager": {"value": "m2"}}}`)

	second, third := admin.addUser(t, "entra2"), admin.addUser(t, "entra3")
	group := admin.createStandard(t, "/Groups", `{"schemas": ["urn:ietf:params:scim:schemas:core:2.0:Group", "urn:another"], "externalId": "G-1", "displayName": "Sales Team"}`)
	path = "/Groups/" + group.ID
	change := func(operation string) resource {
		admin.send(t, patch, v2+path, operations(operation)).Want(t, http.StatusNoContent)
		return admin.read(t, path)
	}
	wantMembers(t, change(`{"op": "Add", "path": "members", "value": `+membersJSON(user, second, third)+`}`), 1, user, second, third)
	wantMembers(t, change(`{"op": "Remove", "path": "members", "value": [{"$ref": null, "value": "`+second.ID+`"}]}`), 2, user, third)
	wantMembers(t, change(`{"op": "Remove", "path": "members", "value": []}`), 2, user, third)
	for range 2 {
		wantMembers(t, change(`{"op": "remove", "path": "members[value eq \"`+third.ID+`\"]"}`), 3, user)
	}
	wantAttributes(t, admin.send(t, get, v2+path+"?excludedAttributes=members", ""), `{"displayName": "Sales Team", "externalId": "G-1"}`)
	equal(t, "by member", admin.names(t, v2+"/Groups", `externalId eq "G-1" and members eq "`+user.ID+`"`), "Sales Team")
	equal(t, "by a former member", admin.names(t, v2+"/Groups", `members[value eq "`+third.ID+`"]`), "")
	for _, gone := range []string{path, "/Users/" + user.ID} {
		admin.send(t, remove, v2+gone, "").Want(t, http.StatusNoContent)
		wantSCIMError(t, admin.send(t, get, v2+gone, ""), http.StatusNotFound, "")
	}
}

func testOkta(t *testing.T, admin caller) {
	body := userJSON("okta", `"displayName": "O", "locale": "en-US", "groups": [], "active": true`)
	user := admin.createStandard(t, "/Users", body)
	path := v2 + "/Users/" + user.ID
	admin.Password(t, "okta", password).Tokens(t)
	wantSCIMError(t, admin.send(t, post, v2+"/Users", body), http.StatusConflict, "uniqueness")
	admin.send(t, put, path, strings.Replace(admin.send(t, get, path, "").Body, "en-US", "de-DE", 1)).Want(t, http.StatusOK)
	wantAttributes(t, admin.send(t, patch, path+"?attributes=active,locale", operations(`{"op": "replace", "value": {"active": false}}`)), `{"active": false, "locale": "de-DE"}`)
	wantAttributes(t, admin.send(t, put, path, `{"userName": "okta"}`), `{"userName": "okta", "active": false}`)

	inner := admin.addGroup(t, "okta.inner")
	group := admin.createStandard(t, "/Groups", `{"displayName": "Pushed", "members": `+membersJSON(inner)+`}`)
	path = "/Groups/" + group.ID
	wantAttributes(t, admin.send(t, patch, v2+path+"?attributes=displayName,members.display", operations(
		`{"op": "replace", "value": {"id": "`+group.ID+`", "displayName": "Renamed"}}`,
		`{"op": "add", "path": "members", "value": [{"value": "`+user.ID+`", "display": "ignored"}]}`,
		`{"op": "remove", "path": "members[type eq \"Group\"]"}`,
	)), `{"displayName": "Renamed", "members": [{"display": "okta"}]}`)
	admin.send(t, patch, v2+path, operations(`{"op": "replace", "path": "members", "value": []}`)).Want(t, http.StatusNoContent)
	wantMembers(t, admin.read(t, path), 2)
}

func testRefusedPatches(t *testing.T, admin caller) {
	user := admin.addUser(t, "untouched")
	for path, refusals := range map[string]map[string]string{
		v2 + "/Users/" + user.ID: {
			`{"op": "replace", "path": "colour", "value": "x"}`: "invalidPath", `{"op": "remove", "path": "userName"}`: "invalidValue",
			`{"op": "remove", "path": "password"}`: "mutability", `{"op": "replace", "path": "origin", "value": "ldap"}`: "mutability",
			`{"op": "remove", "path": "emails[type eq \"fax\"]"}`: "noTarget", `{"op": "move"}`: "invalidSyntax",
		},
		v2 + "/Groups/" + admin.addGroup(t, "untouched", user).ID: {
			`{"op": "remove", "path": "members"}, {"op": "add", "path": "members", "value": [{"value": "nobody"}]}`: "invalidValue",
			`{"op": "remove", "path": "members", "value": [{"display": "untouched"}]}`:                              "invalidValue",
			`{"op": "replace", "path": "members.value", "value": "x"}`:                                              "mutability",
			`{"op": "replace", "value": {"id": "another"}}`:                                                         "mutability",
		},
	} {
		before := admin.send(t, get, path, "").Body
		for operation, scimType := range refusals {
			reply := admin.send(t, patch, path, operations(`{"op": "replace", "path": "displayName", "value": "changed"}`, operation))
			wantSCIMError(t, reply, http.StatusBadRequest, scimType)
		}
		wantSCIMError(t, admin.send(t, patch, path, `{"displayName": "changed"}`), http.StatusBadRequest, "invalidSyntax")
		equal(t, path, admin.send(t, get, path, "").Body, before)
	}
	wantSCIMError(t, admin.send(t, post, v2+"/Users", `{"userName": "odd", "colour": "red"}`), http.StatusBadRequest, "invalidSyntax")
}

func testETags(t *testing.T, admin caller) {
	user := admin.addUser(t, "tagged")
	userPath := v2 + "/Users/" + user.ID
	alone := admin.send(t, get, userPath, "").Header.Get("ETag")
	groupPath := v2 + "/Groups/" + admin.addGroup(t, "tagged", user).ID
	admin.send(t, get, userPath, "", "If-None-Match", alone).Want(t, http.StatusOK)
	for _, path := range []string{groupPath, userPath} {
		tag := admin.send(t, get, path, "").Header.Get("ETag")
		admin.send(t, get, path, "", "If-None-Match", tag).Want(t, http.StatusNotModified)
		rename := operations(`{"op": "replace", "path": "displayName", "value": "retagged"}`)
		next := admin.send(t, patch, path, rename, "If-Match", `"99", `+tag).Header.Get("ETag")
		wantSCIMError(t, admin.send(t, patch, path, rename, "If-Match", tag), http.StatusPreconditionFailed, "")
		wantSCIMError(t, admin.send(t, remove, path, "", "If-Match", tag), http.StatusPreconditionFailed, "")
		admin.send(t, remove, path, "", "If-Match", next).Want(t, http.StatusNoContent)
	}
}

func testSortOrder(t *testing.T, admin caller) {
	admin.addGroup(t, "order.a")
	admin.addGroup(t, "order.b")
	equal(t, "the names", admin.names(t, v2+"/Groups", `displayName sw "order."`, "sortBy", "displayName", "sortOrder", "Descending"), "order.b order.a")
	wantSCIMError(t, admin.send(t, get, v2+"/Groups?sortBy=displayName&sortOrder=asc", ""), http.StatusBadRequest, "invalidValue")
}

func testProfileLimit(t *testing.T, admin caller) {
	withTitle := func(bytes int) rig.Reply {
		return admin.send(t, post, v2+"/Users", `{"userName": "titled", "title": "`+strings.Repeat("a", bytes)+`"}`)
	}
	refusal := withTitle(64 << 10)
	if wantSCIMError(t, refusal, http.StatusBadRequest, "invalidValue"); !strings.Contains(refusal.Body, "65536 bytes") {
		t.Errorf("a profile past the limit: %s", refusal.Body)
	}
	withTitle(63<<10).Want(t, http.StatusCreated)
}

// testDiscovery holds the server to what it publishes: each attribute can be filtered on.
func testDiscovery(t *testing.T, admin caller) {
	type attribute struct {
		Name, Returned string
		SubAttributes  []struct{ Name string }
	}
	config := rig.Decode[struct{ Patch, Bulk struct{ Supported bool } }](t, admin.send(t, get, v2+"/ServiceProviderConfig", ""))
	equal(t, "patch and bulk", fmt.Sprint(config), "{{true} {false}}")
	types := rig.Decode[list[struct {
		Endpoint, Schema string
		SchemaExtensions []struct{ Schema string }
	}]](t, admin.send(t, get, v2+"/ResourceTypes", ""))
	equal(t, "resource types", types.TotalResults, 2)
	equal(t, "schemas", rig.Decode[list[struct{}]](t, admin.send(t, get, v2+"/Schemas", "")).TotalResults, 4)
	unsearchable := map[string]bool{"password": true, "groups.$ref": true, "groups.type": true, "members.$ref": true, "members.display": true}
	for _, kind := range types.Resources {
		for _, schema := range append(kind.SchemaExtensions, struct{ Schema string }{kind.Schema}) {
			published := admin.send(t, get, v2+"/Schemas/"+schema.Schema, "").Want(t, http.StatusOK)
			for _, a := range rig.Decode[struct{ Attributes []attribute }](t, published).Attributes {
				names := []string{a.Name}
				for _, part := range a.SubAttributes {
					names = append(names, a.Name+"."+part.Name)
				}
				for _, name := range names {
					status := admin.send(t, get, filtered(v2+kind.Endpoint, schema.Schema+":"+name+" pr")+"&count=0", "").Status
					equal(t, "whether "+name+" can be filtered on", status == http.StatusOK, !unsearchable[name])
				}
			}
		}
	}
}
