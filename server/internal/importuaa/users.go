package importuaa

import (
	"cmp"
	"context"
	"encoding/json"
	"time"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/postern-auth/postern/identity"
)

// The cast to text drops the padding of char(36). Where two users cannot both
// have a name or an email, this order decides: the one who is likelier in use wins.
const usersQuery = `
SELECT identity_zone_id::text, id::text, origin, username, password, email, givenname, familyname, phonenumber, external_id,
	COALESCE(active, false), COALESCE(verified, false), legacy_verification_behavior, passwd_change_required,
	passwd_lastmodified::timestamptz, last_logon_success_time, previous_logon_success_time, info, ` + bookkeepingColumns + `
FROM users LEFT JOIN user_info ON user_id = id::text
ORDER BY active IS TRUE DESC, verified IS TRUE DESC, last_logon_success_time DESC NULLS LAST, created, id`

type userRow struct {
	inZone
	ID, Origin                                      string
	Name, Hash                                      text
	Email, GivenName, FamilyName, Phone, ExternalID text
	Active, Verified, Legacy, MustChangePassword    bool
	PasswordChanged                                 moment      `json:"-"`
	LastLogin, PreviousLogin                        pgtype.Int8 `json:"-"`
	Info                                            text        `json:"-"`
	bookkeeping
}

func (r userRow) key() string   { return r.ID }
func (r userRow) label() string { return r.Origin + "/" + string(r.Name) }

type plannedUser struct {
	identity.User
	// supplants is the same person under the ID that they were given here.
	supplants *identity.User
}

func (z *zoneImport) importUsers(ctx context.Context) error {
	names, err := z.newUserNames(ctx)
	if err != nil {
		return err
	}
	clientIDs := z.clientIDs()
	plan := func(ctx context.Context, row userRow) (decision[plannedUser], error) {
		if !row.Name.isName() {
			return leave[plannedUser]("the name is blank or has a control character")
		}
		if clientIDs[row.ID] && !names.ids[row.ID] {
			return leave[plannedUser]("the id is that of a client here, %s", sameSubject)
		}
		decided := z.convertUser(row)
		return decided, names.admit(ctx, &decided)
	}
	z.users, err = job[userRow, plannedUser]{
		kind: userKind, rows: z.source.users[z.id], plan: plan, write: z.writeUsers, exists: names.ids.has,
	}.run(ctx, z.importer)
	return err
}

func (z *zoneImport) convertUser(row userRow) decision[plannedUser] {
	user := &plannedUser{User: identity.User{
		ID: row.ID, Origin: row.Origin, Name: string(row.Name), Email: row.Email.line(),
		GivenName: row.GivenName.line(), FamilyName: row.FamilyName.line(), Phone: row.Phone.line(), ExternalID: row.ExternalID.line(),
		Active: row.Active, Verified: row.Verified, LastLogin: fromMillis(row.LastLogin), PreviousLogin: fromMillis(row.PreviousLogin),
		PasswordChanged: time.Time(cmp.Or(row.PasswordChanged, row.Created)), Meta: row.meta(),
	}}
	user.EndTokens()
	decided := decision[plannedUser]{value: user}
	// For everyone else, UAA keeps a hash of the empty string.
	if user.IsLocal() {
		user.MaySkipVerification, user.PasswordChangeRequired = row.Legacy && z.Config.Login.AllowUnverifiedUsers, row.MustChangePassword
		if bcryptForm.MatchString(string(row.Hash)) {
			user.PasswordHash = string(row.Hash)
		} else {
			decided.note("the password is left behind, since it is not a bcrypt hash; the user needs a new one")
		}
	}
	var info struct {
		Roles      []string            `json:"roles"`
		Attributes identity.Attributes `json:"user_attributes"`
	}
	if row.Info != "" && json.Unmarshal([]byte(row.Info), &info) != nil {
		decided.note("the roles and attributes in user_info are left behind, since they cannot be read")
	} else {
		user.Roles, user.Attributes = info.Roles, info.Attributes
	}
	return decided
}

// writeUsers supplants first, since that can free an email that a new user takes.
func (z *zoneImport) writeUsers(ctx context.Context, planned []plannedUser) error {
	var users []identity.User
	for _, user := range planned {
		if user.supplants == nil {
			users = append(users, user.User)
			continue
		}
		if err := z.Store.SupplantUser(ctx, *user.supplants, user.User); err != nil {
			return err
		}
		target := identity.Target{Type: "user", ID: user.ID, Name: user.Name}
		if err := (identity.Change[identity.User]{Target: target, Verb: "updated", Before: user.supplants, After: &user.User}).Record(ctx, z.Store); err != nil {
			return err
		}
	}
	return z.Store.ImportUsers(ctx, users)
}
