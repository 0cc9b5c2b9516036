package identity

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// syncTries bounds how often a sync starts over after losing a race.
const syncTries = 5

// syncPlan is what a login has to write so that the user mirrors the account.
type syncPlan struct {
	shadow
	held        []HeldGroup
	memberships membershipPlan
}

func (p syncPlan) empty() bool { return !p.changed() && p.memberships.empty() }

// follower is the stored user who follows an account, if there is one, with their groups.
type follower struct {
	user *User
	held []HeldGroup
}

// synced is a user who mirrors their account.
type synced struct {
	user   User
	isNew  bool
	held   []HeldGroup
	grants []Grant
}

func (s synced) standing(ctx context.Context) Standing {
	return newStanding(ZoneOf(ctx), s.user, s.held)
}

// sync makes the account's user, attributes and memberships current, in one
// transaction. When nothing has changed it writes nothing. A follower who is
// already known need not be read again to find that out.
func (c *Chain) sync(ctx context.Context, connector Connector, account Account, known *follower) (synced, error) {
	if account.local != nil {
		held, err := c.store.HeldGroups(ctx, account.local.ID)
		return synced{user: *account.local, held: held}, err
	}
	if connector.Origin == LocalOrigin || Fold(account.Name) == "" {
		return synced{}, fmt.Errorf("origin %s returned an account without a name of its own", connector.Origin)
	}
	grants, err := c.grants(ctx, connector, account)
	if err != nil {
		return synced{}, err
	}
	started := time.Now()
	for try := 1; ; try++ {
		plan, err := c.syncOnce(ctx, connector, account, grants, known)
		if raced := errors.Is(err, ErrExists) || errors.Is(err, ErrStale) || errors.Is(err, ErrNotFound); raced && try < syncTries {
			known = nil
			continue
		}
		if err == nil {
			Note(ctx, Step{Name: "sync the user", Facts: []Fact{{"user", plan.after.Name}}, Duration: time.Since(started)})
		}
		return synced{user: plan.after, isNew: plan.before == nil, held: plan.held, grants: grants}, err
	}
}

func (c *Chain) syncOnce(ctx context.Context, connector Connector, account Account, grants []Grant, known *follower) (syncPlan, error) {
	// The source is asked about a namesake at most once, and never inside the transaction.
	namesakes := &namesakeInquiry{connector: connector}
	plan, err := c.plan(ctx, connector, account, grants, namesakes, known)
	if err != nil || plan.empty() {
		return plan, err
	}
	namesakes.closed = true
	err = c.store.Atomically(ctx, func(ctx context.Context) error {
		if err := c.store.Lock(ctx, "login "+connector.Origin+" "+Fold(account.Name)); err != nil {
			return err
		}
		// A parallel login may have done the work while this one waited.
		if plan, err = c.plan(ctx, connector, account, grants, namesakes, nil); namesakes.tooLate {
			return ErrStale
		} else if err != nil {
			return err
		}
		if plan.before == nil || plan.before.AccountOrigin != connector.Origin {
			if err := c.holdOrigin(ctx, connector.Origin); err != nil {
				return err
			}
		}
		if err := c.apply(ctx, &plan, connector.Origin); err != nil || !isDryRun(ctx) {
			return err
		}
		return errRollBack
	})
	if errors.Is(err, errRollBack) {
		err = nil
	}
	return plan, err
}

// holdOrigin keeps a login from leaving a user behind for a provider that is being deleted.
func (c *Chain) holdOrigin(ctx context.Context, origin string) error {
	err := c.store.HoldProvider(ctx, origin)
	if !errors.Is(err, ErrNotFound) {
		return err
	}
	// A plug-in has no provider.
	if _, err = c.Connector(ctx, origin); asRefusal(err) != nil {
		return &Refusal{Reason: OriginNotAllowed, Proven: true}
	}
	return err
}

func (c *Chain) plan(ctx context.Context, connector Connector, account Account, grants []Grant, namesakes *namesakeInquiry, known *follower) (syncPlan, error) {
	own, err := c.followerOf(ctx, connector, account, known)
	if err != nil {
		return syncPlan{}, err
	}
	plan := syncPlan{held: own.held}
	if connector.LinkByEmail {
		plan.shadow, err = c.planLink(ctx, connector.Origin, account, own.user)
	} else {
		plan.shadow, err = c.planShadow(ctx, connector, account, own.user, namesakes)
	}
	if err != nil {
		return syncPlan{}, err
	}
	if reason := barred(ZoneOf(ctx), plan.after, connector.Origin); reason != "" {
		return syncPlan{}, &Refusal{Reason: reason, Proven: true}
	}
	if plan.before != own.user {
		if plan.held, err = c.store.HeldGroups(ctx, plan.after.ID); err != nil {
			return syncPlan{}, err
		}
	}
	plan.memberships, err = c.planMemberships(ctx, connector.Origin, plan.held, grants)
	return plan, err
}

// followerOf goes by the account's stable ID, never by its email.
func (c *Chain) followerOf(ctx context.Context, connector Connector, account Account, known *follower) (follower, error) {
	if known != nil && account.ID != "" && known.user.Account.ID == account.ID {
		return *known, nil
	}
	user, held, err := c.store.FollowerWithGroups(ctx, connector.userOrigin(), connector.Origin, storable(account.ID))
	found := follower{held: held}
	found.user, err = optional(user, err)
	return found, err
}

func (c *Chain) apply(ctx context.Context, plan *syncPlan, origin string) error {
	if err := c.applyShadow(ctx, &plan.shadow); err != nil || plan.memberships.empty() {
		return err
	}
	if err := c.applyMemberships(ctx, plan.after, origin, plan.memberships); err != nil {
		return err
	}
	var err error
	plan.held, err = c.store.HeldGroups(ctx, plan.after.ID)
	return err
}

var errRollBack = errors.New("dry run")

type dryRunKey struct{}

// withDryRun makes a sync do all its work and then undo it.
func withDryRun(ctx context.Context) context.Context {
	return context.WithValue(ctx, dryRunKey{}, true)
}

func isDryRun(ctx context.Context) bool { return ctx.Value(dryRunKey{}) != nil }
