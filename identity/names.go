package identity

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// maxNameLength bounds names, emails and scopes, in characters, as UAA's columns do.
const maxNameLength = 255

// Fold returns the form in which user names, emails and group names are
// compared. Like a directory, it ignores case, spacing and full-width forms.
// Stores keep the result, so it must never change.
func Fold(name string) string {
	// Greek has two small sigmas, and a small letter may compose with an accent where its capital does not.
	lower := strings.ReplaceAll(strings.ToLower(norm.NFKC.String(storable(name))), "ς", "σ")
	return strings.Join(strings.Fields(norm.NFKC.String(lower)), " ")
}

// storable replaces what PostgreSQL cannot hold in a text column.
func storable(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\x00", "\uFFFD")
}

// checkText refuses a value that is too long or is not one line of text.
func checkText(field, value string, limit int) error {
	if utf8.RuneCountInString(value) > limit {
		return Invalid(field, "%s is longer than %d characters", field, limit)
	}
	if !utf8.ValidString(value) || strings.ContainsFunc(value, unicode.IsControl) {
		return Invalid(field, "%s contains a control character or is not valid UTF-8", field)
	}
	return nil
}

// checkName is checkText for a value that must not be blank.
func checkName(field, value string, limit int) error {
	if strings.TrimSpace(value) == "" {
		return Invalid(field, "%s is required", field)
	}
	return checkText(field, value, limit)
}
