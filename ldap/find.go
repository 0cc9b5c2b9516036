package ldap

import (
	"cmp"
	"context"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap/internal/style"
)

// Find looks a name up without its password.
func (d *Directory) Find(ctx context.Context, typed string) (identity.Account, error) {
	return withoutPassword(ctx, d, func(r reader) (identity.Account, error) { return d.find(ctx, r, typed) })
}

func (d *Directory) find(ctx context.Context, r reader, typed string) (identity.Account, error) {
	login, usable := usableLogin(typed)
	if !usable {
		return identity.Account{}, identity.ErrUnknownUser
	}
	entries, err := d.locate(ctx, r, login)
	switch {
	case err != nil:
		return identity.Account{}, err
	case len(entries) == 0:
		return identity.Account{}, identity.ErrUnknownUser
	case len(entries) > 1:
		return identity.Account{}, d.notUnique(ctx)
	}
	state := r.plan.style.State(entries[0], time.Now())
	noteVerdict(ctx, style.Verdict{Reason: state.Reason, Warning: state.Warning})
	r.tree = true
	account, err := d.account(ctx, r, entries[0])
	if err != nil {
		return identity.Account{}, err
	}
	account.State, account.PasswordWarning = state.Reason, state.Warning
	if d.lacksGroups(ctx, account) {
		account.State = cmp.Or(account.State, identity.NoGroups)
	}
	return account, nil
}
