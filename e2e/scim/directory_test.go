package scim_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv/ldaptest"
)

func TestUsersOfADirectory(t *testing.T) {
	t.Parallel()
	rig.EachStore(t, func(t *testing.T, database string) {
		directory := ldaptest.SharedOpenLDAP(t)
		person := directory.AddPerson(t, ldaptest.Person{Name: ldaptest.Unique("u")})
		ops := directory.AddGroup(t, ldaptest.Group{Name: ldaptest.Unique("ops"), Members: []string{person.DN}})
		admin := start(t, database, rig.LDAP(directory), rig.Mapping(ops.DN, "deploy.run"), "ldap.emailDomain: ['*.example.com', '**.corp.test']")
		login := func() rig.Tokens { return admin.Password(t, person.Name, person.Password).Tokens(t) }

		user := admin.resource(t, http.StatusCreated, post, "/Users", userJSON(person.Name, `"origin": "ldap"`))
		self := admin.as(login().Access)
		equal(t, "who logged in", rig.ClaimsOf(t, self.token).Subject, user.ID)
		self.send(t, patch, "/Users/"+user.ID, `{"name": {"givenName": "X"}}`).WantError(t, http.StatusForbidden, "invalid_self_edit")
		admin.send(t, put, "/Users/"+user.ID+"/password", change("", "new-password")).WantError(t, http.StatusBadRequest, "invalid_password")

		const claimed = `"emails": [{"value": "x@EU.example.com"}]`
		admin.send(t, post, "/Users", userJSON("x", claimed)).WantError(t, http.StatusBadRequest, "invalid_scim_resource")
		admin.send(t, post, "/Users", userJSON("x", claimed, `"loginMethod": "ldap"`)).Want(t, http.StatusCreated)
		// One star stands for one label, as it does for invitations.
		admin.send(t, post, "/Users", userJSON("y", `"emails": [{"value": "x@a.eu.example.com"}]`)).Want(t, http.StatusCreated)
		admin.send(t, post, "/Users", userJSON("z", `"emails": [{"value": "x@a.eu.corp.test"}]`)).WantError(t, http.StatusBadRequest, "invalid_scim_resource")

		group := rig.Decode[list[resource]](t, admin.send(t, get, filtered("/Groups", `displayName eq "deploy.run"`), "")).Resources[0]
		path := "/Groups/" + group.ID
		state := func() string {
			group := admin.read(t, path)
			text := fmt.Sprint(group.Meta.Version)
			for _, member := range group.Members {
				text += " " + member.Origin
			}
			return text
		}
		equal(t, "after the login", state(), "1 ldap")
		admin.send(t, put, "/scim/v2"+path, admin.send(t, get, "/scim/v2"+path, "").Body).Want(t, http.StatusOK)
		equal(t, "after writing back what was read", state(), "1 ldap")
		admin.send(t, post, path+"/members", `{"value": "`+user.ID+`"}`).Want(t, http.StatusCreated)
		equal(t, "after the admin's grant", state(), "2 ldap uaa")
		equal(t, "members in SCIM 2.0", len(admin.readStandard(t, path).Members), 1)

		directory.RemoveMembers(t, ops.DN, person.DN)
		equal(t, "the granted scope", login().Has("deploy.run"), true)
		equal(t, "after leaving in the directory", state(), "3 uaa")

		admin.send(t, patch, "/Users/"+user.ID, `{"active": false}`).Want(t, http.StatusOK)
		if admin.Password(t, person.Name, person.Password).Status == http.StatusOK {
			t.Error("the directory's word let a deactivated user in")
		}
	})
}
