package console

import (
	"maps"
	"net/http"
	"strconv"

	"github.com/postern-auth/postern/identity"
)

const (
	pageSize = 50
	// lastPage keeps an offset from overflowing.
	lastPage = 1_000_000
)

// pager is a place in a long list.
type pager struct {
	First, Last, Total int
	Previous, Next     string
}

func pageNumber(r *http.Request) int {
	number, _ := strconv.Atoi(r.Form.Get("page")) // Anything else is the first.
	return min(max(number, 1), lastPage)
}

func offsetOf(r *http.Request) int { return (pageNumber(r) - 1) * pageSize }

func newPager(r *http.Request, total int) pager {
	to := func(number int) string {
		query := maps.Clone(r.Form)
		query.Set("page", strconv.Itoa(number))
		return "?" + query.Encode()
	}
	number, offset := pageNumber(r), offsetOf(r)
	p := pager{First: offset + 1, Last: min(offset+pageSize, total), Total: total}
	if number > 1 && total > 0 {
		p.Previous = to(min(number-1, (total+pageSize-1)/pageSize))
	}
	if p.Last < total {
		p.Next = to(number + 1)
	}
	return p
}

// listing is a page of a list, with the form that narrows it.
type listing[T any] struct {
	Form  *form
	Items []T
	Pager pager
}

func newListing[T any](r *http.Request, items []T, total int) listing[T] {
	return listing[T]{Form: newForm(r.Form), Items: items, Pager: newPager(r, total)}
}

// containing selects what has the text of the search box in any of the fields.
func containing(r *http.Request, fields ...string) identity.Filter {
	text := newForm(r.Form).Get("q")
	if text == "" {
		return nil
	}
	var tests identity.Or
	for _, name := range fields {
		tests = append(tests, identity.Comparison{Field: name, Operator: identity.Contains, Value: text})
	}
	return tests
}
