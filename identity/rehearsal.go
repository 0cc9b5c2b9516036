package identity

import (
	"context"
	"errors"
	"strings"
	"time"
)

// Rehearsal is what a login would do.
type Rehearsal struct {
	Login
	// IsNew says that the login would create the user.
	IsNew bool
	// Account is what the source said, Grants what its groups gave, and Held
	// the groups that the user would then be in.
	Account Account
	Grants  []Grant
	Held    []HeldGroup
}

// Rehearse runs a login and undoes its changes to users and memberships. A
// password is optional; one that is given counts towards lockout and is
// audited. After a refusal the result holds what was learnt until then.
func (c *Chain) Rehearse(ctx context.Context, attempt Attempt) (Rehearsal, error) {
	if attempt.Password == "" {
		rehearsal, err := c.rehearseByName(ctx, attempt)
		if refusal := asRefusal(err); refusal != nil {
			traceReason(ctx, refusal.Reason)
		}
		return rehearsal, err
	}
	var rehearsal Rehearsal
	err := c.walk(ctx, attempt, func(ctx context.Context, visit *visit) error {
		account, err := visit.authenticate(ctx)
		if err != nil {
			return err
		}
		if rehearsal, err = c.rehearse(ctx, visit.connector, account); err != nil {
			return err
		}
		event := newEvent(ctx, "login.rehearsed", c.targetOfVisit(ctx, visit))
		event.Origin = visit.connector.Origin
		return c.store.Record(ctx, event)
	})
	return rehearsal, err
}

func (c *Chain) rehearseByName(ctx context.Context, attempt Attempt) (Rehearsal, error) {
	connector, account, err := c.Find(ctx, attempt)
	if err != nil {
		return Rehearsal{}, err
	}
	rehearsal, err := c.rehearse(ctx, connector, account)
	if err != nil {
		return rehearsal, err
	}
	locked, err := c.lockout.Locked(ctx, rehearsal.User)
	switch {
	case locked:
		err = &Refusal{Reason: LockedOut}
	case err == nil && account.State != "":
		err = &Refusal{Reason: account.State}
	}
	return rehearsal, err
}

func (c *Chain) rehearse(ctx context.Context, connector Connector, account Account) (Rehearsal, error) {
	result, err := c.sync(withDryRun(ctx), connector, account, nil)
	login := Login{Standing: result.standing(ctx), Origin: connector.Origin, At: time.Now(), Warning: account.PasswordWarning}
	return Rehearsal{Login: login, IsNew: result.isNew, Account: account, Grants: result.grants, Held: result.held}, err
}

// Find returns the first account with the attempt's name, and its source,
// without a password. It fails with ErrUnknownUser, a Refusal for NotUnique,
// ErrCannotAsk if a source that was needed cannot say, or an outage.
func (c *Chain) Find(ctx context.Context, attempt Attempt) (Connector, Account, error) {
	connectors, err := c.route(ctx, attempt)
	if err != nil {
		return Connector{}, Account{}, err
	}
	if len(connectors) == 0 {
		return Connector{}, Account{}, &Refusal{Reason: OriginNotAllowed}
	}
	attempt.Login = strings.TrimSpace(attempt.Login)
	outcome := ErrUnknownUser
	if attempt.malformed() == UnknownUser {
		return Connector{}, Account{}, outcome
	}
	for _, connector := range connectors {
		traceOrigin(ctx, connector.Origin)
		account, err := find(ctx, connector.Source, attempt.Login)
		switch {
		case err == nil || errors.Is(err, &Refusal{Reason: NotUnique}):
			return connector, account, err
		case errors.Is(err, ErrCannotAsk):
			Note(ctx, Step{Name: "skip the source", Problem: "it can be asked only with the person's password"})
			outcome = err
		case asRefusal(err) == nil:
			outcome = unavailable(connector.Origin, err)
		}
	}
	return Connector{}, Account{}, outcome
}

func find(ctx context.Context, source Source, login string) (Account, error) {
	finder, ok := source.(Finder)
	if !ok {
		return Account{}, ErrCannotAsk
	}
	return guard(func() (Account, error) { return finder.Find(ctx, login) })
}
