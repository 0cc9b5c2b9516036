package console

import (
	"context"
	"crypto/rand"
	"net/http"
	"strconv"

	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/oauth"
)

type newSecret struct{ ClientID, Secret, Issuer string }

var secretPage = newPage[newSecret]("clients", "client_secret")

// showingSecret answers the POST itself, so that the secret is in no address, cookie or store.
func showingSecret(clientID, secret string) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		return secretPage.show(w, r, http.StatusOK, newSecret{ClientID: clientID, Secret: secret, Issuer: web.SiteOf(r.Context()).Issuer})
	}
}

// aboutClient completes a deed on the client of the path. Its version keeps a
// reload from replacing the secret that was just shown.
func (c *Console) aboutClient(describe func(id string, to links) deed) func(*http.Request) (deed, error) {
	return func(r *http.Request) (deed, error) {
		client, err := c.Clients.Get(r.Context(), r.PathValue("id"))
		to := linksOf(r.Context())
		action := describe(client.ID, to)
		action.Cancel, action.Version = to.To("clients", client.ID), strconv.Itoa(client.Version)
		if action.undoneByFile && c.clientInFile(r.Context(), client.ID) {
			action.Warning = "This client is in the configuration file, so the next restart undoes this."
		}
		return action, err
	}
}

func (c *Console) changing(change oauth.ClientChange) func(context.Context) error {
	return func(ctx context.Context) error {
		_, err := c.Clients.Change(ctx, change)
		return err
	}
}

func (c *Console) secretReplacement(id string, _ links) deed {
	secret := rand.Text()
	return deed{
		Question: "Replace the secret of " + id + "?", Button: "Replace secret", undoneByFile: true,
		Consequence: "The present secret stops working at once, and so do the tokens issued under it. To keep it working while you change over, add a second secret instead.",
		do:          c.changing(oauth.ClientChange{ID: id, Secret: &oauth.SecretChange{Mode: oauth.ModeUpdate, Secret: secret}}),
		finish:      showingSecret(id, secret),
	}
}

func (c *Console) secretAddition(id string, _ links) deed {
	secret := rand.Text()
	return deed{
		Question: "Add a secret to " + id + "?", Button: "Add secret", undoneByFile: true,
		Consequence: "Both secrets work until you retire the older one. The client's refresh tokens and codes end now.",
		do:          c.changing(oauth.ClientChange{ID: id, Secret: &oauth.SecretChange{Mode: oauth.ModeAdd, Secret: secret}}),
		finish:      showingSecret(id, secret),
	}
}

func (c *Console) secretRetirement(id string, to links) deed {
	return deed{
		Question: "Retire the older secret of " + id + "?", Button: "Retire secret", undoneByFile: true,
		Consequence: "It stops working at once, and so do the tokens issued under it.",
		do:          c.changing(oauth.ClientChange{ID: id, Secret: &oauth.SecretChange{Mode: oauth.ModeDelete}}),
		finish:      leadingTo(to.To("clients", id), "The older secret is retired."),
	}
}

func (c *Console) clientRevocation(id string, to links) deed {
	return deed{
		Question: "Revoke the tokens of " + id + "?", Button: "Revoke tokens",
		Consequence: "All its tokens end, those of its users too. " + offlineTokens,
		do:          func(ctx context.Context) error { return c.Tokens.RevokeClient(ctx, id) },
		finish:      leadingTo(to.To("clients", id), "The tokens of "+id+" are revoked."),
	}
}

func (c *Console) clientDeletion(id string, to links) deed {
	return deed{
		Question: "Delete the client " + id + "?", Button: "Delete client", undoneByFile: true,
		Consequence: "Nobody can sign in to it any more. Its tokens and its users' approvals go with it.",
		do:          c.changing(oauth.ClientChange{ID: id, Delete: true}),
		finish:      leadingTo(to.To("clients"), "The client "+id+" is deleted."),
	}
}
