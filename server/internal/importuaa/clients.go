package importuaa

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/oauth"
)

// client_jwt_config is read through JSON because older versions lack the column.
const clientsQuery = `
SELECT identity_zone_id::text, client_id, client_secret, scope, authorities, authorized_grant_types, web_server_redirect_uri,
	required_user_groups, autoapprove, additional_information, to_jsonb(c) ->> 'client_jwt_config',
	access_token_validity, refresh_token_validity, COALESCE(app_launch_url, '') <> '' OR app_icon IS NOT NULL, lastmodified::timestamptz
FROM oauth_client_details c ORDER BY client_id`

type clientRow struct {
	inZone
	ID                                                     string
	Secrets, Scopes, Authorities, GrantTypes, RedirectURIs text
	RequiredGroups, AutoApprove, Additional, JWTConfig     text
	AccessSeconds, RefreshSeconds                          pgtype.Int8
	HasTile                                                bool
	Modified                                               moment `json:"-"`
}

func (r clientRow) key() string   { return r.ID }
func (r clientRow) label() string { return r.ID }

type plannedClient struct {
	oauth.Client
	replaces bool
}

// sameSubject is why a client and a user cannot share an ID (RFC 9700 §4.15).
const sameSubject = "so the tokens of both would have the same sub"

// clientIDs are of the clients that were here before this run.
func (z *zoneImport) clientIDs() set {
	ids := set{}
	for _, id := range z.inventory.ClientIDs {
		ids[id] = true
	}
	return ids
}

func (z *zoneImport) importClients(ctx context.Context) (err error) {
	ids, userIDs := z.clientIDs(), set{}
	for _, user := range z.inventory.Users {
		userIDs[user.ID] = true
	}
	for _, id := range z.users {
		userIDs[id] = true
	}
	plan := func(ctx context.Context, row clientRow) (decision[plannedClient], error) {
		if ids[row.ID] {
			return z.mergeClient(ctx, row)
		}
		if userIDs[row.ID] {
			return leave[plannedClient]("its id is that of a user, %s", sameSubject)
		}
		return convertClient(row)
	}
	z.clients, err = job[clientRow, plannedClient]{
		kind: clientKind, rows: z.source.clients[z.id], plan: plan, write: oneByOne(z.writeClient), exists: ids.has,
	}.run(ctx, z.importer)
	return err
}

// mergeClient decides about a client whose ID is taken. UAA's wins where the
// configuration file gave both their first state, and only UAA's has moved on.
func (z *zoneImport) mergeClient(ctx context.Context, row clientRow) (decision[plannedClient], error) {
	entry := slices.IndexFunc(z.Config.Clients, func(entry config.Client) bool { return entry.ID == row.ID })
	if z.id != identity.DefaultZoneID || entry < 0 {
		return leave[plannedClient]("a client with this id was created here; delete that one to import UAA's")
	}
	here, err := z.Store.Client(ctx, row.ID)
	kept := decision[plannedClient]{matched: true}
	if err != nil || z.Config.Clients[entry].Override {
		return kept, err
	}
	if here.Version > 0 {
		kept.note("UAA's settings and secret are left behind, since the client has been changed here")
		return kept, nil
	}
	decided, err := convertClient(row)
	if err == nil {
		decided.matched, decided.value.replaces = true, true
		decided.value.Meta, decided.value.TokenSalt = here.Meta, here.TokenSalt
	}
	return decided, err
}

func (z *zoneImport) writeClient(ctx context.Context, client plannedClient) error {
	if client.replaces {
		return z.Store.UpdateClient(ctx, &client.Client)
	}
	return z.Store.CreateClient(ctx, &client.Client)
}
