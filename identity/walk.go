package identity

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"
)

// maxLoginBytes leaves room for a whole DN typed as the name.
const maxLoginBytes = 1024

// walk gives each source its turn until one accepts, or refuses for good.
func (c *Chain) walk(ctx context.Context, attempt Attempt, try func(context.Context, *visit) error) error {
	started := time.Now()
	connectors, err := c.route(ctx, attempt)
	if err != nil {
		return err
	}
	if len(connectors) == 0 {
		return c.refuse(ctx, &Refusal{Reason: OriginNotAllowed}, Target{})
	}
	attempt.Login = strings.TrimSpace(attempt.Login)
	if reason := attempt.malformed(); reason != "" {
		return c.refuse(ctx, &Refusal{Reason: reason}, Target{})
	}

	var misses []miss
	var outage error
	for _, connector := range connectors {
		traceOrigin(ctx, connector.Origin)
		turn := c.newVisit(connector, attempt.Credentials)
		err := try(ctx, turn)
		if err == nil {
			if c.forgive(ctx, misses); turn.cleared {
				c.clearDecoys(ctx, connectors, attempt.Login)
			}
			return nil
		}
		// A source may reject a new password before it has tried the old one, so this forgives nothing.
		if _, rejected := errors.AsType[*PasswordRejection](err); rejected {
			return err
		}
		refusal := asRefusal(err)
		if refusal == nil {
			// Once a source has accepted the password, it must not log a namesake in instead.
			if outage = c.outage(ctx, connector.Origin, err); turn.accepted {
				c.forgive(ctx, misses)
				return outage
			}
			continue
		}
		if refusal.Origin = connector.Origin; refusal.endsChain() {
			c.forgive(ctx, misses)
			return c.refuseForGood(ctx, turn, refusal)
		}
		missed, err := c.count(ctx, turn, refusal)
		if err != nil {
			return err
		}
		misses = append(misses, missed)
	}
	traceOrigin(ctx, "")
	return c.conclude(ctx, attempt, misses, outage, started)
}

// malformed refuses what no source should see: servers take an empty password
// for an anonymous bind, and cut text at NUL.
func (a Attempt) malformed() Reason {
	switch {
	case a.Login == "" || len(a.Login) > maxLoginBytes || storable(a.Login) != a.Login:
		return UnknownUser
	case a.Password == "" || len(a.Password) > maxPasswordBytes || strings.Contains(a.Password, "\x00"):
		return BadPassword
	}
	return ""
}

// endsChain is false for a user who is barred here, because a namesake in a
// later source may share the password.
func (r *Refusal) endsChain() bool {
	return r.Proven && r.Reason != Deactivated && r.Reason != WrongMethod
}

func (c *Chain) refuseForGood(ctx context.Context, turn *visit, refusal *Refusal) error {
	ctx, cancel := bookkeeping(ctx)
	defer cancel()
	return c.refuse(ctx, refusal, c.targetOfVisit(ctx, turn))
}

// conclude records an attempt that no source accepted, and returns
// what the person may know.
func (c *Chain) conclude(ctx context.Context, attempt Attempt, misses []miss, outage error, started time.Time) error {
	detached, cancel := bookkeeping(ctx)
	defer cancel()
	verdict, target, err := c.verdict(detached, misses)
	if err != nil {
		return err
	}
	seemsLocked, err := c.countDecoys(detached, misses, verdict.Reason == UnknownUser && outage == nil)
	if err != nil {
		return err
	}
	if seemsLocked && verdict.Reason == UnknownUser && outage == nil {
		verdict.Reason = LockedOut
	}
	told := outage
	if outage == nil || verdict.Reason != UnknownUser {
		if refusal := c.refuse(detached, verdict, target); outage == nil {
			told = refusal
		}
	}
	if seemsLocked && errors.Is(told, ErrBadPassword) {
		told = &Refusal{Reason: LockedOut}
	}
	return cmp.Or(c.disguise(ctx, attempt, misses, started), told)
}

// disguise makes every failed attempt cost one local hash and at least
// RefusalTime. Under overload it fails, as a real hash would have.
func (c *Chain) disguise(ctx context.Context, attempt Attempt, misses []miss, started time.Time) (err error) {
	if len(misses) > 0 && misses[0].refusal.Origin == LocalOrigin && len(misses[0].visit.tried) == 0 {
		_, err = c.options.Users.hasher.Verify(ctx, "", attempt.Password)
	}
	select {
	case <-time.After(c.options.RefusalTime - time.Since(started)):
	case <-ctx.Done():
	}
	return err
}

// refuse records the true reason and returns the one that may be told.
func (c *Chain) refuse(ctx context.Context, refusal *Refusal, target Target) error {
	event := newEvent(ctx, eventLoginRefused, target)
	event.Origin, event.Reason = refusal.Origin, refusal.Reason
	if err := c.store.Record(ctx, event); err != nil {
		return err
	}
	c.options.Observe(refusal.Origin, string(refusal.Reason))
	traceReason(ctx, refusal.Reason)
	switch {
	case refusal.Reason == LockedOut || refusal.Reason == OriginNotAllowed:
		return &Refusal{Reason: refusal.Reason}
	case refusal.Proven && refusal.Reason != Deactivated:
		return refusal
	}
	return &Refusal{Reason: BadPassword}
}

// outage logs and records that a source could not tell.
func (c *Chain) outage(ctx context.Context, origin string, cause error) error {
	if errors.Is(ctx.Err(), context.Canceled) {
		// The caller has left, which is no fault of the source.
		return unavailable(origin, cause)
	}
	c.options.Logger.ErrorContext(ctx, "a login could not be decided", "origin", origin, "error", cause)
	c.options.Observe(origin, "unavailable")
	event := newEvent(ctx, eventLoginFailed, Target{})
	event.Origin = origin
	if err := c.store.Record(ctx, event); err != nil {
		c.options.Logger.ErrorContext(ctx, "could not record the failed login", "error", err)
	}
	return unavailable(origin, cause)
}

// unavailable hides the cause's type, so that no caller takes a plug-in's ErrNotFound for ours.
func unavailable(origin string, cause error) error {
	return fmt.Errorf("%w: origin %s: %s", ErrUnavailable, origin, cause.Error())
}

// asRefusal returns a copy of the refusal in err, or nil.
func asRefusal(err error) *Refusal {
	var refusal *Refusal
	if !errors.As(err, &refusal) {
		return nil
	}
	copied := *refusal
	return &copied
}
