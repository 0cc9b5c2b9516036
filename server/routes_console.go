package server

import "github.com/postern-auth/postern/server/internal/console"

func (s *Server) console() *console.Console {
	return &console.Console{
		Config: s.config, Store: s.store, Users: s.userAdmin(), Lockout: s.lockout, Groups: s.groups, Mappings: s.mappings,
		Clients: s.clientAdmin(), Tokens: s.tokenAdmin(), Explainer: s.explainer(s.chain, s.sources.Directories),
		Sources: s.sources, Providers: s.providerService(), Zones: s.zoneService(), NoteDenial: s.noteDenial,
	}
}
