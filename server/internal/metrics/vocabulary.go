package metrics

import (
	"strings"
	"sync"
)

const maxLabelValues = 64

// vocabulary bounds the values of a label: the first to come keep their names.
type vocabulary struct {
	mu    sync.Mutex
	known map[string]bool
}

// labelText is needed because the client library panics at a label that is not UTF-8.
func labelText(value string) string { return strings.ToValidUTF8(value, "?") }

func (v *vocabulary) label(value string) string {
	value = labelText(value)
	v.mu.Lock()
	defer v.mu.Unlock()
	switch {
	case v.known[value]:
	case len(v.known) == maxLabelValues:
		return "other"
	case v.known == nil:
		v.known = map[string]bool{value: true}
	default:
		v.known[value] = true
	}
	return value
}
