package identity

import (
	"context"
	"slices"
	"sync"
)

// visit is one source's turn in an attempt. It learns from Credentials.Admit
// which accounts the password was tried on.
type visit struct {
	lockout     *Lockout
	connector   Connector
	credentials Credentials
	sameAddress func(a, b string) bool
	// accepted says that the source took the password, and cleared that this wiped out earlier failures.
	accepted, cleared bool

	mu     sync.Mutex
	tried  []string
	locked []string
}

func (c *Chain) newVisit(connector Connector, credentials Credentials) *visit {
	return &visit{lockout: c.lockout, connector: connector, credentials: credentials, sameAddress: c.sameAddress}
}

func (v *visit) admit(ctx context.Context, accountID string) error {
	state, err := v.lockout.read(ctx, v.counter(accountID))
	if err != nil {
		return err
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	v.tried = slices.DeleteFunc(v.tried, func(tried string) bool { return Fold(tried) == Fold(accountID) })
	if state.locked {
		v.locked = append(v.locked, accountID)
		Note(ctx, Step{Name: "check lockout", Problem: "too many wrong passwords", ConfigKey: "authentication.policy.lockoutPeriodSeconds"})
		return &Refusal{Reason: LockedOut}
	}
	v.tried = append(v.tried, accountID)
	return nil
}

func (v *visit) counter(accountID string) string {
	return v.lockout.counter(v.connector.Origin, accountID)
}

// accounts returns the accounts that the password was tried on. A source that
// names none is taken to have tried the typed name.
func (v *visit) accounts() []string {
	if len(v.tried) == 0 && len(v.locked) == 0 {
		return []string{v.credentials.Login}
	}
	return v.tried
}

func (v *visit) authenticate(ctx context.Context) (Account, error) {
	account, err := guard(func() (Account, error) { return v.connector.Source.Authenticate(ctx, v.credentials.WithAdmit(v.admit)) })
	if refusal := asRefusal(err); err != nil && (refusal == nil || !refusal.Proven) {
		return Account{}, err
	}
	// The password was right. Guesses made in parallel with this one may have
	// locked the account since it was admitted, and then even that stays secret.
	if lockErr := v.settle(ctx, account.AccountRef, err == nil); lockErr != nil {
		return Account{}, lockErr
	}
	v.accepted = err == nil
	return account, err
}

// settle refuses if the account is locked by now, and after a success clears its count.
func (v *visit) settle(ctx context.Context, proven AccountRef, succeeded bool) error {
	accounts := v.accounts()
	isProven := func(account string) bool { return account == proven.ID || v.sameAddress(proven.ExternalID, account) }
	if i := slices.IndexFunc(accounts, isProven); i >= 0 {
		accounts = accounts[i : i+1]
	}
	var counted []string
	for _, account := range accounts {
		state, err := v.lockout.read(ctx, v.counter(account))
		if err != nil {
			return err
		}
		if state.locked {
			v.tried, v.locked = nil, append(v.locked, account)
			return &Refusal{Reason: LockedOut}
		}
		if state.failures > 0 {
			counted = append(counted, v.counter(account))
		}
	}
	if !succeeded || len(counted) == 0 {
		return nil
	}
	v.cleared = true
	return v.lockout.store.ClearFailures(ctx, counted)
}

func (v *visit) changePassword(ctx context.Context, newPassword string, vet accountCheck) error {
	changer, ok := v.connector.Source.(PasswordChanger)
	if !ok {
		if _, err := v.authenticate(ctx); err != nil {
			return err
		}
		return &PasswordRejection{Rule: PasswordNotChangeable}
	}
	// A source that never calls Admit is counted by the typed name, and a change
	// cannot be taken back as a login can.
	if err := v.settle(ctx, AccountRef{}, false); err != nil {
		return err
	}
	admit := func(ctx context.Context, accountID string) error {
		if err := v.admit(ctx, accountID); err != nil {
			return err
		}
		return vet(ctx, accountID)
	}
	_, err := guard(func() (struct{}, error) {
		return struct{}{}, changer.ChangePassword(ctx, v.credentials.WithAdmit(admit), newPassword)
	})
	return err
}
