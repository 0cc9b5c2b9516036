package console

import (
	"cmp"
	"context"
	"net/http"
	"slices"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/scimaccess"
	"github.com/postern-auth/postern/server/internal/clientapi"
)

func (c *Console) userRoutes() []route {
	return slices.Concat(
		[]route{
			get("/users", c.listUsers, scimaccess.Read),
			get("/users/{id}", c.showUser, scimaccess.Read),
			post("/users/{id}/unlock", c.unlock, scimaccess.SetStatus),
			post("/users/{id}/reactivate", c.reactivate, scimaccess.Write),
			get("/users/{id}/join", c.join, scimaccess.Read, scimaccess.EditGroups),
			post("/users/{id}/join", c.join, scimaccess.Read, scimaccess.EditGroups),
		},
		asking("users", "/{id}/deactivate", c.deactivation, scimaccess.Write),
		asking("users", "/{id}/revoke", c.userRevocation, clientapi.RevokeTokens),
	)
}

var usersPage = newPage[listing[identity.User]]("users", "users")

func (c *Console) listUsers(w http.ResponseWriter, r *http.Request) error {
	users, err := c.Users.Search(r.Context(), newForm(r.Form).Get("q"), offsetOf(r), pageSize)
	if err != nil {
		return err
	}
	return usersPage.show(w, r, http.StatusOK, newListing(r, users.Items, users.Total))
}

type userDetails struct {
	*identity.User
	Locked   bool
	Groups   []userGroup
	Defaults []string
}

// userGroup is a group with each origin that puts the user in it. An empty one stands for nesting.
type userGroup struct {
	ID, Name string
	Origins  []string
}

// Login is the name to explain the user's login with, and Source the origin to ask.
func (d userDetails) Login() string { return cmp.Or(d.Account.Name, d.Name) }

// Source is the origin that checks the user's password.
func (d userDetails) Source() string { return cmp.Or(d.AccountOrigin, d.Origin) }

var userPage = newPage[userDetails]("users", "user")

func (c *Console) showUser(w http.ResponseWriter, r *http.Request) error {
	ctx := r.Context()
	user, err := c.Users.Get(ctx, r.PathValue("id"))
	if err != nil {
		return err
	}
	data := userDetails{User: &user, Defaults: slices.Sorted(slices.Values(identity.ZoneOf(ctx).Settings.DefaultGroups))}
	if data.Locked, err = c.Lockout.Locked(ctx, user); err != nil {
		return err
	}
	ways, err := c.Groups.Held(ctx, user.ID)
	if err != nil {
		return err
	}
	slices.SortFunc(ways, func(a, b identity.HeldGroup) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(b.Origin, a.Origin))
	})
	for i, way := range ways {
		if i == 0 || way.ID != ways[i-1].ID {
			data.Groups = append(data.Groups, userGroup{ID: way.ID, Name: way.Name})
		}
		group := &data.Groups[len(data.Groups)-1]
		group.Origins = append(group.Origins, way.Origin)
	}
	return userPage.show(w, r, http.StatusOK, data)
}

func (c *Console) unlock(w http.ResponseWriter, r *http.Request) error {
	if err := c.Users.Unlock(r.Context(), r.PathValue("id")); err != nil {
		return err
	}
	return done(w, r, linksOf(r.Context()).To("users", r.PathValue("id")), "The user is unlocked. A lock in their directory is lifted there, not here.")
}

func (c *Console) setActive(ctx context.Context, id string, active bool) error {
	_, err := c.Users.Update(ctx, id, identity.UserChange{Edit: func(user *identity.User) error {
		user.Active = active
		return nil
	}})
	return err
}

func (c *Console) reactivate(w http.ResponseWriter, r *http.Request) error {
	if err := c.setActive(r.Context(), r.PathValue("id"), true); err != nil {
		return err
	}
	return done(w, r, linksOf(r.Context()).To("users", r.PathValue("id")), "The user can sign in again.")
}

func (c *Console) deactivation(r *http.Request) (deed, error) {
	user, err := c.Users.Get(r.Context(), r.PathValue("id"))
	page := linksOf(r.Context()).To("users", user.ID)
	return deed{
		Question: "Deactivate " + user.Name + "?", Button: "Deactivate", Cancel: page,
		Consequence: "Their tokens and browser sessions end, and they cannot sign in until you reactivate them, whatever their directory says.",
		Warning:     ifSelf(r, user.ID, "This is you. It will take another admin to let you back in."),
		do:          func(ctx context.Context) error { return c.setActive(ctx, user.ID, false) },
		finish:      leadingTo(page, user.Name+" is deactivated."),
	}, err
}

func (c *Console) userRevocation(r *http.Request) (deed, error) {
	user, err := c.Users.Get(r.Context(), r.PathValue("id"))
	page, name := linksOf(r.Context()).To("users", user.ID), user.ID
	if rightsOf(r.Context()).ReadPeople {
		name = user.Name
	}
	return deed{
		Question: "Revoke the tokens of " + name + "?", Button: "Revoke tokens", Cancel: page,
		Consequence: "All their tokens and browser sessions end, and they have to sign in again. " + offlineTokens,
		Warning:     ifSelf(r, user.ID, "This is you, so you will be signed out."),
		do:          func(ctx context.Context) error { return c.Tokens.RevokeUser(ctx, user.ID) },
		finish:      leadingTo(page, "The tokens of "+name+" are revoked."),
	}, err
}

const offlineTokens = "An application that checks tokens only by their signature accepts them until they expire."

func ifSelf(r *http.Request, userID, warning string) string {
	if identity.ActorOf(r.Context()).UserID == userID {
		return warning
	}
	return ""
}
