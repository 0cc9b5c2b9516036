package scim_test

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
)

type event struct {
	Type          string
	ChangedBy     string `json:"changed_by"`
	Before, After json.RawMessage
}

// trail returns the events about a resource, and ends the test unless they are of the types.
func trail(t *testing.T, admin caller, id, types string) []event {
	t.Helper()
	reply := admin.send(t, get, filtered("/audit-events", `target.id eq "`+id+`"`)+"&sortOrder=ascending", "").Want(t, http.StatusOK)
	if strings.Contains(reply.Body, "new-password") || strings.Contains(reply.Body, "$2") {
		t.Errorf("the trail holds a password or a hash: %s", reply.Body)
	}
	events := rig.Decode[list[event]](t, reply).Resources
	var got []string
	for _, e := range events {
		got = append(got, e.Type)
		equal(t, "who made "+e.Type, e.ChangedBy, rig.Admin.ID)
	}
	if strings.Join(got, " ") != types {
		t.Fatalf("the events are %v, want %s", got, types)
	}
	return events
}

func testAudit(t *testing.T, admin caller) {
	user, other := admin.addUser(t, "audited"), admin.addUser(t, "audited2")
	group := admin.addGroup(t, "audited", other)
	for _, s := range []step{
		{patch, v2 + "/Users/" + user.ID, operations(`{"op": "add", "value": {"title": "Chef", "password": "new-password"}}`)},
		{patch, "/Users/" + user.ID + "/status", `{"locked": false, "passwordChangeRequired": true}`},
		{patch, "/Users/" + other.ID, `{"verified": false}`},
		{get, "/Users/" + other.ID + "/verify", ""},
		{put, "/Groups/" + group.ID, `{"displayName": "audited", "members": ` + membersJSON(other, user) + `}`},
		{put, "/Groups/" + group.ID, `{"displayName": "audited.new", "members": ` + membersJSON(user) + `}`},
		{post, "/Groups/External", `{"displayName": "audited.new", "externalGroup": "cn=a"}`},
		{remove, "/Groups/External/audited.new/cn=a", ""},
		{remove, "/Groups/" + group.ID, ""},
		{remove, "/Users/" + user.ID, ""},
	} {
		if reply := admin.send(t, s.method, s.path, s.body); reply.Status >= 300 {
			t.Fatalf("%v gives %d: %s", s, reply.Status, reply.Body)
		}
	}
	update := trail(t, admin, user.ID, "user.created user.updated user.password_changed user.password_change_required user.unlocked user.deleted")[1]
	if before := string(update.Before); !strings.Contains(before, "audited") || strings.Contains(before, "Chef") || !strings.Contains(string(update.After), "Chef") {
		t.Errorf("the update went from %s to %s", update.Before, update.After)
	}
	trail(t, admin, other.ID, "user.created user.updated user.verified")
	events := trail(t, admin, group.ID,
		"group.created group.member_added group.member_added group.member_removed group.updated mapping.created mapping.deleted group.deleted")
	membership := func(member resource) string {
		return `{"groupId":"` + group.ID + `","memberId":"` + member.ID + `","type":"USER","origin":"uaa"}`
	}
	equal(t, "what was added", string(events[2].After), membership(user))
	equal(t, "what was removed", string(events[3].Before), membership(other))
}
