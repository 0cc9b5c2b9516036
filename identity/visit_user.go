package identity

import (
	"cmp"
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

// accountCheck takes what a source gave to Credentials.Admit.
type accountCheck func(ctx context.Context, account string) error

// barrier keeps a user who may not log in through a source from changing their
// password in it. The local store makes this check itself.
func (c *Chain) barrier(ctx context.Context, turn *visit) (accountCheck, error) {
	connector := turn.connector
	if connector.Origin == LocalOrigin {
		return func(context.Context, string) error { return nil }, nil
	}
	// Asked now, since the source may hold its last connection when it calls Admit.
	named, err := optional(c.userOfLogin(ctx, turn))
	return func(ctx context.Context, account string) error {
		admitted, err := optional(c.userOfAdmitted(ctx, connector, account))
		user := cmp.Or(admitted, named)
		if err != nil || user == nil {
			return err
		}
		if reason := barred(ZoneOf(ctx), *user, connector.Origin); reason != "" {
			return &Refusal{Reason: reason}
		}
		return nil
	}, err
}

// userOfLogin asks the source whom the typed name stands for. That also finds a
// user who has never logged in, or who is admitted under something else, such as a DN.
func (c *Chain) userOfLogin(ctx context.Context, turn *visit) (User, error) {
	connector := turn.connector
	account, err := find(ctx, connector.Source, turn.credentials.Login)
	if asRefusal(err) != nil || errors.Is(err, ErrCannotAsk) {
		return User{}, ErrNotFound
	} else if err != nil {
		return User{}, unavailable(connector.Origin, err)
	}
	if user, err := c.userByAccount(ctx, connector, account.ID); !errors.Is(err, ErrNotFound) {
		return user, err
	}
	user, err := c.store.UserByName(ctx, connector.Origin, account.Name)
	if err == nil && !c.adopts(user, account) {
		return User{}, ErrNotFound
	}
	return user, err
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
	return c.userOfLogin(ctx, turn)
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
