package console

import (
	"context"
	"net/http"
	"net/url"
	"strings"

	"github.com/postern-auth/postern/internal/web"
)

// links makes the console's addresses, for handlers and templates.
type links struct{ base string }

func linksOf(ctx context.Context) links { return links{web.SiteOf(ctx).Path + root} }

// To returns the path with these segments.
func (l links) To(segments ...string) string {
	path := l.base
	for _, segment := range segments {
		path += "/" + url.PathEscape(segment)
	}
	return path
}

// Ask returns the address of a page with parameters, as names and values in
// turn. It leaves out those without a value.
func (l links) Ask(page string, pairs ...string) string {
	query := url.Values{}
	for i := 0; i+1 < len(pairs); i += 2 {
		if pairs[i+1] != "" {
			query.Set(pairs[i], pairs[i+1])
		}
	}
	return strings.TrimSuffix(l.base+"/"+page+"?"+query.Encode(), "?")
}

// backOr returns the explanation that a fix was started from, if any. Only its
// query is taken from the request, so it leads nowhere else.
func backOr(r *http.Request, fallback string) string {
	query, err := url.ParseQuery(r.Form.Get("back"))
	if err != nil || len(query) == 0 {
		return fallback
	}
	return linksOf(r.Context()).To("explain") + "?" + query.Encode()
}
