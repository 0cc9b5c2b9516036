package clientapi

import (
	"errors"
	"net/http"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/listing"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/oauth"
)

const (
	adminScope = "clients.admin"
	schema     = "http://cloudfoundry.org/schema/scim/oauth-clients-1.0"
)

// What a token needs in order to manage clients.
var (
	Read             = web.AnyOf("clients.read", adminScope)
	Write            = web.AnyOf("clients.write", adminScope)
	secretAccess     = web.AnyOf("clients.secret", adminScope)
	changeKeysAccess = web.AnyOf("clients.trust", adminScope)
	Administer       = web.AnyOf(adminScope)
)

type api struct{ clients *oauth.ClientAdmin }

// Routes returns /oauth/clients.
func Routes(clients *oauth.ClientAdmin) []web.Route {
	const get, post, put, all, one = http.MethodGet, http.MethodPost, http.MethodPut, "/oauth/clients", "/oauth/clients/{id}"
	a := api{clients}
	return web.FailingWith(writeClientError,
		web.Route{Method: get, Path: all, Access: Read, Handle: a.list},
		web.Route{Method: get, Path: one, Access: Read, Handle: a.get},
		web.Route{Method: post, Path: all, Access: Write, Handle: a.create},
		web.Route{Method: put, Path: one, Access: Write, Handle: a.update},
		web.Route{Method: http.MethodDelete, Path: one, Access: Write, Handle: a.delete},
		web.Route{Method: put, Path: one + "/secret", Access: secretAccess, Handle: a.changeSecret},
		web.Route{Method: put, Path: one + "/clientjwt", Access: changeKeysAccess, Handle: a.changeKeys},
		web.Route{Method: post, Path: all + "/tx", Access: Administer, Handle: a.batchOf(actionAdd)},
		web.Route{Method: put, Path: all + "/tx", Access: Administer, Handle: a.batchOf(actionUpdate)},
		web.Route{Method: post, Path: all + "/tx/delete", Access: Administer, Handle: a.batchOf(actionDelete)},
		web.Route{Method: post, Path: all + "/tx/modify", Access: Administer, Handle: a.batchOf(ownAction)},
		web.Route{Method: post, Path: all + "/tx/secret", Access: Administer, Handle: a.changeSecrets},
	)
}

func (a api) list(w http.ResponseWriter, r *http.Request) error {
	request, err := listing.Parse(r)
	if err != nil {
		return badQuery(err)
	}
	page, err := a.clients.List(r.Context(), request.Query)
	if err != nil {
		return badQuery(err)
	}
	bodies := make([]clientBody, len(page.Items))
	for i, client := range page.Items {
		bodies[i] = newClientBody(client)
	}
	return listing.Write(w, request, listing.Reply[clientBody]{Resources: bodies, Total: page.Total, Schema: schema})
}

// badQuery keeps a fault in a list's parameters from being reported as an invalid client.
func badQuery(err error) error {
	var invalid *identity.InvalidError
	if errors.As(err, &invalid) {
		return web.BadRequest("%s", invalid.Message)
	}
	return err
}

func (a api) get(w http.ResponseWriter, r *http.Request) error {
	client, err := a.clients.Get(r.Context(), r.PathValue("id"))
	if err != nil {
		return err
	}
	return web.WriteJSON(w, http.StatusOK, newClientBody(client))
}

func (a api) create(w http.ResponseWriter, r *http.Request) error {
	change, err := readChange(r, actionAdd)
	if err != nil {
		return err
	}
	return a.reply(w, r, http.StatusCreated, change)
}

func (a api) update(w http.ResponseWriter, r *http.Request) error {
	change, err := readChange(r, actionUpdate)
	if err != nil {
		return err
	}
	if change.ID, err = pathID(r, change.ID); err != nil {
		return err
	}
	return a.reply(w, r, http.StatusOK, change)
}

func (a api) delete(w http.ResponseWriter, r *http.Request) error {
	return a.reply(w, r, http.StatusOK, oauth.ClientChange{ID: r.PathValue("id"), Delete: true})
}

func (a api) reply(w http.ResponseWriter, r *http.Request, status int, change oauth.ClientChange) error {
	changed, err := a.clients.Change(r.Context(), change)
	if err != nil {
		return err
	}
	return web.WriteJSON(w, status, newClientBody(changed.Client))
}

func readChange(r *http.Request, action action) (oauth.ClientChange, error) {
	var sent members
	if err := web.ReadJSON(r, &sent); err != nil {
		return oauth.ClientChange{}, err
	}
	return sent.change(action)
}

// pathID returns the client that the path names. The body may name none, but not another.
func pathID(r *http.Request, inBody string) (string, error) {
	id := r.PathValue("id")
	if inBody != "" && inBody != id {
		return "", identity.Invalid("client_id", "the body names the client %.255q and the path %.255q", inBody, id)
	}
	return id, nil
}

func writeClientError(w http.ResponseWriter, r *http.Request, failure *web.Error) {
	var invalid *identity.InvalidError
	switch {
	case errors.Is(failure, identity.ErrNotFound):
		// UAA sends no body.
		w.WriteHeader(http.StatusNotFound)
		return
	case errors.As(failure, &invalid), errors.Is(failure, identity.ErrExists):
		failure = web.Errorf(failure.Status, "invalid_client", "%s", failure.Description)
	}
	web.WriteError(w, r, failure)
}
