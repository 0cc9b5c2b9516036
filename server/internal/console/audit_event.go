package console

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/postern-auth/postern/identity"
)

type eventDetails struct {
	identity.Event
	// FromElsewhere says that the actor belongs to another zone.
	FromElsewhere      bool
	Changed, Unchanged []difference
}

// difference is one value on either side of a change.
type difference struct{ Key, Before, After string }

var eventPage = newPage[eventDetails]("audit", "audit_event")

func (c *Console) showEvent(w http.ResponseWriter, r *http.Request) error {
	filter := identity.And{equals("created", r.PathValue("at")), equals("id", r.PathValue("id"))}
	events, err := c.Store.ListEvents(r.Context(), identity.Query{Filter: filter, Limit: 1})
	if err != nil {
		return err
	}
	if len(events.Items) == 0 {
		return identity.ErrNotFound
	}
	data := eventDetails{Event: events.Items[0]}
	data.FromElsewhere = data.Actor.ZoneID != "" && data.Actor.ZoneID != identity.ZoneOf(r.Context()).ID
	before, after := flatten("", data.Before), flatten("", data.After)
	keys := slices.Concat(slices.Collect(maps.Keys(before)), slices.Collect(maps.Keys(after)))
	slices.Sort(keys)
	for _, key := range slices.Compact(keys) {
		if row := (difference{key, before[key], after[key]}); row.Before == row.After {
			data.Unchanged = append(data.Unchanged, row)
		} else {
			data.Changed = append(data.Changed, row)
		}
	}
	return eventPage.show(w, r, http.StatusOK, data)
}

// flatten returns the values in a JSON object as text, by their dotted path.
func flatten(path string, value json.RawMessage) map[string]string {
	var (
		members map[string]json.RawMessage
		list    []string
		text    string
	)
	switch {
	case len(value) == 0:
		return nil
	case json.Unmarshal(value, &members) == nil:
		flat := map[string]string{}
		for name, member := range members {
			maps.Copy(flat, flatten(strings.TrimPrefix(path+"."+name, "."), member))
		}
		return flat
	case json.Unmarshal(value, &list) == nil:
		text = strings.Join(list, "\n")
	case json.Unmarshal(value, &text) != nil:
		text = string(value)
	}
	return map[string]string{path: text}
}
