package identity

import (
	"context"
	"time"
)

// bookkeepingTimeout bounds the counting of a failure whose caller has left.
const bookkeepingTimeout = 5 * time.Second

// bookkeeping outlives the caller: hanging up must not spare a guess from being counted.
func bookkeeping(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(context.WithoutCancel(ctx), bookkeepingTimeout)
}

// miss is a source's answer that let the next source try.
type miss struct {
	visit   *visit
	refusal *Refusal
	// failures are by the account that the password was wrong for.
	failures map[string]failure
}

// count adds a failure to each account that the password was wrong for. It comes
// before the next source's turn, or a slow source would leave time for more guesses.
func (c *Chain) count(ctx context.Context, turn *visit, refusal *Refusal) (miss, error) {
	missed := miss{visit: turn, refusal: refusal, failures: map[string]failure{}}
	if refusal.Reason == UnknownUser || refusal.Proven {
		return missed, nil
	}
	ctx, cancel := bookkeeping(ctx)
	defer cancel()
	for _, account := range turn.accounts() {
		counted, err := c.lockout.fail(ctx, turn.counter(account))
		if err != nil {
			return miss{}, err
		}
		if missed.failures[account] = counted; counted.wasLocked {
			refusal.Reason = LockedOut
		}
	}
	return missed, nil
}

// forgive takes the failures back, since the password was a namesake's in a later source.
func (c *Chain) forgive(ctx context.Context, misses []miss) {
	for _, miss := range misses {
		for account, counted := range miss.failures {
			if err := c.lockout.forgive(ctx, miss.visit.counter(account), counted); err != nil {
				c.options.Logger.ErrorContext(ctx, "could not take back a wrong password", "error", err)
			}
		}
	}
}

// verdict records the locks that the failures caused, and returns the most
// telling refusal: a lock, else a proven one, else the first.
func (c *Chain) verdict(ctx context.Context, misses []miss) (*Refusal, Target, error) {
	verdict, subject := &Refusal{Reason: UnknownUser}, Target{}
	for _, miss := range misses {
		for account, counted := range miss.failures {
			if !counted.locks {
				continue
			}
			target := targetIfFound(c.userOfAdmitted(ctx, miss.visit.connector, account))
			if err := c.recordLock(ctx, miss.refusal.Origin, target); err != nil {
				return nil, Target{}, err
			}
		}
		if miss.refusal.rank() > verdict.rank() {
			verdict, subject = miss.refusal, c.targetOfVisit(ctx, miss.visit)
		}
	}
	return verdict, subject, nil
}

func (c *Chain) recordLock(ctx context.Context, origin string, target Target) error {
	event := newEvent(ctx, eventLockedOut, target)
	event.Origin, event.Reason = origin, LockedOut
	return c.store.Record(ctx, event)
}

// countDecoys counts the failure in each source that does not know the name, as
// if it did, and reports whether one had locked it. With one count for the whole
// chain, guesses aimed at one source by a hint would show whom the others know.
func (c *Chain) countDecoys(ctx context.Context, misses []miss, nobody bool) (bool, error) {
	anyLocked := false
	for _, miss := range misses {
		if miss.refusal.Reason != UnknownUser {
			continue
		}
		counted, err := c.lockout.fail(ctx, c.lockout.decoy(miss.refusal.Origin, miss.visit.credentials.Login))
		if err == nil && nobody && counted.locks {
			err = c.recordLock(ctx, "", Target{})
		}
		if err != nil {
			return false, err
		}
		anyLocked, nobody = anyLocked || counted.wasLocked, false
	}
	return anyLocked, nil
}

// clearDecoys keeps someone who mistypes now and then from being told of a lock.
func (c *Chain) clearDecoys(ctx context.Context, connectors []Connector, name string) {
	counters := make([]string, len(connectors))
	for i, connector := range connectors {
		counters[i] = c.lockout.decoy(connector.Origin, name)
	}
	if err := c.lockout.store.ClearFailures(ctx, counters); err != nil {
		c.options.Logger.ErrorContext(ctx, "could not clear a count of wrong passwords", "error", err)
	}
}

func (r *Refusal) rank() int {
	switch {
	case r.Reason == LockedOut:
		return 3
	case r.Proven:
		return 2
	case r.Reason != UnknownUser:
		return 1
	}
	return 0
}
