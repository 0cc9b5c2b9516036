package bootstrap

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/oauth"
)

// AdminClientID is the client that a start makes when there is none.
const AdminClientID = "admin"

// NewClient returns the client that an entry of the file describes, without its secrets.
func NewClient(entry config.Client) oauth.Client {
	return oauth.Client{
		ID: entry.ID, Name: entry.Name, AllowPublic: entry.AllowPublic, JWKS: entry.JWKS, JWKSURI: entry.JWKSURI,
		GrantTypes: entry.GrantTypes, RedirectURIs: entry.RedirectURIs, Scopes: entry.Scopes, Authorities: entry.Authorities,
		AutoApprove: entry.AutoApprove, AllowedOrigins: entry.AllowedProviders, RequiredGroups: entry.RequiredUserGroups,
		AccessLifetime: entry.AccessLifetime, RefreshLifetime: entry.RefreshLifetime, GivenSalt: string(entry.TokenSalt), Extra: entry.Extra,
	}
}

func (b Bootstrap) clients(ctx context.Context) error {
	for _, id := range b.Config.DeleteClients {
		if _, err := b.Clients.Delete(ctx, id); err != nil && !isNotFound(err) {
			return err
		}
	}
	for _, entry := range b.wantedClients() {
		if err := b.client(ctx, entry); err != nil {
			return at(entry.Position, "oauth.clients."+entry.ID, err)
		}
	}
	return nil
}

// wantedClients leaves out those that the file also deletes.
func (b Bootstrap) wantedClients() []config.Client {
	return slices.DeleteFunc(slices.Clone(b.Config.Clients), func(entry config.Client) bool { return slices.Contains(b.Config.DeleteClients, entry.ID) })
}

func (b Bootstrap) client(ctx context.Context, entry config.Client) error {
	stored, err := b.Clients.Get(ctx, entry.ID)
	exists := err == nil
	if exists && !entry.Override || !exists && !isNotFound(err) {
		return err
	}
	wanted := NewClient(entry)
	if wanted.SecretHashes, err = b.secretHashes(ctx, entry, stored.SecretHashes); err != nil {
		return err
	}
	if !exists {
		_, err := b.Clients.Create(ctx, wanted)
		return err
	}
	// Revoking a client's tokens changes its salt, and a restart must not bring them back.
	wanted.TokenSalt, wanted.GivenSalt = stored.TokenSalt, cmp.Or(wanted.GivenSalt, stored.GivenSalt)
	if sameJSON(stored, wanted) && sameJSON(stored.Extra, wanted.Extra) && stored.GivenSalt == wanted.GivenSalt && slices.Equal(stored.SecretHashes, wanted.SecretHashes) {
		return nil
	}
	_, err = b.Clients.Update(ctx, entry.ID, func(client *oauth.Client) error {
		// A running instance may have revoked the tokens since the client was read.
		wanted.TokenSalt = client.TokenSalt
		*client = wanted
		return nil
	})
	return err
}

// firstClient makes an admin client when there is no client at all, since
// nothing could be set up without one.
func (b Bootstrap) firstClient(ctx context.Context) (secret string, err error) {
	if found, err := b.Store.HasClients(ctx); err != nil || found || slices.Contains(b.Config.DeleteClients, AdminClientID) {
		return "", err
	}
	secret = rand.Text()
	hash, err := b.Clients.HashSecret(ctx, secret)
	if err != nil {
		return "", err
	}
	_, err = b.Clients.Create(ctx, oauth.Client{
		ID: AdminClientID, SecretHashes: []string{hash}, GrantTypes: []string{oauth.GrantClientCredentials}, Scopes: []string{"uaa.none"},
		Authorities: []string{"uaa.admin", "uaa.resource", "clients.admin", "clients.secret", "scim.read", "scim.write", "scim.userids", "password.write"},
	})
	return secret, err
}
