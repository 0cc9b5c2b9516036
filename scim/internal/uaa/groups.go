package uaa

import (
	"context"
	"net/http"
	"strings"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/listing"
	"github.com/postern-auth/postern/internal/web"
)

type groupBody struct {
	ID          string       `json:"id"`
	Meta        metaBody     `json:"meta"`
	DisplayName string       `json:"displayName"`
	Description string       `json:"description,omitempty"`
	ZoneID      string       `json:"zoneId"`
	Members     []memberBody `json:"members,omitzero"`
	Schemas     []string     `json:"schemas"`
}

func newGroupBody(ctx context.Context, group identity.Group) groupBody {
	return groupBody{
		ID: group.ID, Meta: newMetaBody(group.Meta), DisplayName: group.Name, Description: group.Description,
		ZoneID: identity.ZoneOf(ctx).ID, Schemas: schemas,
	}
}

func (a api) groupBodies(ctx context.Context, groups []identity.Group, withMembers bool) (bodies []groupBody, err error) {
	var members map[string][]identity.Member
	if withMembers {
		members, err = a.groups.MembersOf(ctx, groups)
	}
	bodies = make([]groupBody, len(groups))
	for i, group := range groups {
		bodies[i] = newGroupBody(ctx, group)
		bodies[i].Members = make([]memberBody, len(members[group.ID]))
		for j, member := range members[group.ID] {
			bodies[i].Members[j] = newMemberBody(member.Membership)
		}
	}
	return bodies, err
}

// namedGroup returns the group in the path, with its members.
func (a api) namedGroup(r *http.Request) (groupBody, error) {
	group, err := a.groups.Get(r.Context(), r.PathValue("id"))
	if err != nil {
		return groupBody{}, err
	}
	bodies, err := a.groupBodies(r.Context(), []identity.Group{group}, true)
	return bodies[0], err
}

func (a api) writeGroup(w http.ResponseWriter, r *http.Request, status int, group identity.Group) error {
	bodies, err := a.groupBodies(r.Context(), []identity.Group{group}, true)
	if err != nil {
		return err
	}
	return writeVersioned(w, status, group.Version, bodies[0])
}

type groupInput struct {
	DisplayName *string       `json:"displayName"`
	Description *string       `json:"description"`
	Members     []memberInput `json:"members"`
	Meta        metaInput     `json:"meta"`
}

// groupFields are those of groupInput, and those that a client sends back as it read them.
var groupFields = strings.Fields("displayname description members meta id schemas zoneid externalid")

// readGroup is strict only with a PATCH, which would otherwise succeed without its effect.
func readGroup(r *http.Request) (input groupInput, err error) {
	if r.Method == http.MethodPatch {
		err = readKnown(r, &input, "group", groupFields)
	} else {
		err = web.ReadJSON(r, &input)
	}
	return input, err
}

func (in groupInput) describe(group *identity.Group) {
	assign(&group.Name, in.DisplayName)
	assign(&group.Description, in.Description)
}

func (in groupInput) memberships() []identity.Membership {
	memberships := make([]identity.Membership, len(in.Members))
	for i, member := range in.Members {
		memberships[i] = member.membership()
	}
	return memberships
}

func (in groupInput) replace(ctx context.Context, edit *identity.GroupEdit) error {
	edit.Group.Name, edit.Group.Description = "", ""
	in.describe(&edit.Group)
	return edit.Replace(ctx, in.memberships())
}

func (in groupInput) patch(ctx context.Context, edit *identity.GroupEdit) error {
	clearMembers := false
	for _, name := range in.Meta.Attributes {
		switch strings.ToLower(name) {
		case "members":
			clearMembers = true
		case "description":
			edit.Group.Description = ""
		default:
			return web.BadRequest("The attribute %.100q cannot be removed", name)
		}
	}
	in.describe(&edit.Group)
	var joining []identity.Membership
	var leaving []string
	for _, member := range in.Members {
		switch strings.ToLower(member.Operation) {
		case "", "add":
			joining = append(joining, member.membership())
		case "delete":
			if member.Value == "" {
				return web.BadRequest("Each member to delete needs a value")
			}
			leaving = append(leaving, member.Value)
		default:
			return web.BadRequest(`A member's operation is "delete" or nothing, not %.100q`, member.Operation)
		}
	}
	if clearMembers {
		return edit.Replace(ctx, joining)
	}
	if _, err := edit.Remove(ctx, leaving); err != nil {
		return err
	}
	_, err := edit.Add(ctx, joining)
	return err
}

func (a api) listGroups(w http.ResponseWriter, r *http.Request) error {
	request, err := listing.Parse(r)
	if err != nil {
		return err
	}
	page, err := a.groups.List(r.Context(), request.Query)
	if err != nil {
		return err
	}
	bodies, err := a.groupBodies(r.Context(), page.Items, wants(request, "members"))
	if err != nil {
		return err
	}
	return listing.Write(w, request, listing.Reply[groupBody]{Resources: bodies, Total: page.Total})
}

func (a api) getGroup(w http.ResponseWriter, r *http.Request) error {
	body, err := a.namedGroup(r)
	if err != nil {
		return err
	}
	return writeVersioned(w, http.StatusOK, body.Meta.Version, body)
}

func (a api) createGroup(w http.ResponseWriter, r *http.Request) error {
	input, err := readGroup(r)
	if err != nil {
		return err
	}
	var group identity.Group
	input.describe(&group)
	group, err = a.groups.Create(r.Context(), group, input.memberships())
	if err != nil {
		return err
	}
	w.Header().Set("Location", web.SiteOf(r.Context()).Link("/Groups/"+group.ID))
	return a.writeGroup(w, r, http.StatusCreated, group)
}

func (a api) updateGroup(apply func(groupInput, context.Context, *identity.GroupEdit) error) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		check, err := versionCheck(r)
		if err != nil {
			return err
		}
		input, err := readGroup(r)
		if err != nil {
			return err
		}
		group, err := a.groups.Update(r.Context(), r.PathValue("id"), func(ctx context.Context, edit *identity.GroupEdit) error {
			if err := check(edit.Group.Meta); err != nil {
				return err
			}
			return apply(input, ctx, edit)
		})
		if err != nil {
			return err
		}
		return a.writeGroup(w, r, http.StatusOK, group)
	}
}

func (a api) deleteGroup(w http.ResponseWriter, r *http.Request) error {
	check, err := versionCheck(r)
	if err != nil {
		return err
	}
	body, err := a.namedGroup(r)
	if err != nil {
		return err
	}
	if _, err := a.groups.Delete(r.Context(), body.ID, check); err != nil {
		return err
	}
	return web.WriteJSON(w, http.StatusOK, body)
}
