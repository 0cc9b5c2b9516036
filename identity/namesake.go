package identity

import (
	"context"
	"errors"
)

// qualifierLength is what qualified adds to a name.
const qualifierLength = 9

// qualified makes a name that another user holds unique, the same way each time.
func qualified(name, userID string) string {
	return name + "#" + userID[:min(len(userID), qualifierLength-1)]
}

// displace decides whether the user who holds a name must give it up to
// another account. It returns nil if their own account may still bear it: two
// live accounts never evict each other.
func (c *Chain) displace(ctx context.Context, holder User, account Account, namesakes *namesakeInquiry) *shadow {
	if holder.Account.ID == "" {
		return nil
	}
	current, err := namesakes.ask(ctx, holder)
	gone := errors.Is(err, ErrUnknownUser)
	renamed := err == nil && Fold(current.Name) != Fold(account.Name)
	// One address holds one account, so the holder's has left even if the source cannot say.
	replaced := errors.Is(err, ErrCannotAsk) && c.sameAddress(holder.Account.ExternalID, account.ExternalID)
	if !gone && !renamed && !replaced {
		return nil
	}
	moved := &shadow{before: &holder, after: holder}
	moved.after.Name = qualified(holder.Name, holder.ID)
	if !renamed {
		moved.after.EndTokens()
	}
	return moved
}

// checkSolePerson refuses an account without an ID whose name is held by the
// user of another account. Only the name leads back to a user, so it cannot be
// given one of its own.
func (c *Chain) checkSolePerson(ctx context.Context, holder User, account Account, namesakes *namesakeInquiry) error {
	if !isDN(holder.ExternalID) || !isDN(account.ExternalID) || c.sameAddress(holder.ExternalID, account.ExternalID) {
		return nil
	}
	// Once a user has logged in, their account may simply have moved.
	if holder.AccountOrigin != "" {
		current, err := namesakes.ask(ctx, holder)
		switch {
		case errors.Is(err, ErrUnknownUser), errors.Is(err, ErrCannotAsk), err == nil && c.sameAddress(current.ExternalID, account.ExternalID):
			return nil
		case err != nil && asRefusal(err) == nil:
			return unavailable(holder.Origin, err)
		}
	}
	Note(ctx, Step{Name: "sync the user", Problem: "the user with this name belongs to another entry", ConfigKey: "ldap.base.idAttribute"})
	return &Refusal{Reason: NotUnique, Proven: true}
}

// namesakeInquiry asks a source about one user, and remembers the answer.
type namesakeInquiry struct {
	connector Connector
	userID    string
	account   Account
	err       error
	// closed is set once a transaction has begun, and tooLate by a new question after that.
	closed, tooLate bool
}

func (n *namesakeInquiry) ask(ctx context.Context, user User) (Account, error) {
	switch {
	case n.userID == user.ID:
	case n.closed:
		n.tooLate = true
		return Account{}, ErrStale
	default:
		n.userID = user.ID
		n.account, n.err = recheck(ctx, n.connector, user.Account)
	}
	return n.account, n.err
}
