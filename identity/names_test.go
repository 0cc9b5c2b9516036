package identity

import (
	"testing"
	"unicode"
)

// Stores keep these values.
func TestFold(t *testing.T) {
	for name, want := range map[string]string{
		"Kim \t LEE": "kim lee", "ＫＩＭ": "kim", "A\u0308RGER": "ärger", "Straße": "straße",
		"ΟΔΟΣ": "οδοσ", "οδος": "οδοσ", "J\u030C": "ǰ", "a\x00\xff": "a\uFFFD\uFFFD",
	} {
		if got := Fold(name); got != want {
			t.Errorf("Fold(%q) = %q, want %q", name, got, want)
		}
	}
}

func TestFoldingTwiceChangesNothing(t *testing.T) {
	for letter := rune(0); letter < 0x20000; letter++ {
		accents := []string{""}
		if unicode.IsUpper(letter) {
			accents = append(accents, "\u0301", "\u0307", "\u0308", "\u030C", "\u0345")
		}
		for _, accent := range accents {
			if once := Fold(string(letter) + accent); Fold(once) != once {
				t.Errorf("%+q folds to %+q, and that to %+q", string(letter)+accent, once, Fold(once))
			}
		}
	}
}
