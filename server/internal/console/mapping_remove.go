package console

import (
	"net/http"
	"slices"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap"
)

type mappingRemoval struct {
	identity.Mapping
	Effect effect
	// InFile says that the next start brings the mapping back.
	InFile bool
}

var removeMappingPage = newPage[mappingRemoval]("mappings", "mapping_remove", "effect")

func (c *Console) askToRemoveMapping(w http.ResponseWriter, r *http.Request) error {
	ctx := r.Context()
	query := identity.MappingQuery{GroupID: r.Form.Get("scope"), Origin: r.Form.Get("origin"), Keys: []string{r.Form.Get("group")}}
	found, _, err := c.Mappings.List(ctx, query)
	if err != nil {
		return err
	}
	if len(found) != 1 {
		return identity.ErrNotFound
	}
	data := mappingRemoval{Mapping: found[0], InFile: inFileZone(ctx) && c.mappingInFile(found[0])}
	if data.Effect, err = c.effectOfRemoving(ctx, found[0]); err != nil {
		return err
	}
	return removeMappingPage.show(w, r, http.StatusOK, data)
}

func (c *Console) mappingInFile(mapping identity.Mapping) bool {
	return slices.ContainsFunc(c.Config.Mappings, func(entry config.Mapping) bool {
		return entry.Origin == mapping.Origin && ldap.CanonicalName(entry.ExternalGroup) == mapping.Key && slices.Contains(entry.Groups, mapping.GroupName)
	})
}

func (c *Console) removeMapping(w http.ResponseWriter, r *http.Request) error {
	ctx := r.Context()
	scope, err := c.Groups.Get(ctx, r.Form.Get("scope"))
	if err != nil {
		return err
	}
	mapping, err := c.Mappings.Remove(ctx, scope, r.Form.Get("origin"), r.Form.Get("group"))
	if err != nil {
		return err
	}
	return done(w, r, linksOf(ctx).To("mappings"), mapping.ExternalGroup+" no longer gives "+scope.Name+".")
}
