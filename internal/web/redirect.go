package web

import (
	"net/http"
	"net/url"
	"strings"
)

// Redirect sends the browser on with a GET, whatever the request's method (RFC 9700 §4.12).
func Redirect(w http.ResponseWriter, r *http.Request, location string) error {
	w.Header().Set("Location", location)
	if r.Method == http.MethodGet || r.Method == http.MethodHead {
		w.WriteHeader(http.StatusFound)
	} else {
		w.WriteHeader(http.StatusSeeOther)
	}
	return nil
}

// WithParameter adds to the query of an address that has no fragment, and leaves the rest as it was registered.
func WithParameter(address, name, value string) string {
	separator := "?"
	if strings.Contains(address, "?") {
		separator = "&"
	}
	return address + separator + url.Values{name: {value}}.Encode()
}
