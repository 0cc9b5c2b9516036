package uaa

import (
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
)

type metaBody struct {
	Version      int    `json:"version"`
	Created      string `json:"created"`
	LastModified string `json:"lastModified"`
}

func newMetaBody(meta identity.Meta) metaBody {
	return metaBody{Version: meta.Version, Created: date(meta.Created), LastModified: date(meta.Modified)}
}

// metaInput is the part of meta that a PATCH acts on: the attributes to clear first.
type metaInput struct {
	Attributes []string `json:"attributes"`
}

func date(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format("2006-01-02T15:04:05.000Z")
}

func writeVersioned[T any](w http.ResponseWriter, status, version int, body T) error {
	w.Header().Set("ETag", strconv.Quote(strconv.Itoa(version)))
	return web.WriteJSON(w, status, body)
}

// versionCheck reads If-Match, which only a DELETE may leave out. The check
// returns identity.ErrStale for any other version than the one named.
func versionCheck(r *http.Request) (func(identity.Meta) error, error) {
	// A proxy that compresses replies makes their tags weak.
	tag := strings.Trim(strings.TrimPrefix(r.Header.Get("If-Match"), "W/"), `"`)
	if tag == "*" || tag == "" && r.Method == http.MethodDelete {
		return func(identity.Meta) error { return nil }, nil
	}
	version, err := strconv.Atoi(tag)
	if err != nil {
		return nil, badRequest("The If-Match header is required, with the resource's version or *")
	}
	return func(meta identity.Meta) error {
		if meta.Version != version {
			return identity.ErrStale
		}
		return nil
	}, nil
}
