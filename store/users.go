package store

import (
	"context"
	"errors"
	"slices"

	"gorm.io/gorm"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/oauth"
)

const (
	usersTable           = "users"
	localLoginsTable     = "local_logins"
	deletedAccountsTable = "deleted_accounts"
)

type localLoginRow struct {
	ZoneID   string
	LoginKey string
	UserID   string
}

type deletedAccountRow struct {
	ZoneID    string
	Origin    string
	AccountID string
	NameKey   string
}

// User returns a user by ID.
func (s *Store) User(ctx context.Context, id string) (identity.User, error) {
	return oneUser(s.from(ctx, usersTable).Where("id = ?", id))
}

// UserByName returns the user who has the name, in any case, in an origin.
func (s *Store) UserByName(ctx context.Context, origin, name string) (identity.User, error) {
	return oneUser(s.from(ctx, usersTable).Where("name_key = ? AND origin = ?", identity.Fold(name), origin))
}

// UsersWithEmail returns the users of all origins who have the address, in any case.
func (s *Store) UsersWithEmail(ctx context.Context, email string) ([]identity.User, error) {
	return all(s.from(ctx, usersTable).Where("email_key = ?", identity.Fold(email)), userRow.user)
}

const followsAccount = "account_id = ? AND account_origin = ? AND origin = ?"

// UserByAccount returns the user of an origin who follows an account.
func (s *Store) UserByAccount(ctx context.Context, userOrigin, accountOrigin, accountID string) (identity.User, error) {
	return oneUser(s.from(ctx, usersTable).Where(followsAccount, accountID, accountOrigin, userOrigin))
}

// LocalUser returns the local user with that name or email, in any case.
func (s *Store) LocalUser(ctx context.Context, login string) (identity.User, error) {
	// Two statements, because for a directory's people the narrow first one finds nothing.
	const owner = "SELECT user_id FROM local_logins WHERE zone_id = ? AND login_key = ?"
	row, err := fetchOne[localLoginRow](ctx, s, owner, zoneID(ctx), identity.Fold(login))
	if err != nil {
		return identity.User{}, err
	}
	return s.User(ctx, row.UserID)
}

func oneUser(query *gorm.DB) (identity.User, error) {
	row, err := one[userRow](query)
	return row.user(), err
}

// CreateUser adds a user and fills in their Meta. It also lifts the bar that
// deleting a shadow user of that name left.
func (s *Store) CreateUser(ctx context.Context, user *identity.User) error {
	row := newUserRow(zoneID(ctx), user, firstVersion(user.Meta))
	user.Meta = row.Meta.meta()
	return s.Atomically(ctx, func(ctx context.Context) error {
		if err := s.write(ctx).Table(usersTable).Create(&row).Error; err != nil {
			return translate(err)
		}
		if err := s.addDetails(ctx, user); err != nil {
			return err
		}
		if user.IsLocal() {
			return s.claimLogins(ctx, row)
		}
		barred := s.into(ctx, deletedAccountsTable).Where("origin = ? AND name_key = ?", row.Origin, row.NameKey)
		if user.AccountOrigin != "" {
			// A login made this user, so another account's bar on the name stays.
			barred = barred.Where("account_id = ?", user.Account.ID)
		}
		return translate(deleteRows(barred).Error)
	})
}

// UpdateUser replaces a user who is still at user.Version, and advances it.
// The times of logins and rechecks are left as they are.
func (s *Store) UpdateUser(ctx context.Context, user *identity.User) error {
	row := newUserRow(zoneID(ctx), user, nextVersion(user.Meta))
	user.Meta = row.Meta.meta()
	return s.Atomically(ctx, func(ctx context.Context) error {
		err := replace(s.into(ctx, usersTable), row.ID, &row, row.Meta, "last_login", "previous_login", "rechecked")
		if err != nil {
			return err
		}
		if err := s.replaceDetails(ctx, user); err != nil || !user.IsLocal() {
			return err
		}
		if err := deleteRows(s.into(ctx, localLoginsTable).Where("user_id = ?", row.ID)).Error; err != nil {
			return translate(err)
		}
		return s.claimLogins(ctx, row)
	})
}

func (r userRow) localLogins() (rows []localLoginRow) {
	for _, key := range slices.Compact([]string{r.NameKey, r.EmailKey}) {
		if key != "" {
			rows = append(rows, localLoginRow{ZoneID: r.ZoneID, LoginKey: key, UserID: r.ID})
		}
	}
	return rows
}

func (s *Store) claimLogins(ctx context.Context, user userRow) error {
	rows := user.localLogins()
	return translate(s.write(ctx).Table(localLoginsTable).Create(&rows).Error)
}

// DeleteUser removes a user with their memberships, approvals and tokens.
func (s *Store) DeleteUser(ctx context.Context, user identity.User) error {
	return s.Atomically(ctx, func(ctx context.Context) error {
		if err := s.touchGroupsOf(ctx, userMembershipsTable, user.ID); err != nil {
			return err
		}
		if err := affecting(deleteRows(s.into(ctx, usersTable).Where("id = ?", user.ID)), identity.ErrNotFound); err != nil {
			return err
		}
		if err := s.DeleteTokens(ctx, oauth.Holder{UserID: user.ID}); err != nil || user.IsLocal() {
			return err
		}
		deleted := deletedAccountRow{ZoneID: zoneID(ctx), Origin: user.Origin, AccountID: user.Account.ID, NameKey: identity.Fold(user.Name)}
		return translate(s.write(ctx).Table(deletedAccountsTable).Clauses(skipExisting).Create(&deleted).Error)
	})
}

// WasDeleted reports whether an account's shadow user was deleted. Where
// either side lacks a stable ID, the name decides.
func (s *Store) WasDeleted(ctx context.Context, origin string, account identity.AccountRef) (bool, error) {
	query := s.from(ctx, deletedAccountsTable).Where("origin = ?", origin)
	if account.ID == "" {
		query = query.Where("name_key = ?", identity.Fold(account.Name))
	} else {
		query = query.Where("(account_id = ? OR account_id = '' AND name_key = ?)", account.ID, identity.Fold(account.Name))
	}
	_, err := one[deletedAccountRow](query)
	if errors.Is(err, identity.ErrNotFound) {
		return false, nil
	}
	return err == nil, err
}
