package server

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/server/internal/cors"
	"github.com/postern-auth/postern/server/internal/view"
)

func init() {
	// In its default mode gin prints each route on standard output.
	gin.SetMode(gin.ReleaseMode)
}

// newRouter mounts the routes under the site's base paths. Handlers see paths without them.
func (s *Server) newRouter(routes []web.Route) http.Handler {
	// A preflight is routed as the request that it asks about would be.
	engine, preflights := s.newEngine(), s.newEngine()
	for _, route := range routes {
		s.mount(engine, route.Method, route, cors.For(route, &s.config.CORS))
		s.mount(preflights, route.Method, cors.Preflight(route, &s.config.CORS), cors.Policy{})
	}

	probes := s.probes()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		inner, below := s.tenancy.StripBase(r)
		// Probes answer at the root too, and for any host, as load balancers expect.
		if probe := probes[inner.URL.Path]; probe != nil {
			probe(w, inner)
			return
		}
		if !below {
			inner.URL.Path, inner.URL.RawPath = "/.outside", ""
		}
		if method := cors.AskedMethod(inner); method != "" {
			inner.Method = method
			preflights.ServeHTTP(w, inner)
			return
		}
		engine.ServeHTTP(w, inner)
	})
}

func (s *Server) newEngine() *gin.Engine {
	engine := gin.New()
	engine.HandleMethodNotAllowed, engine.RedirectTrailingSlash = true, false
	// DNs travel in paths. An escaped slash must stay in its segment, and gin
	// would read a plus as a space.
	engine.UseEscapedPath, engine.UnescapePathValues = true, false
	engine.NoRoute(s.refusal(web.Errorf(http.StatusNotFound, "not_found", "There is nothing at this address.")))
	engine.NoMethod(s.refusal(web.Errorf(http.StatusMethodNotAllowed, "method_not_allowed", "This address does not take that HTTP method.")))
	return engine
}

func (s *Server) mount(engine *gin.Engine, method string, route web.Route, origins cors.Policy) {
	// gin wants one name for a parameter across all routes, so its names are positions.
	var names []string
	segments := strings.Split(route.Path, "/")
	for i, segment := range segments {
		if name, isParameter := strings.CutPrefix(segment, "{"); isParameter {
			names = append(names, strings.TrimSuffix(name, "}"))
			segments[i] = ":p" + string(rune('a'+i))
		}
	}
	engine.Handle(method, strings.Join(segments, "/"), func(c *gin.Context) {
		for i, name := range names {
			// The path was escaped by net/url, so it unescapes.
			value, _ := url.PathUnescape(c.Params[i].Value)
			c.Request.SetPathValue(name, value)
		}
		origins.Allow(c.Writer, c.Request)
		s.dispatch(c.Writer, c.Request, route)
	})
}

// refusal answers a request that matches no route: as a page for browsers, else as JSON.
func (s *Server) refusal(failure *web.Error) gin.HandlerFunc {
	return func(c *gin.Context) {
		route := web.Route{Path: "unmatched", Handle: func(http.ResponseWriter, *http.Request) error { return failure }}
		if strings.Contains(c.GetHeader("Accept"), "text/html") {
			route.Fail = view.WriteError
		}
		s.dispatch(c.Writer, c.Request, route)
	}
}
