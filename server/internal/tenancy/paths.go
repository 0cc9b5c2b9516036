package tenancy

import (
	"net/http"
	"slices"
	"strings"
)

const pathMetadata = "/.well-known/oauth-authorization-server"

// paths knows where on a host the server answers.
type paths struct {
	// bases are what routes are served under. The longest is first, since one may start with another.
	bases []string
	// metadata is where RFC 8414 §3.1 has a client look: the issuer's path comes last.
	metadata string
}

func newPaths(links, issuer, issuerSuffix string) paths {
	bases := []string{links, issuer}
	slices.SortFunc(bases, longestFirst)
	return paths{bases: bases, metadata: pathMetadata + issuer + issuerSuffix}
}

func longestFirst(a, b string) int { return len(b) - len(a) }

// StripBase returns a copy of the request with the path of its route: without a
// base path or a trailing slash. It reports whether the request is below a base.
func (z *Resolver) StripBase(r *http.Request) (inner *http.Request, below bool) {
	inner = r.WithContext(r.Context())
	address := *r.URL
	inner.URL = &address
	if address.Path == z.paths.metadata {
		address.Path, address.RawPath = pathMetadata, ""
		return inner, true
	}
	for _, base := range z.paths.bases {
		rest, found := strings.CutPrefix(r.URL.Path, base)
		if !found || rest != "" && rest[0] != '/' {
			continue
		}
		address.Path, address.RawPath = rest, strings.TrimPrefix(address.RawPath, base)
		if !strings.HasSuffix(strings.ToLower(address.RawPath), "%2f") {
			address.Path, address.RawPath = strings.TrimSuffix(address.Path, "/"), strings.TrimSuffix(address.RawPath, "/")
		}
		if address.Path == "" {
			address.Path = "/"
		}
		return inner, true
	}
	return inner, false
}
