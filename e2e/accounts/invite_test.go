package accounts_test

import (
	"net/http"
	"slices"
	"testing"

	"github.com/postern-auth/postern/e2e/internal/rig"
)

const (
	welcome  = "https://app.test/welcome"
	inviters = `
scim: {groups: [deploy.run]}
oauth:
  clients:
    inviter: {secret: s, authorized-grant-types: client_credentials, authorities: scim.invite, redirect-uri: ` + welcome + `}
    rival: {secret: s, authorized-grant-types: client_credentials, authorities: scim.invite}
    user-admin: {secret: s, authorized-grant-types: client_credentials, authorities: "scim.invite,scim.write", redirect-uri: ` + welcome + `}
`
	linkIsNotEnough = "This link is not enough"
)

var (
	inviter   = rig.Client{ID: "inviter", Secret: "s"}
	rival     = rig.Client{ID: "rival", Secret: "s"}
	userAdmin = rig.Client{ID: "user-admin", Secret: "s"}
)

type invitation struct {
	Email, UserID, Origin, ErrorCode, InviteLink string
	Success                                      bool
}

type invitations struct {
	New    []invitation `json:"new_invites"`
	Failed []invitation `json:"failed_invites"`
}

func tryInvite(t *testing.T, s *rig.Server, client rig.Client, query string, emails ...string) rig.Reply {
	t.Helper()
	return s.Do(t, rig.Request{Path: "/invite_users?" + query, Bearer: s.ClientToken(t, client), JSON: map[string][]string{"emails": emails}})
}

func invite(t *testing.T, s *rig.Server, client rig.Client, query string, emails ...string) invitations {
	t.Helper()
	return rig.Decode[invitations](t, tryInvite(t, s, client, query, emails...).Want(t, http.StatusOK))
}

func (i invitations) only(t *testing.T) invitation {
	t.Helper()
	if len(i.New) != 1 || !i.New[0].Success {
		t.Fatalf("want one invitation, got %+v", i)
	}
	return i.New[0]
}

func (i invitations) wantFailed(t *testing.T, code string) {
	t.Helper()
	if len(i.New) > 0 || len(i.Failed) != 1 || i.Failed[0].ErrorCode != code || i.Failed[0].InviteLink != "" {
		t.Errorf("want the failure %s, got %+v", code, i)
	}
}

func TestLocalInvitations(t *testing.T) {
	t.Parallel()
	rig.EachStore(t, func(t *testing.T, url string) {
		box := startMailbox(t, plainText)
		s := rig.StartWith(t, rig.Options{Database: url, Config: []string{smtpAt(box.Addr), policy, inviters, users("kim", "passwordless")}})
		db := openDatabase(t, s)

		t.Run("the invitee sets a password", func(t *testing.T) {
			reply := invite(t, s, inviter, "client_id=inviter&redirect_uri="+welcome, "ann@mail.test", "ANN@mail.test", " ann@mail.test", "no address")
			ann := reply.only(t)
			if ann.Origin != "uaa" || len(reply.Failed) != 1 || reply.Failed[0].ErrorCode != "email.invalid" {
				t.Errorf("the reply is %+v", reply)
			}
			mailed := box.take(t, ann.Email).link()
			visitor := s.NewVisitor(t).Open(t, ann.InviteLink)
			setPassword(t, visitor, "short").WantText(t, "at least 8 characters")
			if at := setPassword(t, visitor, newPassword).Location.String(); at != welcome {
				t.Errorf("accepting led to %s", at)
			}
			visitor.Open(t, "/profile").WantText(t, ann.Email)
			db.wantEvents(t, ann.UserID, "user.invited", "user.invitation_accepted")
			if got := rig.ClaimsOf(t, s.Password(t, ann.Email, newPassword).Tokens(t).Access).Subject; got != ann.UserID {
				t.Errorf("the user is %s, not %s", got, ann.UserID)
			}
			visitor.Open(t, ann.InviteLink).WantText(t, linkIsDead).Open(t, mailed).WantText(t, linkIsDead)
			invite(t, s, inviter, "", ann.Email).wantFailed(t, "user.exists")
		})
		t.Run("a bad request invites nobody", func(t *testing.T) {
			s.Do(t, rig.Request{Path: "/invite_users", Bearer: s.Password(t, "kim", oldPassword).Tokens(t).Access, JSON: "{}"}).Want(t, http.StatusForbidden)
			tryInvite(t, s, inviter, "").Want(t, http.StatusBadRequest)
			for _, query := range []string{"client_id=nobody", "redirect_uri=https://elsewhere.test/", "client_id=rival&redirect_uri=" + welcome} {
				tryInvite(t, s, inviter, query, "bo@mail.test").Want(t, http.StatusBadRequest)
			}
			tryInvite(t, s, inviter, "", slices.Repeat([]string{"bo@mail.test"}, 501)...).Want(t, http.StatusBadRequest)
			invite(t, s, rival, "", slices.Repeat([]string{"bo@mail.test"}, 500)...).only(t)
		})
		t.Run("no link leads into an account that exists", func(t *testing.T) {
			db.change(t, "UPDATE users SET password_hash = '', verified = false WHERE name = 'passwordless'")
			for _, email := range []string{"KIM@mail.test", "passwordless@mail.test"} {
				invite(t, s, userAdmin, "", email).wantFailed(t, "user.exists")
			}
		})
		t.Run("only the inviter or an admin renews an invitation", func(t *testing.T) {
			first := invite(t, s, inviter, "", "cy@mail.test").only(t)
			invite(t, s, rival, "", first.Email).wantFailed(t, "user.exists")
			askReset(t, s, first.Email)
			if db.drain(t); box.count(first.Email) != 1 {
				t.Error("an invitee was sent a reset link")
			}
			second := invite(t, s, inviter, "", first.Email).only(t)
			s.NewVisitor(t).Open(t, first.InviteLink).WantText(t, linkIsDead).Open(t, second.InviteLink).WantText(t, "Accept your invitation")
			if third := invite(t, s, userAdmin, "", first.Email).only(t); third.UserID != first.UserID {
				t.Error("renewing made another user")
			}
		})
		t.Run("the inviter cannot take groups that were granted meanwhile", func(t *testing.T) {
			di := invite(t, s, inviter, "", "di@mail.test").only(t)
			visitor := s.NewVisitor(t).Open(t, di.InviteLink)
			db.grantDeploy(t, di.UserID)
			setPassword(t, visitor, newPassword).WantText(t, linkIsNotEnough)
			setPassword(t, visitor.Open(t, box.take(t, di.Email).link()), newPassword).WantText(t, "You are signed in")
			if !s.Password(t, di.Email, newPassword).Tokens(t).Has("deploy.run") {
				t.Error("the invitee lacks the group")
			}
		})
	})
}
