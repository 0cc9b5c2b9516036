package console

import (
	"net/http"
	"strings"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/server/internal/auditapi"
)

func (c *Console) auditRoutes() []route {
	// The trail is kept in order of time, so an event is found by its time first.
	return []route{get("/audit", c.listEvents, auditapi.Read), get("/audit/{at}/{id}", c.showEvent, auditapi.Read)}
}

type eventList struct {
	listing[identity.Event]
	Filtered bool
}

var auditPage = newPage[eventList]("audit", "audit")

func (c *Console) listEvents(w http.ResponseWriter, r *http.Request) error {
	f := newForm(r.Form)
	query, filter := identity.Query{Descending: true, Offset: offsetOf(r), Limit: pageSize}, eventFilter(f)
	if len(filter) > 0 {
		query.Filter = filter
	}
	var events identity.Page[identity.Event]
	if f.valid() {
		var err error
		if events, err = c.Store.ListEvents(r.Context(), query); err != nil {
			return err
		}
	}
	data := eventList{listing: newListing(r, events.Items, events.Total), Filtered: len(filter) > 0 || !f.valid()}
	data.Form = f
	return auditPage.show(w, r, f.status, data)
}

func equals(field, value string) identity.Filter {
	return identity.Comparison{Field: field, Operator: identity.Equal, Value: value}
}

func eventFilter(f *form) (filter identity.And) {
	if kind := f.Get("type"); strings.Contains(kind, ".") {
		filter = append(filter, equals("type", kind))
	} else if kind != "" {
		filter = append(filter, identity.Comparison{Field: "type", Operator: identity.StartsWith, Value: kind + "."})
	}
	if target := f.Get("target"); target != "" {
		filter = append(filter, identity.Or{equals("target.id", target), equals("target.name", target)})
	}
	if actor := f.Get("actor"); actor != "" {
		filter = append(filter, identity.Or{equals("changed_by", actor), equals("actor.user_name", actor)})
	}
	onDay := func(name string, operator identity.Operator, daysLater int) {
		if day, err := time.Parse(time.DateOnly, f.Get(name)); err == nil {
			filter = append(filter, identity.Comparison{Field: "created", Operator: operator, Value: day.AddDate(0, 0, daysLater).Format(time.RFC3339)})
		} else if f.Get(name) != "" {
			f.flag(name, "Give a date such as 2030-01-31.")
		}
	}
	onDay("from", identity.GreaterOrEqual, 0)
	onDay("to", identity.Less, 1)
	return filter
}
