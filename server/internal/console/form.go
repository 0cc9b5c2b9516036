package console

import (
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/postern-auth/postern/identity"
)

// form is what was typed, and what is wrong with it.
type form struct {
	values   url.Values
	problems map[string]string
	// Problem is about no one field.
	Problem string
	// status is that of the page that shows the form.
	status int
}

func newForm(values url.Values) *form {
	return &form{values: values, problems: map[string]string{}, status: http.StatusOK}
}

// Get returns a value without the space around it.
func (f *form) Get(name string) string {
	return strings.TrimSpace(strings.ReplaceAll(f.values.Get(name), "\r\n", "\n"))
}

// words returns a list that is separated by spaces or commas, each word once. A
// stored word stays whole, or saving would turn the one scope "a,uaa.admin" into two.
func (f *form) words(name string, stored ...string) []string {
	var words []string
	for word := range strings.FieldsSeq(f.Get(name)) {
		if slices.Contains(stored, word) {
			words = append(words, word)
		} else {
			words = append(words, strings.Split(word, ",")...)
		}
	}
	return distinct(words)
}

// lines returns a list whose values may hold spaces and commas.
func (f *form) lines(name string) []string {
	var lines []string
	for line := range strings.Lines(f.Get(name)) {
		lines = append(lines, strings.TrimSpace(line))
	}
	return distinct(lines)
}

// distinct drops blanks and repeats. It returns nil if nothing is left.
func distinct(values []string) (kept []string) {
	seen := map[string]bool{"": true}
	for _, value := range values {
		if !seen[value] {
			seen[value], kept = true, append(kept, value)
		}
	}
	return kept
}

func (f *form) flag(name, problem string) {
	f.problems[name], f.status = problem, http.StatusUnprocessableEntity
}

func (f *form) require(name, problem string) {
	if f.Get(name) == "" {
		f.flag(name, problem)
	}
}

func (f *form) valid() bool { return f.status == http.StatusOK }

// reject shows a service's refusal, beside its field if that is one of these.
// It returns an error that is not the form's fault.
func (f *form) reject(err error, fields ...string) error {
	status, message := blame(err)
	if status == 0 {
		return err
	}
	if invalid, is := errors.AsType[*identity.InvalidError](err); is && slices.Contains(fields, invalid.Field) {
		f.flag(invalid.Field, message)
	} else {
		f.Problem, f.status = message, status
	}
	return nil
}

// rejectAs is reject for a field that the service knows by another name.
func (f *form) rejectAs(err error, known, field string) error {
	if invalid, is := errors.AsType[*identity.InvalidError](err); is && invalid.Field == known {
		f.flag(field, invalid.Message)
		return nil
	}
	return f.reject(err)
}

// errEdited keeps one admin from undoing what another did while the form was open.
var errEdited = identity.Invalid("", "This was changed after you opened the page. Open it again to see how it is now.")
