package routes

import (
	"net/http"

	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/server/internal/accounts"
)

// Who may call the API.
var (
	inviteAccess     = web.AnyOf("scim.invite")
	verifyLinkAccess = web.AnyOf("scim.create", "scim.write")
)

func (h handlers) api() []web.Route {
	return []web.Route{
		{Method: http.MethodPost, Path: "/invite_users", Access: inviteAccess, Handle: h.invite},
		{Method: http.MethodGet, Path: "/Users/{id}/verify-link", Access: verifyLinkAccess, Handle: h.verifyLink},
	}
}

// inviteBody has every field always, with null for those that do not apply, as UAA's has.
type inviteBody struct {
	Email        string  `json:"email"`
	UserID       *string `json:"userId"`
	Origin       *string `json:"origin"`
	Success      bool    `json:"success"`
	ErrorCode    *string `json:"errorCode"`
	ErrorMessage *string `json:"errorMessage"`
	InviteLink   *string `json:"inviteLink"`
}

type invitesReply struct {
	New    []inviteBody `json:"new_invites"`
	Failed []inviteBody `json:"failed_invites"`
}

func (h handlers) invite(w http.ResponseWriter, r *http.Request) error {
	var body struct {
		Emails []string `json:"emails"`
	}
	if err := web.ReadJSON(r, &body); err != nil {
		return err
	}
	query := r.URL.Query()
	request := accounts.InviteRequest{Emails: body.Emails, ClientID: query.Get("client_id"), RedirectURI: query.Get("redirect_uri")}
	invitations, err := h.accounts.Invite(r.Context(), request)
	if err != nil {
		return err
	}
	reply := invitesReply{New: []inviteBody{}, Failed: []inviteBody{}}
	for _, i := range invitations {
		if i.Failure != nil {
			reply.Failed = append(reply.Failed, inviteBody{Email: i.Email, ErrorCode: &i.Failure.Code, ErrorMessage: &i.Failure.Message})
		} else {
			reply.New = append(reply.New, inviteBody{Email: i.Email, UserID: &i.UserID, Origin: &i.Origin, Success: true, InviteLink: &i.Link})
		}
	}
	return web.WriteJSON(w, http.StatusOK, reply)
}

func (h handlers) verifyLink(w http.ResponseWriter, r *http.Request) error {
	link, err := h.accounts.NewConfirmationLink(r.Context(), r.PathValue("id"), r.URL.Query().Get("redirect_uri"))
	if err != nil {
		return err
	}
	return web.WriteJSON(w, http.StatusOK, struct {
		Link string `json:"verify_link"`
	}{link})
}
