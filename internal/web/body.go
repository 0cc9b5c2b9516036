package web

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"strconv"
	"strings"
	"unicode/utf8"
)

// WriteJSON sends a value, as application/json unless a type is already set.
func WriteJSON[T any](w http.ResponseWriter, status int, value T) error {
	body, err := json.Marshal(value)
	if err != nil {
		return fmt.Errorf("encode reply: %w", err)
	}
	if w.Header().Get("Content-Type") == "" {
		w.Header().Set("Content-Type", "application/json")
	}
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	w.WriteHeader(status)
	_, _ = w.Write(body) // A caller who has left cannot be told.
	return nil
}

// ReadJSON decodes the body, which must be one JSON value in UTF-8.
func ReadJSON[T any](r *http.Request, into *T) error {
	body, err := io.ReadAll(r.Body)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return tooSlow()
	} else if err != nil {
		return &Error{Status: http.StatusBadRequest, Code: "invalid_request", Description: "The request body could not be read", Cause: err}
	}
	return DecodeJSON(bytes.TrimPrefix(body, []byte("\uFEFF")), into)
}

// DecodeJSON is json.Unmarshal with errors fit for the sender.
func DecodeJSON[T any](body []byte, into *T) error {
	if !utf8.Valid(body) {
		return BadRequest("The request body is not UTF-8")
	}
	if trimmed := bytes.TrimSpace(body); len(trimmed) == 0 || string(trimmed) == "null" {
		return BadRequest("The request needs a JSON body")
	}
	err := json.Unmarshal(body, into)
	var (
		syntax   *json.SyntaxError
		mismatch *json.UnmarshalTypeError
	)
	switch {
	case err == nil:
		return nil
	case errors.As(err, &syntax):
		return BadRequest("The request body is not valid JSON, at byte %d", syntax.Offset)
	case errors.As(err, &mismatch) && mismatch.Field != "":
		return BadRequest("The field %s cannot be a JSON %s", mismatch.Field, strings.Fields(mismatch.Value)[0])
	case errors.As(err, &mismatch):
		return BadRequest("A JSON %s is not expected here", strings.Fields(mismatch.Value)[0])
	}
	if failure := Classify(err); failure.Status == http.StatusBadRequest {
		return failure
	}
	return BadRequest("The request body is not valid: %v", err)
}

// ParseForm fills r.Form from the query and a form body, and refuses what is malformed.
func ParseForm(r *http.Request) error {
	// The server's limit on bodies is lower, so no part ever goes to a file.
	const inMemory = 1 << 30
	err := r.ParseForm()
	if err == nil && strings.HasPrefix(r.Header.Get("Content-Type"), "multipart/form-data") {
		err = r.ParseMultipartForm(inMemory) //nolint:gosec // The body is bounded by the server's middleware.
	}
	if err != nil {
		// The cause may quote part of a password, so only its kind is kept.
		var tooLarge *http.MaxBytesError
		if errors.As(err, &tooLarge) {
			return tooLarge
		}
		if errors.Is(err, os.ErrDeadlineExceeded) {
			return tooSlow()
		}
		return BadRequest("The parameters are not properly URL-encoded")
	}
	return nil
}

func tooSlow() *Error {
	return Errorf(http.StatusRequestTimeout, "invalid_request", "The request body did not arrive in time")
}

// WantsJSON reports whether the caller prefers JSON to a page.
func WantsJSON(r *http.Request) bool {
	accept := r.Header.Get("Accept")
	return strings.Contains(accept, "application/json") && !strings.Contains(accept, "text/html")
}
