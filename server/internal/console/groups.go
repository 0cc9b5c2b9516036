package console

import (
	"context"
	"errors"
	"net/http"
	"slices"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/scimaccess"
)

func (c *Console) groupRoutes() []route {
	return slices.Concat(
		[]route{
			get("/groups", c.listGroups, scimaccess.Read),
			get("/groups/{id}", c.showGroup, scimaccess.Read),
			get("/new-group", c.newGroup, scimaccess.EditGroups),
			post("/new-group", c.newGroup, scimaccess.EditGroups),
		},
		asking("groups", "/{id}/delete", c.groupDeletion, scimaccess.Write),
		asking("groups", "/{id}/members/{member}/remove", c.memberRemoval, scimaccess.Write),
	)
}

var groupsPage = newPage[listing[identity.Group]]("groups", "groups")

func (c *Console) listGroups(w http.ResponseWriter, r *http.Request) error {
	groups, err := c.Groups.List(r.Context(), identity.Query{Filter: containing(r, "displayName"), SortBy: "displayName", Offset: offsetOf(r), Limit: pageSize})
	if err != nil {
		return err
	}
	return groupsPage.show(w, r, http.StatusOK, newListing(r, groups.Items, groups.Total))
}

type groupDetails struct {
	identity.Group
	IsDefault      bool
	Inside, Around []identity.Group
	// Mappings are the first of MappingCount.
	Mappings     []identity.Mapping
	MappingCount int
	Members      listing[identity.User]
	// Origins are those of each member's memberships, by the member's ID.
	Origins map[string][]string
}

var groupPage = newPage[groupDetails]("groups", "group")

func (c *Console) showGroup(w http.ResponseWriter, r *http.Request) error {
	ctx := r.Context()
	group, err := c.Groups.Get(ctx, r.PathValue("id"))
	if err != nil {
		return err
	}
	data := groupDetails{Group: group, IsDefault: slices.Contains(identity.ZoneOf(ctx).Settings.DefaultGroups, group.Name)}
	if data.Inside, err = c.Store.GroupsInside(ctx, group.ID); err != nil {
		return err
	}
	if data.Around, err = c.Store.GroupsAround(ctx, group.ID); err != nil {
		return err
	}
	if data.Mappings, data.MappingCount, err = c.Mappings.List(ctx, identity.MappingQuery{GroupID: group.ID, Limit: maxOtherGroups}); err != nil {
		return err
	}
	if err := c.readMembers(r, &data); err != nil {
		return err
	}
	return groupPage.show(w, r, http.StatusOK, data)
}

func (c *Console) readMembers(r *http.Request, data *groupDetails) error {
	users, err := c.Store.UsersInGroup(r.Context(), data.ID, containing(r, "userName", "email"), offsetOf(r), pageSize)
	if err != nil {
		return err
	}
	data.Members, data.Origins = newListing(r, users.Items, users.Total), map[string][]string{}
	memberships, err := c.Store.Members(r.Context(), []string{data.ID}, idsOf(users.Items))
	for _, membership := range memberships {
		data.Origins[membership.MemberID] = append(data.Origins[membership.MemberID], membership.Origin)
	}
	return err
}

var newGroupPage = newPage[*form]("groups", "group_new")

func (c *Console) newGroup(w http.ResponseWriter, r *http.Request) error {
	f := newForm(r.Form)
	if r.Method == http.MethodPost {
		group, err := c.Groups.Create(r.Context(), identity.Group{Name: f.Get("displayName"), Description: f.Get("description")}, nil)
		if err == nil {
			return done(w, r, linksOf(r.Context()).To("groups", group.ID), "The group "+group.Name+" is created.")
		}
		if errors.Is(err, identity.ErrExists) {
			f.flag("displayName", "A group has this name already.")
		} else if err := f.reject(err, "displayName", "description"); err != nil {
			return err
		}
	}
	return newGroupPage.show(w, r, f.status, f)
}

func (c *Console) groupDeletion(r *http.Request) (deed, error) {
	group, err := c.Groups.Get(r.Context(), r.PathValue("id"))
	to := linksOf(r.Context())
	deletion := deed{
		Question: "Delete the group " + group.Name + "?", Button: "Delete group", Cancel: to.To("groups", group.ID),
		Consequence: "Its memberships and mappings go with it, and cannot be brought back. The users stay.",
		do: func(ctx context.Context) error {
			_, err := c.Groups.Delete(ctx, group.ID, func(identity.Meta) error { return nil })
			return err
		},
		finish: leadingTo(to.To("groups"), "The group "+group.Name+" is deleted."),
	}
	if identity.IsAdminScope(group.Name) {
		deletion.Warning = "This is an admin scope. Whoever depends on it, perhaps you, will be shut out."
	}
	return deletion, err
}
