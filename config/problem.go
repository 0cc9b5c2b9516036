package config

import (
	"fmt"
	"strings"
	"unicode"
)

// Position is a place in a file. It is zero for settings from the API.
type Position struct {
	File string
	Line int
}

// String returns "file:line", or as much of that as is known.
func (p Position) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

// Problem is something wrong with one key. It never quotes a secret.
type Problem struct {
	Position Position
	Key      string
	Message  string
}

// String returns "file:line: key: message", without the parts that are unknown.
func (p Problem) String() string {
	text := p.Message
	for _, prefix := range []string{p.Key, p.Position.String()} {
		if prefix != "" {
			text = prefix + ": " + text
		}
	}
	return text
}

// Error reports all that is wrong with a file or a provider's config.
type Error struct {
	Problems []Problem
	// Warnings often explain the problems: a misspelt key is also a missing one.
	Warnings []Problem
}

// Error returns one line for each problem, then one for each warning.
func (e *Error) Error() string {
	var lines []string
	for _, problem := range e.Problems {
		lines = append(lines, problem.String())
	}
	for _, warning := range e.Warnings {
		lines = append(lines, "warning: "+warning.String())
	}
	return strings.Join(lines, "\n")
}

// printable keeps text from a file on one line, and out of a terminal's controls.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return unicode.ReplacementChar
	}, text)
}
