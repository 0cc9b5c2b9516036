package server

import (
	"slices"

	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/oauth"
	"github.com/postern-auth/postern/server/internal/auditapi"
	"github.com/postern-auth/postern/server/internal/clientapi"
)

func (s *Server) clientRoutes() []web.Route {
	return slices.Concat(
		clientapi.Routes(s.clientAdmin()),
		clientapi.TokenRoutes(s.tokenAdmin(), s.forAnyToken),
		auditapi.Routes(s.store),
	)
}

func (s *services) clientAdmin() *oauth.ClientAdmin { return oauth.NewClientAdmin(s.store, s.clients) }

func (s *services) tokenAdmin() *oauth.TokenAdmin {
	return oauth.NewTokenAdmin(oauth.TokenAdminOptions{Store: s.store, Provider: s.provider, Users: s.users})
}
