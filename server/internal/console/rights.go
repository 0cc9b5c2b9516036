package console

import (
	"context"
	"slices"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/scimaccess"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/server/internal/auditapi"
	"github.com/postern-auth/postern/server/internal/clientapi"
	"github.com/postern-auth/postern/server/internal/explain"
	"github.com/postern-auth/postern/server/internal/providers"
	"github.com/postern-auth/postern/server/internal/zones"
)

// section is an entry of the menu. Its name is its path.
type section struct {
	Name, Title string
	access      *web.Access
}

var sections = []section{
	{"mappings", "Mappings", scimaccess.Read},
	{"explain", "Explain", explain.Access},
	{"users", "Users", scimaccess.Read},
	{"groups", "Groups", scimaccess.Read},
	{"clients", "Clients", clientapi.Read},
	{"directories", "Directories", providers.ReadAccess},
	{"zones", "Zones", zones.ReadAccess},
	{"audit", "Audit trail", auditapi.Read},
}

// Scopes each open the section.
func (s section) Scopes() []string { return s.access.Scopes }

func scopesOf(access *web.Access) []string {
	return append(slices.Clone(access.Scopes), web.AdminScope)
}

func openSections(ctx context.Context) []section {
	return slices.DeleteFunc(slices.Clone(sections), func(s section) bool { return !s.access.Grants(identity.ActorOf(ctx)) })
}

// Opens reports whether the context's actor may use any part of the console.
func (c *Console) Opens(ctx context.Context) (bool, error) {
	ctx, err := c.withoutDefaultGroups(ctx)
	return err == nil && len(openSections(ctx)) > 0, err
}

// withoutDefaultGroups takes from the actor the admin scopes that they have only
// because everyone does. In the API a client's scope list holds those back;
// here no client stands in between.
func (c *Console) withoutDefaultGroups(ctx context.Context) (context.Context, error) {
	actor, defaults := identity.ActorOf(ctx), identity.ZoneOf(ctx).Settings.DefaultGroups
	held, err := c.Groups.Held(ctx, actor.UserID)
	actor.Scopes = slices.DeleteFunc(slices.Clone(actor.Scopes), func(scope string) bool {
		return identity.IsAdminScope(scope) && slices.Contains(defaults, scope) &&
			!slices.ContainsFunc(held, func(group identity.HeldGroup) bool { return group.Name == scope })
	})
	return identity.WithActor(ctx, actor), err
}

// rights decide which parts of a page are shown. Each route checks for itself.
type rights struct {
	ReadPeople, ChangePeople, EditGroups, Unlock            bool
	ReadClients, ChangeClients, ChangeSecrets, RevokeTokens bool
	ReadDirectories, ChangeDirectories, Explain             bool
	ChangeZones, ReadAudit                                  bool
}

func rightsOf(ctx context.Context) rights {
	actor := identity.ActorOf(ctx)
	return rights{
		ReadPeople:        scimaccess.Read.Grants(actor),
		ChangePeople:      scimaccess.Write.Grants(actor),
		EditGroups:        scimaccess.EditGroups.Grants(actor),
		Unlock:            scimaccess.SetStatus.Grants(actor),
		ReadClients:       clientapi.Read.Grants(actor),
		ChangeClients:     clientapi.Write.Grants(actor),
		ChangeSecrets:     clientapi.Administer.Grants(actor),
		RevokeTokens:      clientapi.RevokeTokens.Grants(actor),
		ReadDirectories:   providers.ReadAccess.Grants(actor),
		ChangeDirectories: providers.WriteAccess.Grants(actor),
		Explain:           explain.Access.Grants(actor),
		ChangeZones:       zones.WriteAccess.Grants(actor),
		ReadAudit:         auditapi.Read.Grants(actor),
	}
}

// inFileZone reports whether the configuration file describes the context's zone.
func inFileZone(ctx context.Context) bool { return identity.ZoneOf(ctx).ID == identity.DefaultZoneID }
