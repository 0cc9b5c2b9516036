package console

import (
	"net/http"

	"github.com/postern-auth/postern/internal/web"
)

// blame returns the status and the message of an error that is the request's
// fault, and zero for any other.
func blame(err error) (status int, message string) {
	if err == nil {
		return 0, ""
	}
	if failure := web.Classify(err); failure.Status < http.StatusInternalServerError {
		return failure.Status, failure.Description
	}
	return 0, ""
}

// refusal stands in for a page that cannot be shown.
type refusal struct {
	Title   string
	Message string
	// Scopes would each open the page.
	Scopes []string
	// Sections, for someone who may open none, say what each needs.
	Sections []section
}

var refusalPage = newPage[refusal]("", "refusal")

// denialWatcher notes a service's 403, which a page may show anywhere, such as above its form.
type denialWatcher struct {
	http.ResponseWriter
	note func(failure *web.Error)
}

func (w denialWatcher) WriteHeader(status int) {
	if status == http.StatusForbidden {
		w.note(&web.Error{Status: status, Code: "access_denied"})
	}
	w.ResponseWriter.WriteHeader(status)
}
