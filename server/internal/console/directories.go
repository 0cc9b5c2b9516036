package console

import (
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap"
	"github.com/postern-auth/postern/server/internal/providers"
)

func (c *Console) directoryRoutes() []route {
	return append(asking("directories", "/{origin}/delete", c.directoryDeletion, providers.WriteAccess),
		get("/directories", c.listDirectories, providers.ReadAccess),
		post("/directories", c.listDirectories, providers.ReadAccess, providers.WriteAccess),
		get("/new-directory", c.newDirectory, providers.WriteAccess),
		post("/new-directory", c.newDirectory, providers.WriteAccess),
		get("/directories/{origin}/edit", c.editDirectory, providers.ReadAccess, providers.WriteAccess),
		post("/directories/{origin}/edit", c.editDirectory, providers.ReadAccess, providers.WriteAccess),
	)
}

type directoryStatus struct {
	providers.Provider
	InFile  bool
	Servers []serverStatus
	// Checked says that the settings were tried just now, and Failure what is wrong with them.
	Checked bool
	Failure string
}

type serverStatus struct{ ldap.ServerHealth }

// Milliseconds is the time that an answer takes.
func (s serverStatus) Milliseconds() float64 { return float64(s.Latency) / float64(time.Millisecond) }

// Busy counts the connections in use, in both pools.
func (s serverStatus) Busy() int { return s.Searches.InUse + s.Binds.InUse }

// Idle counts the other open connections.
func (s serverStatus) Idle() int { return s.Searches.Idle + s.Binds.Idle }

var directoriesPage = newPage[[]directoryStatus]("directories", "directories")

// listDirectories shows what recent requests have learnt. A POST first checks one directory.
func (c *Console) listDirectories(w http.ResponseWriter, r *http.Request) error {
	ctx := r.Context()
	all, err := c.storedDirectories(ctx)
	if err != nil {
		return err
	}
	statuses := make([]directoryStatus, len(all))
	for i, provider := range all {
		if statuses[i], err = c.statusOf(ctx, provider, r.PostForm.Get("check") == provider.Origin); err != nil {
			return err
		}
	}
	return directoriesPage.show(w, r, http.StatusOK, statuses)
}

func (c *Console) statusOf(ctx context.Context, provider providers.Provider, check bool) (directoryStatus, error) {
	status := directoryStatus{Provider: provider, InFile: c.directoryInFile(ctx, provider.Origin)}
	directory, err := c.directory(ctx, provider.Origin)
	if directory == nil {
		return status, err
	}
	failure := directory.Err
	if status.Checked = check; check {
		failure = directory.Check(ctx)
	}
	if failure != nil {
		status.Failure = failure.Error()
	}
	if directory.LDAP != nil {
		for _, health := range directory.LDAP.Health() {
			status.Servers = append(status.Servers, serverStatus{health})
		}
	}
	return status, nil
}

// storedDirectories includes the inactive ones.
func (c *Console) storedDirectories(ctx context.Context) ([]providers.Provider, error) {
	all, err := c.Providers.List(ctx)
	return slices.DeleteFunc(all, func(provider providers.Provider) bool { return provider.Type != identity.ProviderLDAP }), err
}

func (c *Console) storedDirectory(r *http.Request) (providers.Provider, error) {
	all, err := c.storedDirectories(r.Context())
	if err != nil {
		return providers.Provider{}, err
	}
	i := slices.IndexFunc(all, func(provider providers.Provider) bool { return provider.Origin == r.PathValue("origin") })
	if i < 0 {
		return providers.Provider{}, identity.ErrNotFound
	}
	return all[i], nil
}

// directoryInFile reports whether a restart rewrites the directory.
func (c *Console) directoryInFile(ctx context.Context, origin string) bool {
	return inFileZone(ctx) && slices.ContainsFunc(c.Config.Directories, func(entry config.Directory) bool { return entry.Origin == origin && entry.Override })
}

func (c *Console) directoryDeletion(r *http.Request) (deed, error) {
	provider, err := c.storedDirectory(r)
	page := linksOf(r.Context()).To("directories")
	deletion := deed{
		Question: "Delete the directory " + provider.Origin + "?", Button: "Delete directory", Name: provider.Origin, Cancel: page,
		Consequence: "All its users here, their memberships and its mappings go with it, and cannot be brought back. To stop asking it and keep those, make it inactive instead.",
		do: func(ctx context.Context) error {
			_, err := c.Providers.Delete(ctx, provider.ID)
			return err
		},
		finish: leadingTo(page, "The directory "+provider.Origin+" is deleted."),
	}
	if c.directoryInFile(r.Context(), provider.Origin) {
		deletion.Warning = "It is in the configuration file, so the next restart adds it again, without its users."
	}
	return deletion, err
}
