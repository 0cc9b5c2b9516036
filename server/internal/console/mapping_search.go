package console

import (
	"context"
	"errors"
	"net/http"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap"
	"github.com/postern-auth/postern/server/internal/sources"
)

// groupSearch is the first step of a mapping: choosing the directory's group.
type groupSearch struct {
	Form    *form
	Origins []string
	Origin  string
	// Own are the groups of the person whom the mapping is meant for.
	Own, Found []foundGroup
	More       bool
	// Failure says why the directory gave no answer.
	Failure string
	Cancel  string
}

type foundGroup struct {
	ID   dnText
	Name string
	// Scopes are those that it is mapped to already.
	Scopes []string
	// Choose leads to the next step, for those who may take it.
	Choose string
}

var searchPage = newPage[groupSearch]("mappings", "mapping_search")

func (c *Console) searchDirectory(w http.ResponseWriter, r *http.Request) error {
	ctx := r.Context()
	directories, err := c.Sources.Directories(ctx)
	if err != nil {
		return err
	}
	data := groupSearch{Form: newForm(r.Form), Origins: originsOf(directories), Cancel: backOr(r, linksOf(ctx).To("mappings"))}
	for _, directory := range directories {
		if wanted := data.Form.Get("origin"); wanted == "" || wanted == directory.Provider.Origin {
			data.Origin = directory.Provider.Origin
			if err := c.findGroups(ctx, directory, &data); err != nil {
				return err
			}
			break
		}
	}
	return searchPage.show(w, r, http.StatusOK, data)
}

func (c *Console) findGroups(ctx context.Context, directory *sources.Directory, data *groupSearch) error {
	if data.Failure = directoryFailure(directory.Err); data.Failure != "" {
		return nil
	}
	found, err := directory.LDAP.SearchGroups(ctx, data.Form.Get("q"), pageSize+1)
	if data.Failure = directoryFailure(err); data.Failure != "" {
		return nil
	}
	data.More = len(found) > pageSize
	if data.Found, err = c.describeGroups(ctx, data, found[:min(len(found), pageSize)]); err != nil {
		return err
	}
	// Looking a person up is Explain's right, which searching for groups does not give.
	if person := data.Form.Get("person"); person != "" && data.Form.Get("q") == "" && rightsOf(ctx).Explain {
		// These are only suggestions, so a person who is not found has none.
		account, _ := directory.LDAP.Find(ctx, person)
		data.Own, err = c.describeGroups(ctx, data, account.Groups[:min(len(account.Groups), pageSize)])
	}
	return err
}

func (c *Console) describeGroups(ctx context.Context, search *groupSearch, groups []identity.ExternalGroup) ([]foundGroup, error) {
	query, scopes := identity.MappingQuery{Origin: search.Origin}, map[string][]string{}
	for _, group := range groups {
		query.Keys = append(query.Keys, group.ID)
	}
	may := rightsOf(ctx)
	if len(groups) > 0 && may.ReadPeople {
		mappings, _, err := c.Mappings.List(ctx, query)
		if err != nil {
			return nil, err
		}
		for _, mapping := range mappings {
			scopes[mapping.Key] = append(scopes[mapping.Key], mapping.GroupName)
		}
	}
	found := make([]foundGroup, len(groups))
	for i, group := range groups {
		found[i] = foundGroup{ID: dnText(group.ID), Name: group.Name, Scopes: scopes[ldap.CanonicalName(group.ID)]}
		if f := search.Form; may.ChangePeople {
			found[i].Choose = linksOf(ctx).Ask("mappings/new", "origin", search.Origin, "group", group.ID, "scopes", f.Get("scopes"), "back", f.Get("back"))
		}
	}
	return found, nil
}

// directoryFailure words an error of package ldap, which holds no secret.
func directoryFailure(err error) string {
	switch {
	case err == nil:
		return ""
	case errors.Is(err, identity.ErrCannotAsk):
		return "This directory has no search account, so it answers only while someone logs in."
	}
	return "The directory gave no answer: " + err.Error()
}
