package server

import (
	"context"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/scim"
)

func (s *Server) scimRoutes() []web.Route {
	return scim.Routes(scim.Options{Users: s.userAdmin(), Groups: s.groups, Mappings: s.mappings})
}

func (s *Server) userAdmin() *identity.UserAdmin {
	return identity.NewUserAdmin(identity.UserAdminOptions{Store: s.store, Users: s.users, Chain: s.chain, OriginOfEmail: s.directoryOfEmail})
}

// directoryOfEmail returns the origin of the first directory whose emailDomain matches the address.
func (s *Server) directoryOfEmail(ctx context.Context, email string) (string, error) {
	directories, err := s.sources.DirectoriesFor(ctx, email)
	if err != nil || len(directories) == 0 {
		return "", err
	}
	return directories[0].Provider.Origin, nil
}
