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

// WithQuery adds parameters to an address that has no fragment, and leaves its own as they are spelled.
func WithQuery(address string, parameters url.Values) string {
	separator := "?"
	if strings.Contains(address, "?") {
		separator = "&"
	}
	return address + separator + parameters.Encode()
}
