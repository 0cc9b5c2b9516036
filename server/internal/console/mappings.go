package console

import (
	"context"
	"net/http"
	"slices"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/scimaccess"
	"github.com/postern-auth/postern/server/internal/providers"
	"github.com/postern-auth/postern/server/internal/sources"
)

func (c *Console) mappingRoutes() []route {
	return []route{
		get("/mappings", c.listMappings, scimaccess.Read),
		get("/mappings/search", c.searchDirectory, providers.ReadAccess),
		get("/mappings/new", c.newMapping, scimaccess.Write),
		post("/mappings/new", c.newMapping, scimaccess.Write),
		get("/mappings/remove", c.askToRemoveMapping, scimaccess.Write),
		post("/mappings/remove", c.removeMapping, scimaccess.Write),
	}
}

type mappingList struct {
	listing[identity.Mapping]
	// Origins are the active directories, and Unmapped those that ignore mappings.
	Origins, Unmapped []string
}

var mappingsPage = newPage[mappingList]("mappings", "mappings")

func (c *Console) listMappings(w http.ResponseWriter, r *http.Request) error {
	query := identity.MappingQuery{GroupName: newForm(r.Form).Get("scope"), Offset: offsetOf(r), Limit: pageSize}
	mappings, total, err := c.Mappings.List(r.Context(), query)
	if err != nil {
		return err
	}
	data := mappingList{listing: newListing(r, mappings, total)}
	if rightsOf(r.Context()).ReadDirectories {
		directories, err := c.Sources.Directories(r.Context())
		if err != nil {
			return err
		}
		data.Origins = originsOf(directories)
		data.Unmapped = originsOf(slices.DeleteFunc(slices.Clone(directories), followsMappings))
	}
	return mappingsPage.show(w, r, http.StatusOK, data)
}

func followsMappings(directory *sources.Directory) bool {
	return directory.Settings.Groups.Populator == config.MappedGroups
}

func originsOf(directories []*sources.Directory) []string {
	origins := make([]string, len(directories))
	for i, directory := range directories {
		origins[i] = directory.Provider.Origin
	}
	return origins
}

// directory returns nil unless the origin is that of an active directory.
func (c *Console) directory(ctx context.Context, origin string) (*sources.Directory, error) {
	directories, err := c.Sources.Directories(ctx)
	if i := slices.Index(originsOf(directories), origin); i >= 0 {
		return directories[i], nil
	}
	return nil, err
}
