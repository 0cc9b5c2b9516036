package bootstrap

import (
	"context"
	"errors"
	"slices"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
)

func (b Bootstrap) users(ctx context.Context) error {
	for _, name := range b.Config.DeleteUsers {
		user, err := b.Users.ByName(ctx, identity.LocalOrigin, name)
		if err == nil {
			_, err = b.Users.Delete(ctx, user.ID, nil)
		}
		if err != nil && !isNotFound(err) {
			return err
		}
	}
	for _, entry := range b.wantedUsers() {
		err := b.user(ctx, entry)
		if errors.Is(err, identity.ErrExists) {
			err = errors.New("another local user has this name or email; among local users each must be unique")
		}
		if err != nil {
			return at(entry.Position, "scim.users", err)
		}
	}
	return nil
}

// wantedUsers leaves out those that the file also deletes.
func (b Bootstrap) wantedUsers() []config.User {
	return slices.DeleteFunc(slices.Clone(b.Config.Users), func(entry config.User) bool {
		return slices.ContainsFunc(b.Config.DeleteUsers, func(name string) bool { return identity.Fold(name) == identity.Fold(entry.Name) })
	})
}

func (b Bootstrap) user(ctx context.Context, entry config.User) error {
	user, err := b.Users.ByName(ctx, entry.Origin, entry.Name)
	switch {
	case isNotFound(err):
		user, err = b.createUser(ctx, entry)
	case err != nil || !b.Config.OverrideUsers:
		return err
	default:
		err = b.overrideUser(ctx, user, entry)
	}
	if err != nil {
		return err
	}
	for _, name := range entry.Groups {
		if err := b.grant(ctx, name, identity.Membership{MemberID: user.ID, Type: identity.UserMember}); err != nil {
			return err
		}
	}
	return nil
}

func (b Bootstrap) createUser(ctx context.Context, entry config.User) (identity.User, error) {
	user := identity.User{Origin: entry.Origin, Name: entry.Name, Active: true, Verified: true}
	if user.IsLocal() && entry.Password == "" {
		return user, errors.New("a new local user needs a password")
	}
	if err := b.describe(ctx, &user, entry); err != nil {
		return user, err
	}
	return b.Users.Create(ctx, user)
}

// overrideUser leaves alone what the file cannot say, such as a deactivation.
func (b Bootstrap) overrideUser(ctx context.Context, stored identity.User, entry config.User) error {
	wanted := stored
	if err := b.describe(ctx, &wanted, entry); err != nil {
		return err
	}
	if !sameJSON(stored, wanted) || stored.PasswordHash != wanted.PasswordHash {
		// A running instance may have deactivated the user, or ended their tokens, since they were read.
		_, err := b.Users.Update(ctx, stored.ID, func(user *identity.User) error { return b.describe(ctx, user, entry) })
		if err != nil {
			return err
		}
	}
	groups := slices.Clone(entry.Groups)
	for _, membership := range b.Config.Memberships {
		if slices.Contains(membership.Members, entry.Name) {
			groups = append(groups, membership.Group)
		}
	}
	return b.Groups.KeepOnly(ctx, stored.ID, groups)
}

// describe sets what the file says of a user.
func (b Bootstrap) describe(ctx context.Context, user *identity.User, entry config.User) (err error) {
	// Once a directory has described its user, the file's placeholders are stale.
	if !user.IsLocal() && user.AccountOrigin != "" {
		return nil
	}
	user.Email, user.GivenName, user.FamilyName = entry.Email, entry.GivenName, entry.FamilyName
	user.PasswordHash, err = b.passwordHash(ctx, entry, user.PasswordHash)
	return err
}
