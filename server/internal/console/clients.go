package console

import (
	"context"
	"net/http"
	"slices"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/oauth"
	"github.com/postern-auth/postern/server/internal/clientapi"
)

func (c *Console) clientRoutes() []route {
	return slices.Concat(
		[]route{
			get("/clients", c.listClients, clientapi.Read),
			get("/clients/{id}", c.showClient, clientapi.Read),
			get("/new-client", c.newClient, clientapi.Write),
			post("/new-client", c.newClient, clientapi.Write),
			get("/clients/{id}/edit", c.editClient, clientapi.Read, clientapi.Write),
			post("/clients/{id}/edit", c.editClient, clientapi.Read, clientapi.Write),
		},
		// clients.secret lets a client change only its own secret, and nobody here is a client.
		asking("clients", "/{id}/replace-secret", c.aboutClient(c.secretReplacement), clientapi.Administer),
		asking("clients", "/{id}/add-secret", c.aboutClient(c.secretAddition), clientapi.Administer),
		asking("clients", "/{id}/retire-secret", c.aboutClient(c.secretRetirement), clientapi.Administer),
		asking("clients", "/{id}/revoke", c.aboutClient(c.clientRevocation), clientapi.RevokeTokens),
		asking("clients", "/{id}/delete", c.aboutClient(c.clientDeletion), clientapi.Write),
	)
}

// withoutNone drops the uaa.none that the service puts in an empty list.
func withoutNone(scopes []string) []string {
	return slices.DeleteFunc(slices.Clone(scopes), func(scope string) bool { return scope == "uaa.none" })
}

// Real is withoutNone, for templates.
func (screen[T]) Real(scopes []string) []string { return withoutNone(scopes) }

var clientsPage = newPage[listing[oauth.Client]]("clients", "clients")

func (c *Console) listClients(w http.ResponseWriter, r *http.Request) error {
	clients, err := c.Clients.List(r.Context(), identity.Query{Filter: containing(r, "client_id", "name"), Offset: offsetOf(r), Limit: pageSize})
	if err != nil {
		return err
	}
	return clientsPage.show(w, r, http.StatusOK, newListing(r, clients.Items, clients.Total))
}

type clientDetails struct {
	oauth.Client
	InFile bool
}

// AllowsAnyOrigin tells no list of origins from an empty one, which allows none.
func (d clientDetails) AllowsAnyOrigin() bool { return d.AllowedOrigins == nil }

var clientPage = newPage[clientDetails]("clients", "client")

func (c *Console) showClient(w http.ResponseWriter, r *http.Request) error {
	client, err := c.Clients.Get(r.Context(), r.PathValue("id"))
	if err != nil {
		return err
	}
	return clientPage.show(w, r, http.StatusOK, clientDetails{client, c.clientInFile(r.Context(), client.ID)})
}

// clientInFile reports whether a restart rewrites the client.
func (c *Console) clientInFile(ctx context.Context, id string) bool {
	return inFileZone(ctx) && slices.ContainsFunc(c.Config.Clients, func(entry config.Client) bool { return entry.ID == id && entry.Override })
}
