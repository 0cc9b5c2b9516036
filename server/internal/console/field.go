package console

import (
	"cmp"
	"slices"
)

// field is what the templates of parts.html draw.
type field struct {
	Name, Label, Hint string
	Value, Problem    string
	Choices           []choice
	chosen            []string
}

type choice struct {
	Value, Label string
	Chosen       bool
}

// Field describes one input.
func (f *form) Field(name, label, hint string) field {
	return field{Name: name, Label: label, Hint: hint, Value: f.values.Get(name), Problem: f.problems[name], chosen: f.values[name]}
}

// Of gives the field its choices, as values and labels in turn. A value that it
// has beyond them is added, so that saving never drops one.
func (f field) Of(pairs ...string) field {
	for i := 0; i+1 < len(pairs); i += 2 {
		f.Choices = append(f.Choices, choice{Value: pairs[i], Label: pairs[i+1], Chosen: slices.Contains(f.chosen, pairs[i])})
	}
	for _, value := range f.chosen {
		if !slices.ContainsFunc(f.Choices, func(c choice) bool { return c.Value == value }) && value != "" {
			f.Choices = append(f.Choices, choice{Value: value, Label: value, Chosen: true})
		}
	}
	return f
}

// Among is Of for values that are their own labels. An empty one is labelled None.
func (f field) Among(values []string) field {
	var pairs []string
	for _, value := range values {
		pairs = append(pairs, value, cmp.Or(value, "None"))
	}
	return f.Of(pairs...)
}

// Blank keeps what was typed out of the page.
func (f field) Blank() field {
	f.Value = ""
	return f
}
