package identity

import (
	"context"
	"errors"
)

var errPasswordElsewhere = &PasswordRejection{Rule: PasswordNotChangeable, Detail: "The password of this user is kept in their directory."}

// ChangePassword replaces a local user's password. People need their old one;
// clients, and admins who change another's, may leave it empty. A wrong one
// counts towards lockout, and like an unknown user is a *Refusal.
func (a *UserAdmin) ChangePassword(ctx context.Context, id, oldPassword, newPassword string) error {
	// Everyone holds password.write, so on a person's token it reaches only that person.
	switch actor, self := ActorOf(ctx), isSelf(ctx, id); {
	case self && oldPassword == "":
		return Invalid("oldPassword", "oldPassword is required to change one's own password")
	case !self && actor.UserID != "" && !actor.HasAny("uaa.admin"):
		return Invalid("", "Not permitted to change another user's password")
	}
	user, err := a.users.Get(ctx, id)
	if errors.Is(err, ErrNotFound) {
		return ErrBadPassword
	} else if err != nil {
		return err
	}
	if err := checkManaged(ctx, user); err != nil {
		return err
	}
	if !user.IsLocal() {
		return errPasswordElsewhere
	}
	if oldPassword == "" {
		return a.users.setPassword(ctx, user, newPassword, false)
	}
	attempt := Attempt{Credentials: Credentials{Login: user.Name, Password: oldPassword, AccountID: id}, Hint: LocalOrigin}
	return a.chain.ChangePassword(ctx, attempt, newPassword)
}

// RequirePasswordChange ends a local user's tokens, and has them choose a new
// password at their next login.
func (a *UserAdmin) RequirePasswordChange(ctx context.Context, id string) error {
	_, err := a.update(ctx, id, "password_change_required", func(user *User) error {
		if !user.IsLocal() {
			return Invalid("passwordChangeRequired", "%s", errPasswordElsewhere.Detail)
		}
		user.PasswordChangeRequired = true
		return nil
	})
	return err
}

func (a *UserAdmin) hashFor(ctx context.Context, user User, password string) (string, error) {
	if !user.IsLocal() {
		return "", errPasswordElsewhere
	}
	return a.users.HashPassword(ctx, password)
}

// hashForUpdate returns nothing for the password that the user has already:
// provisioning systems send it again, and a new hash would end the user's tokens.
func (a *UserAdmin) hashForUpdate(ctx context.Context, id, password string) (string, error) {
	if password == "" {
		return "", nil
	}
	if !managesUsers(ctx) {
		return "", needsAdmin("set a password without the old one")
	}
	user, err := a.Get(ctx, id)
	if err != nil {
		return "", err
	}
	if same, err := a.users.hasher.Verify(ctx, user.PasswordHash, password); err != nil || same {
		return "", err
	}
	return a.hashFor(ctx, user, password)
}
