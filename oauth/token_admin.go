package oauth

import (
	"context"
	"crypto/rand"
	"slices"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
)

// scopeRevoke lets its holder revoke anyone's tokens.
const scopeRevoke = "tokens.revoke"

// Holder selects the tokens of a user, of a client, or of a user at a client.
type Holder struct {
	UserID   string
	ClientID string
}

// tokenAdminStore works in the context's zone.
type tokenAdminStore interface {
	identity.Journal
	HeldTokens(ctx context.Context, holder Holder) ([]Token, error)
	UserStamps(ctx context.Context, ids []string) (map[string]string, error)
	DeleteTokens(ctx context.Context, holder Holder) error
	DeleteHeldApprovals(ctx context.Context, holder Holder) error
	RevokeGrants(ctx context.Context, userID, clientID string, until time.Time) error
}

// TokenAdminOptions are the parts of a TokenAdmin.
type TokenAdminOptions struct {
	Store    tokenAdminStore
	Provider *Provider
	Users    *identity.Users
}

// TokenAdmin lists and revokes a zone's tokens, and records each revocation. A
// user, client or token that does not exist is identity.ErrNotFound.
type TokenAdmin struct {
	store    tokenAdminStore
	provider *Provider
	clients  *Clients
	users    *identity.Users
}

// NewTokenAdmin returns a TokenAdmin. It keeps no state of its own.
func NewTokenAdmin(options TokenAdminOptions) *TokenAdmin {
	return &TokenAdmin{store: options.Store, provider: options.Provider, clients: options.Provider.clients, users: options.Users}
}

// OfUser returns a user's stored tokens that have not ended, oldest first.
func (a *TokenAdmin) OfUser(ctx context.Context, userID string) ([]Token, error) {
	if _, err := a.users.Get(ctx, userID); err != nil {
		return nil, err
	}
	return a.list(ctx, Holder{UserID: userID})
}

// OfClient returns a client's stored tokens that have not ended, oldest first.
func (a *TokenAdmin) OfClient(ctx context.Context, clientID string) ([]Token, error) {
	if _, err := a.clients.Get(ctx, clientID); err != nil {
		return nil, err
	}
	return a.list(ctx, Holder{ClientID: clientID})
}

// list leaves out the records that a new password or secret has made worthless.
func (a *TokenAdmin) list(ctx context.Context, holder Holder) ([]Token, error) {
	tokens, err := a.store.HeldTokens(ctx, holder)
	if err != nil {
		return nil, err
	}
	userIDs := make([]string, len(tokens))
	for i, token := range tokens {
		userIDs[i] = token.Grant.UserID
	}
	slices.Sort(userIDs)
	stamps, err := a.store.UserStamps(ctx, slices.Compact(userIDs))
	if err != nil {
		return nil, err
	}
	live := tokens[:0]
	for _, token := range tokens {
		client, err := a.clients.Get(ctx, token.Grant.ClientID)
		if isNotFound(err) {
			continue
		} else if err != nil {
			return nil, err
		}
		signatures := a.provider.revSigs(client, identity.User{ID: token.Grant.UserID, Stamp: stamps[token.Grant.UserID]})
		if token.Refresh {
			// The refresh grant accepts only the newest secret's.
			signatures = signatures[len(signatures)-1:]
		}
		if slices.Contains(signatures, token.Grant.RevSig) {
			live = append(live, token)
		}
	}
	return live, nil
}

// RevokeUser ends all of a user's tokens and browser sessions.
func (a *TokenAdmin) RevokeUser(ctx context.Context, userID string) error {
	return a.store.Atomically(ctx, func(ctx context.Context) error {
		if err := a.users.EndTokens(ctx, userID); err != nil {
			return err
		}
		return a.store.DeleteTokens(ctx, Holder{UserID: userID})
	})
}

// RevokeClient ends all of a client's tokens, its users' included.
func (a *TokenAdmin) RevokeClient(ctx context.Context, clientID string) error {
	// Clients.Update would validate, and no fault in a registration may stand in the way of this.
	return a.clients.locked(ctx, clientID, func(ctx context.Context, client Client) error {
		client.TokenSalt = rand.Text()
		if err := a.clients.store.UpdateClient(ctx, &client); err != nil {
			return err
		}
		if err := a.store.DeleteTokens(ctx, Holder{ClientID: clientID}); err != nil {
			return err
		}
		return identity.Change[Client]{Target: client.target(), Verb: "tokens_revoked"}.Record(ctx, a.store)
	})
}

// RevokeGrants ends each grant from a user to a client of which a token or a
// code is stored, with its JWTs. The actor needs tokens.revoke, or must be that
// user at that client.
func (a *TokenAdmin) RevokeGrants(ctx context.Context, userID, clientID string) error {
	actor := identity.ActorOf(ctx)
	if !revokesAny(actor) && (!atHome(ctx) || actor.UserID != userID || actor.ClientID != clientID) {
		return web.InsufficientScope(scopeRevoke)
	}
	return a.endGrants(ctx, userID, clientID, "grants_revoked")
}

// RevokeApp is RevokeGrants for a person who withdraws from an application: it
// also forgets their approvals. The caller must know that it acts for that user.
func (a *TokenAdmin) RevokeApp(ctx context.Context, userID, clientID string) error {
	return a.store.Atomically(ctx, func(ctx context.Context) error {
		if err := a.endGrants(ctx, userID, clientID, "app_revoked"); err != nil {
			return err
		}
		return a.store.DeleteHeldApprovals(ctx, Holder{UserID: userID, ClientID: clientID})
	})
}

func (a *TokenAdmin) endGrants(ctx context.Context, userID, clientID, verb string) error {
	return a.store.Atomically(ctx, func(ctx context.Context) error {
		user, err := a.users.Get(ctx, userID)
		if err != nil {
			return err
		}
		client, err := a.clients.Get(ctx, clientID)
		if err != nil {
			return err
		}
		if err := a.store.RevokeGrants(ctx, userID, clientID, revocationEnd(ctx, client)); err != nil {
			return err
		}
		target, ended := identity.Target{Type: "user", ID: user.ID, Name: user.Name}, revokedGrant{ClientID: clientID, UserID: userID}
		return identity.Change[revokedGrant]{Target: target, Verb: verb, Before: &ended}.Record(ctx, a.store)
	})
}

// RevokeToken ends one token, named by its listed ID or by its value. A refresh
// token takes its whole grant with it. The actor needs tokens.revoke, or must be
// the token's user, or its client acting for itself.
func (a *TokenAdmin) RevokeToken(ctx context.Context, idOrValue string) error {
	ended, err := a.revocationOf(ctx, idOrValue)
	if err != nil {
		return err
	}
	actor, grant := identity.ActorOf(ctx), ended.grant
	holds := actor.UserID == "" && actor.ClientID == grant.ClientID || actor.UserID != "" && actor.UserID == grant.UserID
	if !revokesAny(actor) && (!atHome(ctx) || !holds) {
		return web.InsufficientScope(scopeRevoke)
	}
	client, err := a.clients.Get(ctx, grant.ClientID)
	if err != nil {
		return err
	}
	return a.provider.revoke(ctx, client, ended, "revoked")
}

func (a *TokenAdmin) revocationOf(ctx context.Context, idOrValue string) (revocation, error) {
	switch token, err := a.provider.store.Token(ctx, idOrValue); {
	case err == nil && token.Refresh:
		return wholeGrant(token.Grant), nil
	case !isNotFound(err):
		return revocation{id: token.ID, grant: token.Grant, expires: token.Expires}, err
	}
	ended, err := a.provider.revocationOf(ctx, idOrValue)
	if isBadToken(err) {
		err = identity.ErrNotFound
	}
	return ended, err
}

func revokesAny(actor identity.Actor) bool { return actor.HasAny(scopeRevoke, web.AdminScope) }

// atHome reports whether the actor's IDs mean anything in the context's zone.
func atHome(ctx context.Context) bool {
	return identity.ActorOf(ctx).ZoneID == identity.ZoneOf(ctx).ID
}
