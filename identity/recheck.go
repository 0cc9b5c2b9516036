package identity

import (
	"context"
	"errors"
	"time"
)

// Standing returns a user and their scopes as stored, without asking their
// source. A deleted or deactivated user is a *Refusal.
func (c *Chain) Standing(ctx context.Context, userID string) (Standing, error) {
	user, held, err := c.activeUser(ctx, userID)
	if err != nil {
		return Standing{}, err
	}
	return newStanding(ZoneOf(ctx), user, held), nil
}

func (c *Chain) activeUser(ctx context.Context, userID string) (User, []HeldGroup, error) {
	user, held, err := c.store.UserWithGroups(ctx, userID)
	if errors.Is(err, ErrNotFound) {
		err = ErrUnknownUser
	} else if err == nil && !user.Active {
		err = &Refusal{Reason: Deactivated}
	}
	return user, held, err
}

// Recheck is Standing after asking again the origin that logged the user in.
// An account that is gone or disabled there is a *Refusal, and groups that it
// lost are taken away. An outage changes nothing.
func (c *Chain) Recheck(ctx context.Context, userID, origin string) (Standing, error) {
	user, held, err := c.activeUser(ctx, userID)
	if err != nil {
		return Standing{}, err
	}
	standing, err := c.recheckUser(ctx, user, held, origin)
	if refusal := asRefusal(err); refusal != nil {
		event := newEvent(ctx, eventRecheckRefused, user.target())
		event.Origin, event.Reason = origin, refusal.Reason
		if err := c.store.Record(ctx, event); err != nil {
			return Standing{}, err
		}
	}
	return standing, err
}

func (c *Chain) recheckUser(ctx context.Context, user User, held []HeldGroup, origin string) (Standing, error) {
	connector, err := c.Connector(ctx, origin)
	if err != nil {
		return Standing{}, err
	}
	if reason := barred(ZoneOf(ctx), user, origin); reason != "" {
		return Standing{}, &Refusal{Reason: reason}
	}
	fresh := time.Since(user.LastLogin) < connector.RecheckInterval || time.Since(user.Rechecked) < connector.RecheckInterval
	if origin == LocalOrigin || fresh {
		return newStanding(ZoneOf(ctx), user, held), nil
	}
	if user.AccountOrigin != origin || user.Origin != connector.userOrigin() {
		return Standing{}, &Refusal{Reason: NoLinkedUser}
	}
	account, err := recheck(ctx, connector, user.Account)
	switch {
	case errors.Is(err, ErrCannotAsk):
		return newStanding(ZoneOf(ctx), user, held), nil
	case asRefusal(err) != nil:
		return Standing{}, err
	case err != nil:
		return Standing{}, unavailable(origin, err)
	}
	// A recheck follows a user. It must not create one, or arrive at another.
	connector.RequireExistingUser = true
	result, err := c.sync(ctx, connector, account, &follower{user: &user, held: held})
	if err == nil && result.user.ID != user.ID {
		return Standing{}, ErrUnknownUser
	}
	if err == nil && connector.RecheckInterval > 0 {
		err = c.store.RecordRecheck(ctx, user.ID, time.Now())
	}
	return result.standing(ctx), err
}

func recheck(ctx context.Context, connector Connector, known AccountRef) (Account, error) {
	rechecker, ok := connector.Source.(Rechecker)
	if !ok {
		rechecker, ok = connector.Authenticator.(Rechecker)
	}
	if !ok {
		return Account{}, ErrCannotAsk
	}
	return guard(func() (Account, error) { return rechecker.Recheck(ctx, known) })
}
