package ldap

import (
	"context"
	"errors"
	"strings"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap/internal/client"
	"github.com/postern-auth/postern/ldap/internal/dn"
	"github.com/postern-auth/postern/ldap/internal/style"
	"github.com/postern-auth/postern/ldap/internal/template"
)

// binding is a bind that proved the password, before any entry was read.
type binding struct {
	session *client.Session
	name    template.BindName
	verdict style.Verdict
}

// authenticateByBinding is simple bind without a search account: all reading
// is done as the person, afterwards.
func (d *Directory) authenticateByBinding(ctx context.Context, credentials identity.Credentials, login string) (identity.Account, error) {
	bound, err := d.bindByPatterns(ctx, credentials, login)
	if err != nil {
		return identity.Account{}, err
	}
	defer bound.session.Release()
	if bound.verdict.Reason != "" {
		noteVerdict(ctx, bound.verdict)
		return identity.Account{}, attempt{verdict: bound.verdict}.refusal()
	}
	r, err := d.newReader(ctx, bound.session)
	if err != nil {
		return identity.Account{}, err
	}
	entry, err := d.ownEntry(ctx, r, bound.name)
	if err != nil {
		return identity.Account{}, err
	}
	if credentials.AccountID != "" && credentials.AccountID != r.plan.id(entry) {
		return identity.Account{}, identity.ErrUnknownUser
	}
	if err := d.keepSharedCount(ctx, r, credentials, login, entry); err != nil {
		return identity.Account{}, err
	}
	return d.admitted(ctx, r, attempt{entry, d.withState(ctx, r.plan, entry, bound.verdict)})
}

// keepSharedCount stops a login from clearing the wrong guesses at a namesake's
// password. Nothing tells the two apart before a bind, so they share a count by
// name; admitted under its own id as well, the entry clears only that one.
func (d *Directory) keepSharedCount(ctx context.Context, r reader, credentials identity.Credentials, login string, own client.Entry) error {
	if len(r.plan.patterns) == 1 || d.readsNothing() {
		return nil
	}
	names := bindNames(r.plan, login)
	if shared, err := d.hasNamesake(ctx, r, names, own); err != nil || !shared {
		return err
	}
	// Guesses made in parallel with this one may have locked the name since.
	if err := credentials.Admit(ctx, d.lockoutName(names[0], login)); err != nil {
		return err
	}
	return credentials.Admit(ctx, r.plan.lockoutID(own))
}

// hasNamesake reports whether one of the DNs leads to another entry that the person can see.
func (d *Directory) hasNamesake(ctx context.Context, r reader, names []template.BindName, own client.Entry) (bool, error) {
	for _, name := range names {
		if name.Principal != nil || dn.Equal(name.Text, own.DN) {
			continue
		}
		entry, exists, err := d.read(ctx, r.source, "look for a namesake", client.Query{Base: name.Text})
		if err != nil && !errors.Is(err, client.ErrDenied) {
			return false, err
		}
		if exists && !dn.Equal(entry.DN, own.DN) {
			return true, nil
		}
	}
	return false, nil
}

// bindByPatterns tries the patterns in order. Unless it fails, the caller must
// release the session.
func (d *Directory) bindByPatterns(ctx context.Context, credentials identity.Credentials, login string) (binding, error) {
	p, err := d.patternPlan(ctx)
	if err != nil {
		return binding{}, err
	}
	names := bindNames(p, login)
	if len(names) == 0 {
		d.advise(ctx, "make a name to bind with", "base.userDnPattern", "the name fits no pattern")
		return binding{}, identity.ErrUnknownUser
	}
	if err := credentials.Admit(ctx, d.lockoutName(names[0], login)); err != nil {
		return binding{}, err
	}
	refused := style.Verdict{Reason: identity.UnknownUser}
	for _, name := range names {
		session, verdict, err := d.bind(ctx, client.BindRequest{Name: name.Text, Password: credentials.Password})
		if err != nil || verdict.Proven {
			return binding{session, name, verdict}, err
		}
		session.Release()
		// Keep the answer that says most.
		if refused.Reason == identity.UnknownUser || refused.Reason == identity.BadPassword && verdict.Reason != identity.UnknownUser {
			refused = verdict
		}
	}
	noteVerdict(ctx, refused)
	if refused.Reason == identity.UnknownUser || refused.Reason == identity.BadPassword {
		d.advise(ctx, "bind as the user", "base.userDnPattern", "the password is wrong, or no pattern leads to an entry")
	}
	return binding{}, attempt{verdict: refused}.refusal()
}

// patternPlan returns a plan whose patterns are right, and asks the server only
// if they name an attribute by its role.
func (d *Directory) patternPlan(ctx context.Context) (*plan, error) {
	if known := d.plan.Load(); known != nil {
		return known, nil
	}
	if strings.Contains(strings.Join(d.settings.Users.DNPatterns, ""), "_attribute}") {
		return d.currentPlan(ctx, d.client)
	}
	return d.draftPlan()
}

// ownEntry reads the entry of the person who has bound. Where people are
// matched by name anyway, the typed name can stand in for it.
func (d *Directory) ownEntry(ctx context.Context, r reader, name template.BindName) (client.Entry, error) {
	if !d.readsNothing() {
		entries, err := d.locateBindName(ctx, r, name)
		if err != nil && !errors.Is(err, client.ErrDenied) {
			return client.Entry{}, err
		}
		if len(entries) == 1 {
			return entries[0], nil
		}
		if r.plan.idAttribute != "" {
			return client.Entry{}, d.fail(ctx, "read the user's entry", "base.idAttribute",
				errors.New("a user has bound but cannot read their own entry: allow that, add a search account, or match by name with none"))
		}
	}
	// An odd spelling that the server takes for kim must not become a second
	// user, on whom kim's deactivation has no hold.
	if plainSpelling(name.User) != name.User {
		return client.Entry{}, identity.ErrUnknownUser
	}
	return client.Entry{DN: dn.Canonical(name.Text)}.With(r.plan.nameAttributes[0], dn.Canonical(name.User)), nil
}
