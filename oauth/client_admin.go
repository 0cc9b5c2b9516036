package oauth

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/postern-auth/postern/identity"
)

// maxClientChanges bounds how long one batch holds the database.
const maxClientChanges = 500

// maxParallelChanges keeps a batch well within what one address may queue at the hasher.
const maxParallelChanges = 32

// clientAdminStore works in the context's zone.
type clientAdminStore interface {
	identity.Journal
	Lock(ctx context.Context, name string) error
	User(ctx context.Context, id string) (identity.User, error)
	ListClients(ctx context.Context, query identity.Query) (identity.Page[Client], error)
	DeleteHeldApprovals(ctx context.Context, holder Holder) error
}

// ClientAdmin manages clients on behalf of the context's actor. An actor without
// clients.admin is kept from gaining any power by it. Refusals and bad input are
// *identity.InvalidError.
type ClientAdmin struct {
	store   clientAdminStore
	clients *Clients
}

// NewClientAdmin returns a ClientAdmin. It keeps no state of its own.
func NewClientAdmin(store clientAdminStore, clients *Clients) *ClientAdmin {
	return &ClientAdmin{store: store, clients: clients}
}

// ClientChange is what is to be done to one client: Create, Delete, or else any
// of Secret, Keys and Edit, in that order.
type ClientChange struct {
	ID string
	// Create starts from a blank client, with InitialSecrets, and applies Edit.
	Create         bool
	InitialSecrets []string
	Delete         bool

	Secret *SecretChange
	Keys   *KeyChange
	// Edit sets anything but the secrets. It may be run more than once, and must
	// replace the client's slices and maps rather than change them.
	Edit func(client *Client) error
}

// ChangedClient is a client after a change, or before its deletion.
type ChangedClient struct {
	Client           Client
	ApprovalsDeleted bool
}

// preparedChange is a change whose slow part, the hashing, is done.
type preparedChange struct {
	ClientChange
	// hashes are those of the new secrets.
	hashes []string
	// proven is the stored hash that the old secret matched, if it did.
	proven string
}

// Get returns a client, or identity.ErrNotFound.
func (a *ClientAdmin) Get(ctx context.Context, id string) (Client, error) {
	return a.clients.Get(ctx, id)
}

// List returns a page of clients, by default in the order of their IDs.
func (a *ClientAdmin) List(ctx context.Context, query identity.Query) (identity.Page[Client], error) {
	return a.store.ListClients(ctx, query)
}

// Change makes one change. It returns identity.ErrExists for an ID that is taken.
func (a *ClientAdmin) Change(ctx context.Context, change ClientChange) (ChangedClient, error) {
	changed, err := a.ChangeAll(ctx, []ClientChange{change})
	if err != nil {
		return ChangedClient{}, err
	}
	return changed[0], nil
}

// ChangeAll makes all of the changes, in order, or none.
func (a *ClientAdmin) ChangeAll(ctx context.Context, changes []ClientChange) ([]ChangedClient, error) {
	if len(changes) > maxClientChanges {
		return nil, identity.Invalid("", "at most %d clients can be changed at once", maxClientChanges)
	}
	limits, err := a.limitsOfActor(ctx)
	if err != nil {
		return nil, err
	}
	prepared, err := a.prepareAll(ctx, limits, changes)
	if err != nil {
		return nil, err
	}
	changed := make([]ChangedClient, len(changes))
	err = a.store.Atomically(ctx, func(ctx context.Context) error {
		if err := a.lockAll(ctx, changes); err != nil {
			return err
		}
		for i, change := range prepared {
			if changed[i], err = a.apply(ctx, limits, change); err != nil {
				return aboutChange(changes, i, err)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return changed, nil
}

// prepareAll hashes side by side, as far as the hasher lets it. Changes start in
// order and are never interrupted, so the error is that of the first bad one.
func (a *ClientAdmin) prepareAll(ctx context.Context, limits *clientLimits, changes []ClientChange) ([]preparedChange, error) {
	prepared, failures := make([]preparedChange, len(changes)), make([]error, len(changes))
	workers, untilFailure := errgroup.WithContext(context.WithoutCancel(ctx))
	workers.SetLimit(min(runtime.GOMAXPROCS(0), maxParallelChanges))
	for i := 0; i < len(changes) && untilFailure.Err() == nil; i++ {
		workers.Go(func() error {
			prepared[i], failures[i] = a.prepare(ctx, limits, changes[i])
			return failures[i]
		})
	}
	if workers.Wait() == nil {
		return prepared, nil
	}
	first := slices.IndexFunc(failures, func(err error) bool { return err != nil })
	return nil, aboutChange(changes, first, failures[first])
}

// aboutChange says which of several changes an error is about.
func aboutChange(changes []ClientChange, i int, err error) error {
	var invalid *identity.InvalidError
	if len(changes) > 1 && errors.As(err, &invalid) {
		return identity.Invalid(invalid.Field, "item %d (%.255q): %s", i+1, changes[i].ID, invalid.Message)
	}
	return fmt.Errorf("client %.255q: %w", changes[i].ID, err)
}

// lockAll goes in the order of the IDs, so that two batches cannot deadlock.
func (a *ClientAdmin) lockAll(ctx context.Context, changes []ClientChange) error {
	names := make([]string, len(changes))
	for i, change := range changes {
		names[i] = clientLock(change.ID)
	}
	slices.Sort(names)
	for _, name := range names {
		if err := a.store.Lock(ctx, name); err != nil {
			return err
		}
	}
	return nil
}

func (a *ClientAdmin) apply(ctx context.Context, limits *clientLimits, change preparedChange) (changed ChangedClient, err error) {
	if change.Create {
		changed.Client, err = a.create(ctx, limits, change)
		return changed, err
	}
	if changed.Client, err = a.clients.Get(ctx, change.ID); err != nil {
		return changed, err
	}
	if err := limits.checkTarget(changed.Client, change); err != nil {
		return changed, err
	}
	if change.Delete {
		changed.Client, err = a.clients.Delete(ctx, change.ID)
		changed.ApprovalsDeleted = true
		return changed, err
	}
	if change.Secret != nil {
		if changed, err = a.changeSecret(ctx, changed.Client, change); err != nil {
			return changed, err
		}
	}
	if change.Keys != nil {
		if changed.Client, err = a.clients.update(ctx, change.ID, "keys_changed", change.Keys.applyTo); err != nil {
			return changed, err
		}
	}
	if change.Edit != nil {
		changed.Client, err = a.clients.Update(ctx, change.ID, func(client *Client) error {
			if err := change.edit(client); err != nil {
				return err
			}
			return limits.checkPower(client)
		})
	}
	return changed, err
}

func (a *ClientAdmin) create(ctx context.Context, limits *clientLimits, change preparedChange) (Client, error) {
	client := Client{ID: change.ID, SecretHashes: change.hashes, RegisteredBy: registrant(identity.ActorOf(ctx))}
	if err := change.edit(&client); err != nil {
		return Client{}, err
	}
	if err := checkNew(&client, change.InitialSecrets); err != nil {
		return Client{}, err
	}
	if err := limits.checkPower(&client); err != nil {
		return Client{}, err
	}
	// A client's own tokens have its ID as their subject (RFC 9700 §4.15). UAA does not check this.
	if _, err := a.store.User(ctx, client.ID); err == nil {
		return Client{}, identity.Invalid("client_id", "client_id cannot be the ID of a user")
	} else if !isNotFound(err) {
		return Client{}, err
	}
	return a.clients.Create(ctx, client)
}

// edit applies Edit to the fields that it may set, and fills in what UAA's API implies.
func (c ClientChange) edit(client *Client) error {
	before := *client
	if c.Edit != nil {
		if err := c.Edit(client); err != nil {
			return err
		}
	}
	client.ID, client.SecretHashes, client.TokenSalt, client.RegisteredBy = before.ID, before.SecretHashes, before.TokenSalt, before.RegisteredBy
	if len(client.Scopes) == 0 {
		client.Scopes = []string{scopeNone}
	}
	if len(client.Authorities) == 0 {
		client.Authorities = []string{scopeNone}
	}
	if (client.hasGrant(GrantPassword) || client.hasGrant(GrantAuthorizationCode)) && !client.hasGrant(GrantRefreshToken) {
		client.GrantTypes = append(slices.Clone(client.GrantTypes), GrantRefreshToken)
	}
	if !slices.Equal(client.AutoApprove, before.AutoApprove) {
		client.AutoApprove = keep(client.AutoApprove, func(scope string) bool { return scope == approveAll || slices.Contains(client.Scopes, scope) })
	}
	return client.Validate()
}

// checkNew has the rules that hold only at creation, since later the secrets are changed apart from the rest.
func checkNew(client *Client, secrets []string) error {
	hasSecret := slices.ContainsFunc(secrets, func(secret string) bool { return secret != "" })
	switch {
	case slices.Contains([]string{"tx", ".", ".."}, client.ID):
		return identity.Invalid("client_id", "client_id %s is reserved, since it cannot stand in the path of a client", client.ID)
	case len(secrets) > 1 && slices.Contains(secrets, ""):
		return identity.Invalid("client_secret", "neither of two secrets can be empty")
	case client.hasGrant(GrantImplicit) && hasSecret:
		return identity.Invalid("client_secret", "a client with the implicit grant cannot have a secret")
	case client.hasGrant(GrantClientCredentials) && !hasSecret && client.JWKS == "" && client.JWKSURI == "":
		return identity.Invalid("client_secret", "the client_credentials grant needs a client secret, jwks or jwks_uri")
	}
	return nil
}
