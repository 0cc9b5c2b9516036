package importuaa

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/oauth"
	"github.com/postern-auth/postern/server/internal/bootstrap"
	"github.com/postern-auth/postern/server/internal/providers"
	"github.com/postern-auth/postern/server/internal/zones"
)

// Zones are recorded under the default one, so that the record outlives them.
// Their uaa provider holds settings that belong to the zone here.
const zonesQuery = `
SELECT 'uaa', z.id::text, lower(z.subdomain), z.name, z.description, z.active, z.config, COALESCE(p.active, true), p.config,
	z.version, z.created::timestamptz, z.lastmodified::timestamptz
FROM identity_zone z LEFT JOIN identity_provider p ON p.identity_zone_id = z.id AND p.origin_key = 'uaa' AND p.type = 'uaa'
ORDER BY z.created, z.id`

type zoneRow struct {
	inZone
	ID, Subdomain     string
	Name, Description text
	Active            bool
	Config            text
	LocalActive       bool
	LocalConfig       text
	bookkeeping
}

func (r zoneRow) key() string   { return r.ID }
func (r zoneRow) label() string { return r.ID }

type plannedZone struct {
	identity.Zone
	keys []oauth.Key
}

type zonePlanner struct {
	*importer
	// These are taken, in lower case.
	ids, subdomains, issuers set
}

// importZones returns the IDs of UAA's zones that are here.
func (im *importer) importZones(ctx context.Context) ([]string, error) {
	if err := im.ensureDefaultZone(ctx); err != nil {
		return nil, err
	}
	existing, err := im.Store.Zones(ctx)
	if err != nil {
		return nil, err
	}
	planner, ids := zonePlanner{importer: im, ids: set{identity.DefaultZoneID: true}, subdomains: set{}, issuers: set{}}, set{}
	for _, zone := range existing {
		planner.claim(zone)
		ids[zone.ID] = true
	}
	here, err := job[zoneRow, plannedZone]{
		kind: zoneKind, rows: im.source.zones[identity.DefaultZoneID], plan: planner.plan, write: oneByOne(im.writeZone), exists: ids.has,
	}.run(ctx, im)
	return slices.Sorted(maps.Keys(here)), err
}

// ensureDefaultZone makes room for an import before the server's first start.
func (im *importer) ensureDefaultZone(ctx context.Context) error {
	if _, err := im.Store.Zone(ctx, identity.DefaultZoneID); im.DryRun && errors.Is(err, identity.ErrNotFound) {
		return nil
	} else if !errors.Is(err, identity.ErrNotFound) {
		return err
	}
	return im.Store.CreateZone(ctx, bootstrap.NewDefaultZone(im.Config))
}

func (p zonePlanner) claim(zone identity.Zone) {
	p.ids[strings.ToLower(zone.ID)], p.subdomains[zone.Subdomain], p.issuers[strings.ToLower(zone.Settings.Issuer)] = true, true, true
}

func (p zonePlanner) plan(ctx context.Context, row zoneRow) (decision[plannedZone], error) {
	switch {
	case row.ID == identity.DefaultZoneID:
		return p.planDefault(ctx, row)
	case p.ids[strings.ToLower(row.ID)] || p.subdomains[row.Subdomain]:
		return leave[plannedZone]("another zone here has its id or its subdomain")
	}
	if err := cmp.Or(zones.CheckNames(row.ID, row.Subdomain), p.CheckAddress(identity.Zone{ID: row.ID, Subdomain: row.Subdomain})); err != nil {
		return leave[plannedZone]("its %v", err)
	}
	// A zone whose settings cannot be read is left behind, since the defaults may allow more.
	parsed, err := zones.ParseConfig([]byte(row.Config), p.Config.ZoneDefaults)
	if err != nil {
		return decision[plannedZone]{}, err
	}
	zone := plannedZone{Zone: identity.Zone{
		ID: row.ID, Subdomain: row.Subdomain, Name: row.Name.line(), Description: string(row.Description), Active: row.Active, Meta: row.meta(),
	}}
	if zone.Settings, err = providers.ApplyLocal(parsed.Settings, p.Config.ZoneDefaults, row.LocalActive, []byte(row.LocalConfig)); err != nil {
		return decision[plannedZone]{}, err
	}
	decided := decision[plannedZone]{value: &zone}
	if zone.keys, err = parsed.SigningKeys(nil); err != nil {
		decided.note("its signing keys are left behind, and it signs with the default zone's: %v", err)
	}
	if issuer := zone.Settings.Issuer; issuer != "" && (len(zone.keys) == 0 || p.issuers[strings.ToLower(issuer)] || p.CheckAddress(zone.Zone) != nil) {
		decided.note("its issuer %q is left behind, since an issuer must be unique and needs the zone's own signing key", issuer)
		zone.Settings.Issuer = ""
	}
	p.claim(zone.Zone)
	return decided, nil
}

// planDefault takes only signing keys, and only if there are none yet.
func (p zonePlanner) planDefault(ctx context.Context, row zoneRow) (decision[plannedZone], error) {
	decided := decision[plannedZone]{matched: true}
	decided.note("the default zone's settings come from the configuration file, not from UAA's database")
	stored, err := p.Store.SigningKeys(ctx)
	if err != nil {
		return decided, err
	}
	var keys []oauth.Key
	parsed, fault := zones.ParseConfig([]byte(row.Config), p.Config.Zone)
	if fault == nil {
		keys, fault = parsed.SigningKeys(nil)
	}
	inFile := p.Config.Signing.Keys
	switch {
	case fault != nil:
		decided.note("its signing keys are left behind: %v", fault)
	case len(inFile) == 0 && len(stored) == 0:
		decided.value = &plannedZone{Zone: identity.Zone{ID: row.ID}, keys: keys}
	default:
		for _, key := range keys {
			if !slices.ContainsFunc(inFile, func(own config.SigningKey) bool { return own.ID == key.ID }) {
				decided.note("its signing key %q is left behind, since it has keys here; to use it, list it under jwt.token.policy.keys", key.ID)
			}
		}
	}
	return decided, nil
}

func (im *importer) writeZone(ctx context.Context, zone plannedZone) error {
	if zone.ID != identity.DefaultZoneID {
		if err := im.Store.CreateZone(ctx, &zone.Zone); err != nil {
			return err
		}
	}
	return oneByOne(im.Store.CreateSigningKey)(identity.WithZone(ctx, zone.Zone), zone.keys)
}
