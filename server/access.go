package server

import (
	"net/http"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
)

// asTokenHolder checks the bearer token and switches zones if asked to. It
// returns the request as far as it got.
func (s *Server) asTokenHolder(r *http.Request) (*http.Request, error) {
	actor, err := s.provider.Authenticate(r)
	if err != nil {
		return r, err
	}
	ctx, err := s.tenancy.Act(r, actor)
	if err != nil {
		ctx = identity.WithActor(r.Context(), actor)
	}
	return r.WithContext(ctx), err
}

// forAnyToken opens a route to any valid bearer token, for a handler whose service decides by ownership.
func (s *Server) forAnyToken(route web.Route) web.Route {
	handle := route.Handle
	route.Handle = func(w http.ResponseWriter, r *http.Request) error {
		r, err := s.asTokenHolder(r)
		if err == nil {
			err = handle(w, r)
		}
		if err != nil {
			// The caller of Handle does not learn who the holder was.
			s.noteDenial(r, route, web.Classify(err))
		}
		return err
	}
	return route
}

func (s *Server) noteDenial(r *http.Request, route web.Route, failure *web.Error) {
	if err := s.denials.Note(r.Context(), route, failure); err != nil {
		s.logger.WarnContext(r.Context(), "could not record a denial", "error", err)
	}
}
