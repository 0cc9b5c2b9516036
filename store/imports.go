package store

import (
	"context"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/oauth"
)

const importsTable = "imports"

// ImportRecord says that something in another server's database has been dealt with.
type ImportRecord struct {
	Kind     string
	SourceID string
	// LocalID is its ID here, if that is another.
	LocalID string
	// Fingerprint is a digest of what the source held then.
	Fingerprint string
}

type importRow struct {
	ZoneID string
	Record ImportRecord `gorm:"embedded"`
}

// ImportRecords returns the records of one kind.
func (s *Store) ImportRecords(ctx context.Context, kind string) ([]ImportRecord, error) {
	return all(s.from(ctx, importsTable).Where("kind = ?", kind).Order("source_id"), func(row importRow) ImportRecord { return row.Record })
}

// AddImportRecords returns ErrExists if another import was first.
func (s *Store) AddImportRecords(ctx context.Context, records []ImportRecord) error {
	rows := make([]importRow, len(records))
	for i, record := range records {
		rows[i] = importRow{ZoneID: zoneID(ctx), Record: record}
	}
	return insertAll(ctx, s, importsTable, rows)
}

// ExpectBulkWrites trades memory for speed on SQLite. With its defaults, a large
// transaction writes the same index pages many times over.
func (s *Store) ExpectBulkWrites(ctx context.Context) error {
	if s.postgres {
		return nil
	}
	return translate(s.write(ctx).Exec("PRAGMA cache_size = -131072; PRAGMA wal_autocheckpoint = 25000; PRAGMA temp_store = MEMORY").Error)
}

func insertAll[Row any](ctx context.Context, s *Store, table string, rows []Row) error {
	if len(rows) == 0 {
		return nil
	}
	return translate(s.write(ctx).Table(table).Create(&rows).Error)
}

// Inventory is what a zone holds, in just enough detail to plan an import.
type Inventory struct {
	// Users have only ID, Origin, Name, Email and AccountOrigin.
	Users []identity.User
	// DeletedUsers are shadow users, with only Origin and a folded Name.
	DeletedUsers []identity.User
	Groups       []identity.Group
	ClientIDs    []string
}

// Inventory returns the zone's Inventory.
func (s *Store) Inventory(ctx context.Context) (inventory Inventory, err error) {
	if inventory.Users, err = all(s.from(ctx, usersTable).Select("id, origin, name, email, account_origin"), userRow.user); err != nil {
		return Inventory{}, err
	}
	deleted := func(row deletedAccountRow) identity.User { return identity.User{Origin: row.Origin, Name: row.NameKey} }
	if inventory.DeletedUsers, err = all(s.from(ctx, deletedAccountsTable), deleted); err != nil {
		return Inventory{}, err
	}
	if inventory.Groups, err = all(s.from(ctx, groupsTable), groupRow.group); err != nil {
		return Inventory{}, err
	}
	return inventory, translate(s.from(ctx, clientsTable).Pluck("id", &inventory.ClientIDs).Error)
}

// ImportUsers adds many users, or none.
func (s *Store) ImportUsers(ctx context.Context, users []identity.User) error {
	rows := make([]userRow, len(users))
	var (
		details []detailRow
		logins  []localLoginRow
	)
	for i := range users {
		details = append(details, detailRows(zoneID(ctx), &users[i])...)
		if rows[i] = newUserRow(zoneID(ctx), &users[i], firstVersion(users[i].Meta)); users[i].IsLocal() {
			logins = append(logins, rows[i].localLogins()...)
		}
	}
	return s.Atomically(ctx, func(ctx context.Context) error {
		if err := insertAll(ctx, s, usersTable, rows); err != nil {
			return err
		}
		if err := insertAll(ctx, s, detailsTable, details); err != nil {
			return err
		}
		return insertAll(ctx, s, localLoginsTable, logins)
	})
}

// userBelongings are the columns that follow a user to another ID. What is
// left, such as tokens and sessions, ends with the old ID.
var userBelongings = []struct{ table, column string }{
	{userMembershipsTable, "member_id"},
	{approvalsTable, "user_id"},
	{connectedAccountsTable, "user_id"},
}

// SupplantUser puts a user with another ID in the place of one who is still at old.Version.
func (s *Store) SupplantUser(ctx context.Context, old, user identity.User) error {
	return s.Atomically(ctx, func(ctx context.Context) error {
		// Both rows exist for a moment, so the old one gives up what is unique. No folded name starts with a space.
		aside := s.into(ctx, usersTable).Where("id = ? AND version = ?", old.ID, old.Version).Select("name_key", "account_id")
		if err := affecting(aside.Updates(&userRow{NameKey: " " + old.ID}), identity.ErrStale); err != nil {
			return err
		}
		if err := deleteRows(s.into(ctx, localLoginsTable).Where("user_id = ?", old.ID)).Error; err != nil {
			return translate(err)
		}
		if err := s.CreateUser(ctx, &user); err != nil {
			return err
		}
		for _, held := range userBelongings {
			if err := s.into(ctx, held.table).Where(held.column+" = ?", old.ID).Update(held.column, user.ID).Error; err != nil {
				return translate(err)
			}
		}
		if err := s.DeleteTokens(ctx, oauth.Holder{UserID: old.ID}); err != nil {
			return err
		}
		return translate(deleteRows(s.into(ctx, usersTable).Where("id = ?", old.ID)).Error)
	})
}

// ImportGroups adds groups whose IDs and names are free.
func (s *Store) ImportGroups(ctx context.Context, groups []identity.Group) error {
	rows := make([]groupRow, len(groups))
	for i := range groups {
		rows[i] = newGroupRow(zoneID(ctx), &groups[i], firstVersion(groups[i].Meta))
	}
	return insertAll(ctx, s, groupsTable, rows)
}

// ImportApprovals adds answers, unless the user has given one here.
func (s *Store) ImportApprovals(ctx context.Context, approvals []oauth.Approval) error {
	rows := approvalRows(zoneID(ctx), approvals)
	_, err := insertNew(s.write(ctx).Table(approvalsTable), rows)
	return err
}
