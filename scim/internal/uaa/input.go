package uaa

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/postern-auth/postern/internal/web"
)

// readKnown refuses a body with a field that is not among the lower-case names.
func readKnown[T any](r *http.Request, input *T, kind string, names []string) error {
	var body json.RawMessage
	if err := web.ReadJSON(r, &body); err != nil {
		return err
	}
	var fields map[string]json.RawMessage
	if err := web.DecodeJSON(body, &fields); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if !slices.Contains(names, strings.ToLower(name)) {
			return web.BadRequest("A %s has no field %.100q", kind, name)
		}
	}
	return web.DecodeJSON(body, input)
}

func assign[T any](field, given *T) {
	if given != nil {
		*field = *given
	}
}
