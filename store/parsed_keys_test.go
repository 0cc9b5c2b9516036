package store

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/ed25519"
	"crypto/x509"
	"testing"

	"github.com/postern-auth/postern/internal/testenv"
)

func TestOnlyAZonesPresentKeysStayInMemory(t *testing.T) {
	block, err := aes.NewCipher(make([]byte, 32))
	testenv.Require(t, err)
	opened := 0
	sealer := &sealer{ciphers: map[string]func() (cipher.AEAD, error){"": func() (cipher.AEAD, error) {
		opened++
		return cipher.NewGCMWithRandomNonce(block)
	}}}
	der, err := x509.MarshalPKCS8PrivateKey(ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize)))
	testenv.Require(t, err)
	rows := []signingKeyRow{{ZoneID: "acme", ID: "old"}, {ZoneID: "acme", ID: "new"}}
	for i, row := range rows {
		rows[i].SealedKey, err = sealer.seal(der, row.place())
		testenv.Require(t, err)
	}

	var parsed parsedKeys
	for i, step := range []struct {
		rows  []signingKeyRow
		opens int
	}{{rows, 2}, {rows, 0}, {rows[1:], 0}, {rows, 1}, {nil, 0}, {rows, 2}} {
		opened = 0
		got, err := parsed.ofZone("acme", step.rows, sealer)
		if err != nil || len(got) != len(step.rows) || opened != step.opens {
			t.Errorf("read %d gives %d keys and opens %d, want %d opened: %v", i+1, len(got), opened, step.opens, err)
		}
	}
}
