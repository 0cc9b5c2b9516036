package identity

import (
	"context"
	"errors"
	"slices"
)

// targetOfVisit names the user that a visit was about, if we know one.
func (c *Chain) targetOfVisit(ctx context.Context, turn *visit) Target {
	for _, account := range slices.Concat(turn.accounts(), turn.locked) {
		if user, err := c.userOfAdmitted(ctx, turn.connector, account); err == nil {
			return user.target()
		}
	}
	return Target{}
}

func (c *Chain) targetOf(ctx context.Context, connector Connector, accountID string) Target {
	return targetIfFound(c.userByAccount(ctx, connector, accountID))
}

// targetIfFound names only a stored user. What was typed may be a password, and
// an admitted name may be derived from it.
func targetIfFound(user User, err error) Target {
	if err != nil {
		return Target{}
	}
	return user.target()
}

// userOfAdmitted takes what a source gave to Credentials.Admit: an ID or a name.
func (c *Chain) userOfAdmitted(ctx context.Context, connector Connector, account string) (User, error) {
	user, err := c.userByAccount(ctx, connector, account)
	if errors.Is(err, ErrNotFound) {
		return c.store.UserByName(ctx, connector.Origin, account)
	}
	return user, err
}

func (c *Chain) userByAccount(ctx context.Context, connector Connector, accountID string) (User, error) {
	switch {
	case accountID == "":
		return User{}, ErrNotFound
	case connector.Origin == LocalOrigin:
		return c.store.User(ctx, accountID)
	}
	return c.store.UserByAccount(ctx, connector.userOrigin(), connector.Origin, accountID)
}

// refuseBarred keeps a user who may not log in through a source from changing
// their password in it. The local store makes this check itself.
func (c *Chain) refuseBarred(ctx context.Context, connector Connector, account string) error {
	if connector.Origin == LocalOrigin {
		return nil
	}
	user, err := optional(c.userOfAdmitted(ctx, connector, account))
	if user == nil {
		return err
	}
	if reason := barred(ZoneOf(ctx), *user, connector.Origin); reason != "" {
		return &Refusal{Reason: reason}
	}
	return nil
}

// passwordChanged ends the tokens of a user whose password changed in their source.
func (c *Chain) passwordChanged(ctx context.Context, turn *visit) error {
	// The source has changed it, whether or not the caller is still there.
	ctx, cancel := bookkeeping(ctx)
	defer cancel()
	for try := 1; ; try++ {
		user, err := optional(c.userOfChange(ctx, turn))
		if err == nil {
			err = c.store.Atomically(ctx, func(ctx context.Context) error { return c.recordChange(ctx, turn.connector.Origin, user) })
		}
		if !errors.Is(err, ErrStale) || try == syncTries {
			return err
		}
	}
}

// userOfChange goes by the account that was admitted last: those before it are
// namesakes that the old password did not open.
func (c *Chain) userOfChange(ctx context.Context, turn *visit) (User, error) {
	connector, accounts := turn.connector, turn.accounts()
	if len(accounts) > 0 {
		if user, err := c.userOfAdmitted(ctx, connector, accounts[len(accounts)-1]); !errors.Is(err, ErrNotFound) {
			return user, err
		}
	}
	// It was admitted under something that finds no user, such as its DN.
	account, err := find(ctx, connector.Source, turn.credentials.Login)
	switch {
	case asRefusal(err) != nil || errors.Is(err, ErrCannotAsk):
		return User{}, ErrNotFound
	case err != nil:
		return User{}, unavailable(connector.Origin, err)
	case account.ID != "":
		return c.userByAccount(ctx, connector, account.ID)
	}
	return c.store.UserByName(ctx, connector.Origin, account.Name)
}

// recordChange takes a nil user for someone who has never logged in here.
func (c *Chain) recordChange(ctx context.Context, origin string, user *User) error {
	target := Target{Type: "user"}
	if user != nil {
		changed := *user
		changed.EndTokens()
		if err := c.store.UpdateUser(ctx, &changed); err != nil {
			return err
		}
		target = changed.target()
	}
	event := newEvent(ctx, "user.password_changed", target)
	event.Origin = origin
	return c.store.Record(ctx, event)
}
