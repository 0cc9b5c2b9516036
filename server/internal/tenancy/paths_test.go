package tenancy

import (
	"net/http"
	"net/http/httptest"
	"testing"
)

func TestWhichRouteAPathMeans(t *testing.T) {
	const (
		outside   = "(outside)"
		discovery = "/.well-known/openid-configuration"
		based     = "issuer.uri: https://example.test/uaa"
		twoBases  = based + "\nuaa.url: https://login.example.test"
		likeUAA   = based + "\ncompatibility: uaa"
	)
	for _, c := range []struct{ file, path, want string }{
		{based, "/uaa", "/"},
		{based, "/uaa/Users/", "/Users"},
		{based, "/uaa/Groups/a%2F", "/Groups/a%2F"},
		{based, "/uaax/Users", outside},
		{based, "/Users", outside},
		{twoBases, "/Users", "/Users"},
		{twoBases, "/uaa" + discovery, discovery},
		{"{}", pathMetadata, pathMetadata},
		{based, "/uaa" + pathMetadata, pathMetadata},
		{based, pathMetadata + "/uaa", pathMetadata},
		{based, pathMetadata + "/other", outside},
		{based, pathMetadata, outside},
		{likeUAA, pathMetadata + "/uaa/oauth/token", pathMetadata},
		{likeUAA, pathMetadata + "/uaa", outside},
	} {
		got := outside
		if inner, below := resolverFor(t, c.file).StripBase(httptest.NewRequestWithContext(t.Context(), http.MethodGet, c.path, nil)); below {
			got = inner.URL.EscapedPath()
		}
		if got != c.want {
			t.Errorf("with %q, %s means %s, want %s", c.file, c.path, got, c.want)
		}
	}
}
