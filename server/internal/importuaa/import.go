// Package importuaa copies a UAA database into the store.
//
// It writes in short transactions, each with a record of the rows that it dealt
// with. So a server can run meanwhile, an interrupted import can be resumed,
// and a later one leaves alone whatever has happened here since.
package importuaa

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/maintenance"
	"github.com/postern-auth/postern/store"
)

// kind names a sort of row in the report and in the store's records, so it cannot change.
type kind string

const (
	zoneKind       kind = "zone"
	userKind       kind = "user"
	groupKind      kind = "group"
	membershipKind kind = "membership"
	mappingKind    kind = "mapping"
	clientKind     kind = "client"
	approvalKind   kind = "approval"
	providerKind   kind = "provider"
)

var kinds = []kind{zoneKind, userKind, groupKind, membershipKind, mappingKind, clientKind, approvalKind, providerKind}

// Options say where to import to.
type Options struct {
	maintenance.Import
	Store  *store.Store
	Config *config.Config
	// CheckAddress refuses a subdomain or an issuer that the server keeps for another zone.
	CheckAddress func(zone identity.Zone) error
}

type importer struct {
	Options
	source      *Snapshot
	report      maintenance.ImportReport
	done, total int
}

// Run imports what no earlier run has. After an error, the report covers what was done.
func Run(ctx context.Context, source *Snapshot, options Options) (maintenance.ImportReport, error) {
	im := &importer{Options: options, source: source}
	im.report.Remarks = []maintenance.Remark{}
	for _, kind := range kinds {
		im.report.Tallies = append(im.report.Tallies, maintenance.Tally{Kind: string(kind)})
		for _, size := range source.sizes(kind) {
			im.total += size
		}
	}
	err := im.run(identity.WithZone(ctx, identity.Zone{ID: identity.DefaultZoneID}))
	if err != nil {
		err = fmt.Errorf("the import stopped, and running it again carries on from there: %w", err)
	}
	return im.report, err
}

func (im *importer) run(ctx context.Context) error {
	if err := im.Store.ExpectBulkWrites(ctx); err != nil {
		return err
	}
	zones, err := im.importZones(ctx)
	if err != nil {
		return err
	}
	for _, id := range zones {
		if err := im.importContent(identity.WithZone(ctx, identity.Zone{ID: id})); err != nil {
			return fmt.Errorf("zone %q: %w", id, err)
		}
	}
	for _, kind := range kinds {
		sizes := im.source.sizes(kind)
		for _, id := range slices.Sorted(maps.Keys(sizes)) {
			if !slices.Contains(zones, id) {
				im.leaveMany(id, kind, sizes[id], "the zone is not here")
			}
		}
	}
	for i, unread := range unreadTables {
		if count := im.source.unread[i]; count > 0 {
			im.remark(maintenance.Remark{Kind: unread.kind, Reason: fmt.Sprintf("%d in all; %s", count, unread.reason), LeftBehind: true})
		}
	}
	return nil
}

// zoneImport knows what a zone holds, and what it will hold once the planned rows are written.
type zoneImport struct {
	*importer
	id        string
	inventory store.Inventory
	// users, groups and clients give, by UAA's ID, the ID of those that are here.
	users, groups, clients map[string]string
}

// importContent takes providers last: a directory's user who logged in earlier would get a new ID.
func (im *importer) importContent(ctx context.Context) (err error) {
	z := &zoneImport{importer: im, id: identity.ZoneOf(ctx).ID}
	if z.inventory, err = im.Store.Inventory(ctx); err != nil {
		return err
	}
	steps := []func(context.Context) error{
		z.importUsers, z.importGroups, z.importMemberships, z.importMappings, z.importClients, z.importApprovals, z.importProviders,
	}
	for _, step := range steps {
		if err := step(ctx); errors.Is(err, identity.ErrExists) || errors.Is(err, identity.ErrNotFound) || errors.Is(err, identity.ErrStale) {
			return fmt.Errorf("something was changed here at the same time (%w)", err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (s *Snapshot) sizes(of kind) map[string]int {
	return map[kind]func() map[string]int{
		zoneKind: s.zones.sizes, userKind: s.users.sizes, groupKind: s.groups.sizes, membershipKind: s.memberships.sizes,
		mappingKind: s.mappings.sizes, clientKind: s.clients.sizes, approvalKind: s.approvals.sizes, providerKind: s.providers.sizes,
	}[of]()
}

func (im *importer) tally(of kind) *maintenance.Tally {
	return &im.report.Tallies[slices.Index(kinds, of)]
}

func (im *importer) remark(remark maintenance.Remark) {
	im.report.Remarks = append(im.report.Remarks, remark)
}

// leaveMany gives one remark to rows that are left behind for the same reason.
func (im *importer) leaveMany(zoneID string, of kind, count int, reason string) {
	if count > 0 {
		im.tally(of).LeftBehind += count
		im.remark(maintenance.Remark{Zone: zoneID, Kind: string(of), Reason: fmt.Sprintf("%d in all; %s", count, reason), LeftBehind: true})
		im.advance(count)
	}
}

func (im *importer) advance(rows int) {
	if im.done += rows; im.Progress != nil {
		im.Progress(im.done, im.total)
	}
}
