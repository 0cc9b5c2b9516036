package ldap

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"time"

	goldap "github.com/go-ldap/ldap/v3"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap/internal/client"
	"github.com/postern-auth/postern/ldap/internal/storedhash"
	"github.com/postern-auth/postern/ldap/internal/style"
)

const compareStep = "compare the password"

// compare checks the password without a bind. The server then applies no
// policy, so the entry's state has to stand in for it.
func (d *Directory) compare(ctx context.Context, r reader, entry client.Entry, password string) (style.Verdict, error) {
	started := time.Now()
	check := d.compareOnServer
	if d.settings.Users.CompareLocally {
		check = d.compareLocally
	}
	reason, err := check(ctx, entry, password)
	note(ctx, identity.Step{
		Name:     compareStep,
		Facts:    facts("attribute", d.settings.Users.PasswordAttribute, "matches", strconv.FormatBool(err == nil && reason == "")),
		Duration: time.Since(started),
	}, err)
	state := r.plan.style.State(entry, time.Now())
	switch {
	case err != nil:
		return style.Verdict{}, err
	case state.Ended(), state.Reason == identity.LockedAtSource:
		// As with a bind, guessing at such an account must teach nothing.
		return style.Verdict{Reason: state.Reason}, nil
	case reason != "":
		return style.Verdict{Reason: reason}, nil
	default:
		return style.Verdict{Reason: state.Reason, Proven: true}, nil
	}
}

// compareLocally returns no reason if the password is right.
func (d *Directory) compareLocally(ctx context.Context, entry client.Entry, password string) (identity.Reason, error) {
	stored := entry.Values(d.settings.Users.PasswordAttribute)
	if len(stored) == 0 {
		d.advise(ctx, compareStep, "base.passwordAttributeName", "the entry has no password, or the search account may not read it")
		return identity.PasswordNotSet, nil
	}
	matches, err := storedhash.MatchAny(ctx, stored, password)
	switch {
	case matches:
		return "", nil
	case ctx.Err() != nil:
		return "", &client.Outage{Cause: ctx.Err()}
	case err != nil:
		// One person's odd value is no outage of the directory.
		d.logger.WarnContext(ctx, "a stored password cannot be checked", "entry", entry.DN, "error", err)
		d.advise(ctx, compareStep, "profile.file", err.Error()+": search-and-bind leaves the check to the directory")
	}
	return identity.BadPassword, nil
}

// compareOnServer returns no reason if the password is right.
func (d *Directory) compareOnServer(ctx context.Context, entry client.Entry, password string) (identity.Reason, error) {
	users := d.settings.Users
	value, encoded := storedhash.Encode(string(users.PasswordEncoder), password)
	if !encoded && storedhash.LooksHashed(password) {
		return identity.BadPassword, nil
	}
	reply, err := d.client.Compare(ctx, entry, users.PasswordAttribute, cmp.Or(value, password))
	switch {
	case err != nil:
		return "", err
	case reply.Code == goldap.LDAPResultCompareTrue:
		return "", nil
	case reply.Code == goldap.LDAPResultCompareFalse:
		d.advise(ctx, compareStep, "base.passwordEncoder", "the password is wrong, or is not stored as "+string(users.PasswordEncoder))
		return identity.BadPassword, nil
	case reply.Code == goldap.LDAPResultNoSuchAttribute:
		return identity.PasswordNotSet, nil
	default:
		return "", &client.Outage{
			Key:   d.key("base.passwordAttributeName"),
			Cause: fmt.Errorf("the server answered the search account's compare with %s", client.Describe(reply.Code)),
		}
	}
}
