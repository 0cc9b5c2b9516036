package standard

import (
	"net/http"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
)

func (a api) listUsers(w http.ResponseWriter, r *http.Request) error {
	s, err := userType.readSearch(r)
	if err != nil {
		return err
	}
	page, err := a.users.List(r.Context(), s.query)
	if err != nil {
		return err
	}
	groups, err := a.users.GroupsOf(r.Context(), page.Items)
	if err != nil {
		return err
	}
	bodies := make([]userBody, len(page.Items))
	for i := range page.Items {
		bodies[i] = newUserBody(r.Context(), &page.Items[i], groups[page.Items[i].ID])
	}
	return writeResults(w, s, bodies, page.Total)
}

func (a api) getUser(w http.ResponseWriter, r *http.Request) error {
	return a.showUser(w, r, r.PathValue("id"))
}

// getMe serves the token's own user, and says where that is (RFC 7644 §3.11).
func (a api) getMe(w http.ResponseWriter, r *http.Request) error {
	ctx := r.Context()
	actor := identity.ActorOf(ctx)
	if actor.UserID == "" || actor.ZoneID != identity.ZoneOf(ctx).ID {
		return web.Errorf(http.StatusNotFound, "not_found", "The token stands for no user of this zone")
	}
	w.Header().Set("Location", userType.location(ctx, actor.UserID))
	return a.showUser(w, r, actor.UserID)
}

func (a api) showUser(w http.ResponseWriter, r *http.Request, id string) error {
	v, err := userType.readView(r)
	if err != nil {
		return err
	}
	user, err := a.users.Get(r.Context(), id)
	if err != nil {
		return err
	}
	return a.writeUser(w, r, v, user)
}

func (a api) writeUser(w http.ResponseWriter, r *http.Request, v view, user identity.User) error {
	groups, err := a.users.GroupsOf(r.Context(), []identity.User{user})
	if err != nil {
		return err
	}
	body := newUserBody(r.Context(), &user, groups[user.ID])
	return writeResource(w, r, v, body, body.Meta)
}

// userInput has the password apart, since it is hashed before the transaction.
type userInput struct {
	operations []operation
	password   string
	view       view
}

func readUserInput(r *http.Request) (input userInput, err error) {
	if input.view, err = userType.readView(r); err != nil {
		return input, err
	}
	operations, err := userType.readOperations(r)
	for _, op := range operations {
		switch {
		case op.attribute != passwordAttribute:
			input.operations = append(input.operations, op)
		case r.Method == http.MethodPatch && (op.verb == remove || op.values[0].empty()):
			return input, refuse(mutability, "A password can be replaced, but not removed")
		default:
			input.password = op.values[0][whole]
		}
	}
	return input, err
}

func (a api) createUser(w http.ResponseWriter, r *http.Request) error {
	input, err := readUserInput(r)
	if err != nil {
		return err
	}
	user := identity.User{Origin: identity.LocalOrigin, Active: true, Verified: true}
	if err := editUser(r.Context(), &user, input.operations, true); err != nil {
		return err
	}
	if user, err = a.users.Create(r.Context(), user, input.password); err != nil {
		return err
	}
	return a.writeUser(w, r, input.view, user)
}

func (a api) updateUser(w http.ResponseWriter, r *http.Request) error {
	input, err := readUserInput(r)
	if err != nil {
		return err
	}
	user, err := a.users.Update(r.Context(), r.PathValue("id"), identity.UserChange{Password: input.password, Edit: func(user *identity.User) error {
		if err := precondition(r)(user.Meta); err != nil {
			return err
		}
		return editUser(r.Context(), user, input.operations, r.Method == http.MethodPut)
	}})
	if err != nil {
		return err
	}
	return a.writeUser(w, r, input.view, user)
}

func (a api) deleteUser(w http.ResponseWriter, r *http.Request) error {
	if _, err := a.users.Delete(r.Context(), r.PathValue("id"), precondition(r)); err != nil {
		return err
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}
