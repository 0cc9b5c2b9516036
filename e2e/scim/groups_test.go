package scim_test

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
)

func TestGroups(t *testing.T) {
	t.Parallel()
	eachStore(t, nil, map[string]func(*testing.T, caller){
		"life cycle": testGroupLifeCycle, "members": testMembers, "nesting": testNesting, "parallel": testParallelMembers,
		"mappings": testMappings, "audit": testAudit,
	})
}

func wantMembers(t *testing.T, group resource, version int, want ...resource) {
	t.Helper()
	var got, wanted []string
	for _, member := range group.Members {
		got = append(got, member.Value)
	}
	for _, member := range want {
		wanted = append(wanted, member.ID)
	}
	if slices.Sort(wanted); !slices.Equal(got, wanted) || group.Meta.Version != version {
		t.Errorf("%s is at version %d with %v, want %d with %v", group.DisplayName, group.Meta.Version, got, version, wanted)
	}
}

func testGroupLifeCycle(t *testing.T, admin caller) {
	a, b, c := admin.addUser(t, "life-a"), admin.addUser(t, "life-b"), admin.addUser(t, "life-c")
	group := admin.addGroup(t, "Büro.read", a, a)
	path := "/Groups/" + group.ID
	wantMembers(t, group, 0, a)
	equal(t, "a look-up", admin.names(t, "/Groups", `displayName eq "BÜRO.READ"`), "Büro.read")
	admin.send(t, post, "/Groups", `{"displayName": "büro.READ"}`).WantError(t, http.StatusConflict, "scim_resource_already_exists")
	for _, members := range []string{`[{"value": "nobody"}]`, `[{"value": "a\u0000"}]`, `[{}]`, `[{"value": "` + a.ID + `", "type": "GROUP"}]`} {
		admin.send(t, post, "/Groups", `{"displayName": "half", "members": `+members+`}`).WantError(t, http.StatusBadRequest, "invalid_scim_resource")
	}
	equal(t, "a half-made group", admin.names(t, "/Groups", `displayName eq "half"`), "")

	group = admin.resource(t, http.StatusOK, patch, path, `{"description": "d", "members": [{"value": "`+a.ID+`", "operation": "delete"}, {"value": "`+b.ID+`"}]}`)
	wantMembers(t, group, 1, b)
	for _, body := range []string{
		operations(`{"op": "remove", "path": "members"}`),
		`{"description": "e", "member": ` + membersJSON(a) + `}`,
		`{"members": [{"id": "` + b.ID + `", "operation": "delete"}]}`,
	} {
		admin.send(t, patch, path, body).WantError(t, http.StatusBadRequest, "invalid_scim_resource")
	}
	admin.send(t, patch, path, `{"displayName": "openid", "members": `+membersJSON(a)+`}`).WantError(t, http.StatusConflict, "scim_resource_already_exists")
	admin.send(t, put, path, `{"displayName": "x"}`, "If-Match", "0").WantError(t, http.StatusConflict, "scim_resource_conflict")
	group = admin.resource(t, http.StatusOK, patch, path, `{"meta": {"attributes": ["members"]}, "members": `+membersJSON(a, c)+`}`)
	wantMembers(t, group, 2, a, c)
	equal(t, "description", group.Description, "d")

	admin.send(t, remove, "/Users/"+c.ID, "").Want(t, http.StatusOK)
	wantMembers(t, admin.read(t, path), 3, a)
	wantMembers(t, admin.resource(t, http.StatusOK, put, path, `{"displayName": "büro.write"}`), 4)
	equal(t, "the deleted group", admin.resource(t, http.StatusOK, remove, path, "").DisplayName, "büro.write")
	admin.send(t, get, path, "").WantError(t, http.StatusNotFound, "scim_resource_not_found")
}

func testMembers(t *testing.T, admin caller) {
	user, inner := admin.addUser(t, "member"), admin.addGroup(t, "members.inner")
	group := admin.addGroup(t, "members.outer", inner)
	path, member := "/Groups/"+group.ID+"/members", `{"origin": "uaa", "type": "USER", "value": "`+user.ID+`"}`
	admin.send(t, post, path, member).Want(t, http.StatusCreated)
	admin.send(t, post, path, member).WantError(t, http.StatusConflict, "member_already_exists")
	admin.send(t, post, path, `{"type": "GROUP", "value": "`+group.ID+`"}`).WantError(t, http.StatusBadRequest, "invalid_scim_resource")
	admin.send(t, post, "/Groups/"+user.Groups[0].Value+"/members", member).WantError(t, http.StatusConflict, "member_already_exists")
	wantMembers(t, admin.read(t, "/Groups/"+group.ID), 1, user, inner)

	var entities []string
	for _, m := range rig.Decode[[]struct{ Entity resource }](t, admin.send(t, get, path+"?returnEntities=true", "")) {
		entities = append(entities, m.Entity.UserName+m.Entity.DisplayName)
	}
	slices.Sort(entities)
	equal(t, "the entities", fmt.Sprint(entities), "[member members.inner]")

	want := reference{Value: user.ID, Type: "USER", Origin: "uaa"}
	equal(t, "the member", rig.Decode[reference](t, admin.send(t, get, path+"/"+user.ID, "")), want)
	// go-uaa sends a body with this DELETE.
	equal(t, "the removed member", rig.Decode[reference](t, admin.send(t, remove, path+"/"+user.ID, member)), want)
	for _, method := range []string{get, remove} {
		admin.send(t, method, path+"/"+user.ID, "").WantError(t, http.StatusNotFound, "member_not_found")
		admin.send(t, method, path+"/%00", "").WantError(t, http.StatusNotFound, "member_not_found")
	}
	admin.send(t, remove, "/Groups/"+inner.ID, "").Want(t, http.StatusOK)
	wantMembers(t, admin.read(t, "/Groups/"+group.ID), 3)
	equal(t, "no members", admin.send(t, get, path, "").Body, "[]")
}

func testNesting(t *testing.T, admin caller) {
	user := admin.addUserWithPassword(t, "nested")
	inner := admin.addGroup(t, "ring.a", user)
	outer := admin.addGroup(t, "ring.c", admin.addGroup(t, "ring.b", inner))
	admin.send(t, post, "/Groups/"+inner.ID+"/members", `{"type": "GROUP", "value": "`+outer.ID+`"}`).Want(t, http.StatusCreated)
	var held []string
	for _, group := range admin.read(t, "/Users/"+user.ID).Groups {
		if strings.HasPrefix(group.Display, "ring.") {
			held = append(held, group.Display, group.Type)
		}
	}
	equal(t, "the groups", fmt.Sprint(held), "[ring.a DIRECT ring.b INDIRECT ring.c INDIRECT]")
	equal(t, "the outer scope", admin.Password(t, "nested", password).Tokens(t).Has("ring.c"), true)
}

func testParallelMembers(t *testing.T, admin caller) {
	path := "/Groups/" + admin.addGroup(t, "parallel").ID
	var users []resource
	for i := range 8 {
		users = append(users, admin.addUser(t, fmt.Sprint("parallel", i)))
	}
	var requests sync.WaitGroup
	for _, user := range slices.Concat(users, users) {
		requests.Go(func() {
			if reply := admin.send(t, post, path+"/members", `{"value": "`+user.ID+`"}`); reply.Status != http.StatusCreated && reply.Status != http.StatusConflict {
				t.Errorf("status %d: %s", reply.Status, reply.Body)
			}
		})
	}
	requests.Wait()
	wantMembers(t, admin.read(t, path), len(users), users...)
}

func testMappings(t *testing.T, admin caller) {
	type mapping struct{ GroupID, DisplayName, ExternalGroup, Origin string }
	// The name starts as one of the path's fixed words does.
	group := admin.addGroup(t, "identity.read")
	const dn = `CN=R&D/Ops\+1, OU=Site Teams,DC=T`
	want, inPath := mapping{group.ID, "identity.read", strings.ToLower(dn), "ldap"}, url.PathEscape(`cn=r&d/ops\+1,ou=site teams,dc=t`)
	create := func(fields string) mapping {
		return rig.Decode[mapping](t, admin.send(t, post, "/Groups/External", fmt.Sprintf(`{"externalGroup": %q, %s}`, " "+dn, fields)).Want(t, http.StatusCreated))
	}
	create(`"origin": "other", "groupId": "` + group.ID + `"`)
	for _, form := range []string{
		"groupId/ID/externalGroup/DN/origin/ldap", "displayName/identity.read/externalGroup/DN/origin/ldap",
		"groupId/ID/externalGroup/DN", "displayName/identity.read/externalGroup/DN", "id/ID/DN", "identity.read/DN",
	} {
		create(`"displayName": "IDENTITY.read"`)
		equal(t, "a mapping made twice", create(`"groupId": "`+group.ID+`"`), want)
		path := "/Groups/External/" + strings.NewReplacer("ID", group.ID, "DN", inPath).Replace(form)
		equal(t, form, rig.Decode[mapping](t, admin.send(t, remove, path, "").Want(t, http.StatusOK)).GroupID, group.ID)
		admin.send(t, remove, path, "").WantError(t, http.StatusNotFound, "scim_resource_not_found")
	}
	create(`"displayName": "identity.read"`)
	for path, found := range map[string]string{
		"/Groups/External": "2 of 2", "/Groups/External/list?count=1&startIndex=2": "1 of 2", "/Groups/External?count=0": "0 of 2",
		"/Groups/External?origin=ldap&externalGroup=" + url.QueryEscape(dn):                  "1 of 1",
		filtered("/Groups/External", `displayName eq "Identity.Read" and origin eq "other"`): "1 of 1",
	} {
		page := rig.Decode[list[mapping]](t, admin.send(t, get, path, "").Want(t, http.StatusOK))
		equal(t, path, fmt.Sprint(len(page.Resources), " of ", page.TotalResults), found)
	}
	for _, filter := range []string{`origin sw "l"`, `origin eq "a" or origin eq "b"`, `origin eq ""`} {
		admin.send(t, get, filtered("/Groups/External", filter), "").WantError(t, http.StatusBadRequest, "scim")
	}
	admin.send(t, get, filtered("/Groups/External", `origin eq "a"`)+"&origin=a", "").WantError(t, http.StatusBadRequest, "scim")
	admin.send(t, post, "/Groups/External", `{"displayName": "nowhere", "externalGroup": "cn=x"}`).WantError(t, http.StatusNotFound, "scim_resource_not_found")
	admin.send(t, post, "/Groups/External", `{"displayName": "identity.read"}`).WantError(t, http.StatusBadRequest, "invalid_scim_resource")
}
