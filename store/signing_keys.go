package store

import (
	"context"
	"crypto/x509"
	"fmt"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/oauth"
)

const signingKeysTable = "signing_keys"

type signingKeyRow struct {
	ZoneID      string
	ID          string
	Algorithm   string
	SealedKey   string
	Certificate string
	SignsFrom   millis
	Expires     millis
	SharesUntil millis
}

func (r signingKeyRow) place() place { return place{signingKeysTable, r.ZoneID, r.ID} }

// SigningKeys returns the zone's keys by rising SignsFrom.
func (s *Store) SigningKeys(ctx context.Context) ([]oauth.Key, error) {
	return s.signingKeys.get(ctx, cacheKey{zoneID: zoneID(ctx)}, func() ([]oauth.Key, error) {
		var rows []signingKeyRow
		if err := s.from(ctx, signingKeysTable).Order("signs_from, id").Find(&rows).Error; err != nil {
			return nil, translate(err)
		}
		signers, err := s.parsedKeys.ofZone(zoneID(ctx), rows, s.sealer)
		if err != nil {
			return nil, err
		}
		keys := make([]oauth.Key, len(rows))
		for i, row := range rows {
			keys[i] = oauth.Key{
				ID: row.ID, Algorithm: row.Algorithm, Private: signers[row.sealed()], Certificate: row.Certificate,
				SignsFrom: row.SignsFrom.time(), Expires: row.Expires.time(), SharesUntil: row.SharesUntil.time(),
			}
		}
		return keys, nil
	})
}

// CreateSigningKey adds a key, encrypted.
func (s *Store) CreateSigningKey(ctx context.Context, key oauth.Key) error {
	der, err := x509.MarshalPKCS8PrivateKey(key.Private)
	if err != nil {
		return fmt.Errorf("encode signing key %s: %w", key.ID, err)
	}
	row := signingKeyRow{
		ZoneID: zoneID(ctx), ID: key.ID, Algorithm: key.Algorithm, Certificate: key.Certificate,
		SignsFrom: toMillis(key.SignsFrom), Expires: toMillis(key.Expires), SharesUntil: toMillis(key.SharesUntil),
	}
	if row.SealedKey, err = s.sealer.seal(der, row.place()); err != nil {
		return err
	}
	return s.changeCached(ctx, func(ctx context.Context) error {
		return translate(s.write(ctx).Table(signingKeysTable).Create(&row).Error)
	})
}

// RescheduleSigningKey stores a key's times.
func (s *Store) RescheduleSigningKey(ctx context.Context, key oauth.Key) error {
	row := signingKeyRow{SignsFrom: toMillis(key.SignsFrom), Expires: toMillis(key.Expires), SharesUntil: toMillis(key.SharesUntil)}
	return s.changeCached(ctx, func(ctx context.Context) error {
		times := s.into(ctx, signingKeysTable).Where("id = ?", key.ID).Select("signs_from", "expires", "shares_until")
		return affecting(times.Updates(&row), identity.ErrNotFound)
	})
}

// RemoveSigningKey deletes a key.
func (s *Store) RemoveSigningKey(ctx context.Context, id string) error {
	return s.changeCached(ctx, func(ctx context.Context) error {
		return affecting(deleteRows(s.into(ctx, signingKeysTable).Where("id = ?", id)), identity.ErrNotFound)
	})
}

// ReplaceSigningKeys makes these the zone's only keys.
func (s *Store) ReplaceSigningKeys(ctx context.Context, keys []oauth.Key) error {
	return s.changeCached(ctx, func(ctx context.Context) error {
		if err := deleteRows(s.into(ctx, signingKeysTable)).Error; err != nil {
			return translate(err)
		}
		for _, key := range keys {
			if err := s.CreateSigningKey(ctx, key); err != nil {
				return err
			}
		}
		return nil
	})
}
