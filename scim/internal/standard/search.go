package standard

import (
	"encoding/json"
	"net/http"
	"net/url"
	"strings"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/listing"
	"github.com/postern-auth/postern/internal/web"
)

// search is a request for a list, by GET or by a POST to .search.
type search struct {
	query identity.Query
	view  view
}

func (rt *resourceType) readSearch(r *http.Request) (s search, err error) {
	parameters, err := queryParameters(r)
	if r.Method == http.MethodPost {
		parameters, err = searchParameters(r)
	}
	if err != nil {
		return s, err
	}
	request, err := listing.FromParameters(parameters)
	if err != nil {
		return s, err
	}
	if s.query = request.Query; s.query.Descending && !strings.EqualFold(parameters.Get("sortOrder"), "descending") {
		return s, refuse(invalidValue, "sortOrder is ascending or descending")
	}
	if s.query.Filter != nil {
		if s.query.Filter, err = rt.queryFilter(s.query.Filter); err != nil {
			return s, err
		}
	}
	if s.query.SortBy != "" {
		by, known := rt.resolve(s.query.SortBy)
		if !known {
			return s, refuse(invalidValue, "A %s has no attribute %.200q to sort by", rt.name, s.query.SortBy)
		}
		s.query.SortBy = by.String()
	}
	s.view, err = rt.parseView(parameters)
	return s, err
}

// queryParameters refuses what URL.Query would drop, which may be the filter.
func queryParameters(r *http.Request) (url.Values, error) {
	parameters, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return nil, refuse(invalidSyntax, "The parameters are not properly URL-encoded")
	}
	return parameters, nil
}

func searchParameters(r *http.Request) (url.Values, error) {
	var body struct {
		Filter             string      `json:"filter"`
		SortBy             string      `json:"sortBy"`
		SortOrder          string      `json:"sortOrder"`
		StartIndex         json.Number `json:"startIndex"`
		Count              json.Number `json:"count"`
		Attributes         []string    `json:"attributes"`
		ExcludedAttributes []string    `json:"excludedAttributes"`
	}
	err := web.ReadJSON(r, &body)
	return url.Values{
		"filter": {body.Filter}, "sortBy": {body.SortBy}, "sortOrder": {body.SortOrder},
		"startIndex": {body.StartIndex.String()}, "count": {body.Count.String()},
		"attributes": body.Attributes, "excludedAttributes": body.ExcludedAttributes,
	}, err
}

func writeResults[T any](w http.ResponseWriter, s search, resources []T, total int) error {
	if s.view.showsAll() {
		return writeList(w, resources, s.query.Offset, total)
	}
	projected := make([]json.RawMessage, len(resources))
	for i, resource := range resources {
		var err error
		if projected[i], err = project(s.view, resource); err != nil {
			return err
		}
	}
	return writeList(w, projected, s.query.Offset, total)
}

func writeList[T any](w http.ResponseWriter, resources []T, offset, total int) error {
	return write(w, http.StatusOK, struct {
		Schemas      []string `json:"schemas"`
		TotalResults int      `json:"totalResults"`
		StartIndex   int      `json:"startIndex"`
		ItemsPerPage int      `json:"itemsPerPage"`
		Resources    []T      `json:"Resources"`
	}{[]string{messages + "ListResponse"}, total, offset + 1, len(resources), append([]T{}, resources...)})
}
