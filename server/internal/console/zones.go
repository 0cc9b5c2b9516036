package console

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"strconv"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/server/internal/zones"
)

func (c *Console) zoneRoutes() []route {
	return append(asking("zones", "/{id}/delete", c.zoneDeletion, zones.WriteAccess),
		get("/zones", c.listZones, zones.ReadAccess),
		get("/new-zone", c.newZone, zones.WriteAccess),
		post("/new-zone", c.newZone, zones.WriteAccess),
		get("/zones/{id}/edit", c.editZone, zones.WriteAccess),
		post("/zones/{id}/edit", c.editZone, zones.WriteAccess),
	)
}

type zoneList struct {
	listing[zoneRow]
	// InDefault says that the console is the default zone's, which reaches all others.
	InDefault bool
}

type zoneRow struct {
	identity.Zone
	URL       string
	IsCurrent bool
}

var zonesPage = newPage[zoneList]("zones", "zones")

func (c *Console) listZones(w http.ResponseWriter, r *http.Request) error {
	ctx := r.Context()
	all, err := c.Zones.List(ctx)
	if err != nil {
		return err
	}
	var rows []zoneRow
	for _, zone := range all[min(offsetOf(r), len(all)):min(offsetOf(r)+pageSize, len(all))] {
		inZone, err := c.Zones.Tenancy.EnterZone(ctx, zone.ID)
		if err != nil {
			return err
		}
		rows = append(rows, zoneRow{Zone: zone.Zone, URL: web.SiteOf(inZone).URL, IsCurrent: zone.ID == identity.ZoneOf(ctx).ID})
	}
	return zonesPage.show(w, r, http.StatusOK, zoneList{newListing(r, rows, len(all)), inFileZone(ctx)})
}

type zoneDraft struct {
	Form *form
	// ID is empty for a new zone.
	ID string
	// Movable says that the zone's address may be changed, and the zone deleted, from here.
	Movable bool
}

var zoneFormPage = newPage[zoneDraft]("zones", "zone_form")

func (d zoneDraft) draft() zones.Draft {
	draft := zones.Draft{Name: d.Form.Get("name"), Description: d.Form.Get("description")}
	if d.Movable {
		draft.Subdomain, draft.Active = d.Form.Get("subdomain"), new(d.Form.Get("active") != "")
	}
	return draft
}

func (c *Console) newZone(w http.ResponseWriter, r *http.Request) error {
	data := zoneDraft{Form: newForm(url.Values{"active": {"true"}}), Movable: true}
	return zoneForm(w, r, data, func(ctx context.Context, draft zones.Draft) (zones.Zone, error) {
		draft.ID = newForm(r.PostForm).Get("id")
		return c.Zones.Create(ctx, draft)
	})
}

func (c *Console) editZone(w http.ResponseWriter, r *http.Request) error {
	zone, err := c.Zones.Get(r.Context(), r.PathValue("id"))
	if err != nil {
		return err
	}
	values := url.Values{"name": {zone.Name}, "description": {zone.Description}, "subdomain": {zone.Subdomain}, "version": {strconv.Itoa(zone.Version)}}
	if zone.Active {
		values.Set("active", "true")
	}
	data := zoneDraft{Form: newForm(values), ID: zone.ID, Movable: inFileZone(r.Context()) && zone.ID != identity.DefaultZoneID}
	return zoneForm(w, r, data, func(ctx context.Context, draft zones.Draft) (saved zones.Zone, err error) {
		err = c.Zones.Locked(ctx, zone.ID, func(ctx context.Context, current zones.Zone) error {
			if r.PostForm.Get("version") != strconv.Itoa(current.Version) {
				return errEdited
			}
			saved, err = c.Zones.Update(ctx, zone.ID, draft)
			return err
		})
		return saved, err
	})
}

func zoneForm(w http.ResponseWriter, r *http.Request, data zoneDraft, save func(context.Context, zones.Draft) (zones.Zone, error)) error {
	if r.Method == http.MethodPost {
		data.Form = newForm(r.PostForm)
		zone, err := save(r.Context(), data.draft())
		if err == nil {
			return done(w, r, linksOf(r.Context()).To("zones"), "The zone "+zone.Name+" is saved.")
		}
		if errors.Is(err, identity.ErrExists) {
			data.Form.flag("subdomain", err.Error())
		} else if err := data.Form.reject(err, "id", "name", "subdomain", "description"); err != nil {
			return err
		}
	}
	return zoneFormPage.show(w, r, data.Form.status, data)
}

func (c *Console) zoneDeletion(r *http.Request) (deed, error) {
	zone, err := c.Zones.Get(r.Context(), r.PathValue("id"))
	page := linksOf(r.Context()).To("zones")
	return deed{
		Question: "Delete the zone " + zone.Name + "?", Button: "Delete zone", Name: zone.Subdomain, Cancel: page,
		Consequence: "Its users, groups, clients, directories and keys go with it, and cannot be brought back. To close it and keep those, make it inactive instead.",
		do: func(ctx context.Context) error {
			_, err := c.Zones.Delete(ctx, zone.ID)
			return err
		},
		finish: leadingTo(page, "The zone "+zone.Name+" is deleted."),
	}, err
}
