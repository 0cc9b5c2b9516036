package identity

import (
	"context"
	"errors"
	"time"
)

// localSource is the first link of every chain: the users whose passwords we keep.
type localSource struct {
	users *Users
}

func (s localSource) Authenticate(ctx context.Context, credentials Credentials) (Account, error) {
	user, err := s.prove(ctx, credentials)
	if err != nil {
		return Account{}, err
	}
	if state := localState(ctx, user); state != "" {
		return Account{}, &Refusal{Reason: state, Proven: true}
	}
	return localAccount(user), nil
}

func (s localSource) Find(ctx context.Context, login string) (Account, error) {
	user, err := s.find(ctx, login)
	if err != nil {
		return Account{}, err
	}
	account := localAccount(user)
	account.State = localState(ctx, user)
	return account, nil
}

func (s localSource) ChangePassword(ctx context.Context, old Credentials, newPassword string) error {
	user, err := s.prove(ctx, old)
	if err != nil {
		return err
	}
	if state := localState(ctx, user); state != "" && !state.NeedsNewPassword() {
		return &Refusal{Reason: state, Proven: true}
	}
	// Guesses made in parallel with this one may have locked the account since.
	if err := old.Admit(ctx, user.ID); err != nil {
		return err
	}
	return s.users.setPassword(ctx, user, newPassword, true)
}

func (s localSource) find(ctx context.Context, login string) (User, error) {
	started := time.Now()
	user, err := s.users.store.LocalUser(ctx, login)
	if errors.Is(err, ErrNotFound) {
		Note(ctx, Step{Name: "search the local store", Facts: []Fact{{"entries", "0"}}, Duration: time.Since(started)})
		return User{}, ErrUnknownUser
	}
	if err == nil {
		Note(ctx, Step{Name: "search the local store", Facts: []Fact{{"matched", user.Name}}, Duration: time.Since(started)})
	}
	return user, err
}

func (s localSource) prove(ctx context.Context, credentials Credentials) (User, error) {
	user, err := s.find(ctx, credentials.Login)
	if err != nil {
		return User{}, err
	}
	if credentials.AccountID != "" && credentials.AccountID != user.ID {
		return User{}, ErrUnknownUser
	}
	if err := credentials.Admit(ctx, user.ID); err != nil {
		return User{}, err
	}
	matched, err := s.users.hasher.Verify(ctx, user.PasswordHash, credentials.Password)
	switch {
	case err != nil:
		return User{}, err
	case user.PasswordHash == "":
		return User{}, &Refusal{Reason: PasswordNotSet}
	case !matched:
		return User{}, ErrBadPassword
	}
	return user, nil
}

// localState returns why the right password would not log the user in.
func localState(ctx context.Context, user User) Reason {
	zone := ZoneOf(ctx)
	if reason := barred(zone, user, LocalOrigin); reason != "" {
		return reason
	}
	switch {
	case user.PasswordHash == "":
		return PasswordNotSet
	case !user.Verified && !user.MaySkipVerification:
		return Unverified
	case user.PasswordChangeRequired:
		return PasswordMustChange
	case zone.Settings.Passwords.expired(user.PasswordChanged, time.Now()):
		return PasswordExpired
	}
	return ""
}

// barred returns why a user may not log in through the origin, whatever it says.
func barred(zone Zone, user User, origin string) Reason {
	if !user.Active {
		return Deactivated
	}
	if method := user.MethodIn(zone); method != "" && method != origin {
		return WrongMethod
	}
	return ""
}

func localAccount(user User) Account {
	return Account{
		AccountRef: AccountRef{ID: user.ID, Name: user.Name},
		Email:      user.Email,
		GivenName:  user.GivenName,
		FamilyName: user.FamilyName,
		Phone:      user.Phone,
		local:      &user,
	}
}
