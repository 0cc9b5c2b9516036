package store

import (
	"crypto"
	"crypto/x509"
	"fmt"
	"sync"
)

// parsedKeys spares each reload the arithmetic of parsing an RSA key. It holds
// only the keys that each zone had when it was last read.
type parsedKeys struct {
	// zones gives the signers for a zone's ID. None is changed once it is here.
	zones sync.Map
}

type signers map[sealedKey]crypto.Signer

type sealedKey struct{ id, sealed string }

func (r signingKeyRow) sealed() sealedKey { return sealedKey{r.ID, r.SealedKey} }

// ofZone takes all of a zone's rows.
func (p *parsedKeys) ofZone(zoneID string, rows []signingKeyRow, sealer *sealer) (_ signers, err error) {
	if len(rows) == 0 {
		p.forget(zoneID)
		return nil, nil
	}
	held, _ := p.zones.Load(zoneID)
	known, _ := held.(signers)
	current := make(signers, len(rows))
	for _, row := range rows {
		signer := known[row.sealed()]
		if signer == nil {
			if signer, err = row.parse(sealer); err != nil {
				return nil, fmt.Errorf("signing key %s: %w", row.ID, err)
			}
		}
		current[row.sealed()] = signer
	}
	p.zones.Store(zoneID, current)
	return current, nil
}

func (p *parsedKeys) forget(zoneID string) { p.zones.Delete(zoneID) }

func (r signingKeyRow) parse(sealer *sealer) (crypto.Signer, error) {
	der, err := sealer.open(r.SealedKey, r.place())
	if err != nil {
		return nil, err
	}
	parsed, err := x509.ParsePKCS8PrivateKey(der)
	if err != nil {
		return nil, err
	}
	signer, ok := parsed.(crypto.Signer)
	if !ok {
		return nil, fmt.Errorf("a %T cannot sign", parsed)
	}
	return signer, nil
}
