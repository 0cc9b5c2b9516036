// Package scim serves users, groups and group mappings over HTTP: in UAA's
// dialect at /Users and /Groups, and as SCIM 2.0 under /scim/v2.
package scim

import (
	"slices"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/scim/internal/standard"
	"github.com/postern-auth/postern/scim/internal/uaa"
)

// Options are the services behind the routes.
type Options struct {
	Users    *identity.UserAdmin
	Groups   *identity.Groups
	Mappings *identity.Mappings
}

// Routes returns the routes of both dialects.
func Routes(options Options) []web.Route {
	return slices.Concat(uaa.Routes(options.Users, options.Groups, options.Mappings), standard.Routes(options.Users, options.Groups))
}
