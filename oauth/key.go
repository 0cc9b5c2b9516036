package oauth

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/cryptosigner"

	"github.com/postern-auth/postern/oauth/internal/signer"
)

const rsaBits = 2048

// algorithms are the only ones accepted in a token's header.
var algorithms = []jose.SignatureAlgorithm{
	jose.RS256, jose.RS384, jose.RS512, jose.PS256, jose.PS384, jose.PS512, jose.ES256, jose.ES384, jose.ES512,
}

// Key is a signing key.
type Key struct {
	ID        string
	Algorithm string
	Private   crypto.Signer `json:"-"`
	// Certificate is optional PEM, published beside the key.
	Certificate string
	// SignsFrom is when the key takes over from older ones. It is published before that.
	SignsFrom time.Time
	// Expires, unless zero, is when the key stops being published and accepted.
	Expires time.Time
	// SharesUntil is set on the key with which a zone leaves the default zone's
	// keys. Until then, those are still published and accepted there.
	SharesUntil time.Time
}

func (k Key) expired(now time.Time) bool { return !k.Expires.IsZero() && k.Expires.Before(now) }

// signerAt returns the index of the last key whose time has come, or -1.
func signerAt(keys []Key, now time.Time) int {
	for i, key := range slices.Backward(keys) {
		if !key.SignsFrom.After(now) {
			return i
		}
	}
	return -1
}

// generateKey returns a new RS256 or ES256 key that signs from now.
func generateKey(algorithm string) (Key, error) {
	key := Key{ID: "key-" + strings.ToLower(rand.Text()[:12]), Algorithm: algorithm, SignsFrom: time.Now()}
	var err error
	switch jose.SignatureAlgorithm(algorithm) {
	case jose.RS256:
		key.Private, err = rsa.GenerateKey(rand.Reader, rsaBits)
	case jose.ES256:
		key.Private, err = ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	default:
		err = fmt.Errorf("cannot generate a key for %q; use RS256 or ES256", algorithm)
	}
	return key, err
}

// sign returns the payload as a compact JWT. UAA's resource servers read the
// address of the key set from the header.
func (k Key) sign(payload []byte, keySetURL string) (string, error) {
	options := (&jose.SignerOptions{}).WithType("JWT").WithHeader("kid", k.ID).WithHeader("jku", keySetURL)
	private, err := signer.For(k.Private)
	if err != nil {
		return "", fmt.Errorf("signing key %s: %w", k.ID, err)
	}
	jws, err := jose.NewSigner(jose.SigningKey{Algorithm: jose.SignatureAlgorithm(k.Algorithm), Key: cryptosigner.Opaque(private)}, options)
	if err != nil {
		return "", fmt.Errorf("signing key %s: %w", k.ID, err)
	}
	signed, err := jws.Sign(payload)
	if err != nil {
		return "", fmt.Errorf("signing key %s: %w", k.ID, err)
	}
	return signed.CompactSerialize()
}

// publicJWK returns the public key as a JWK, with UAA's PEM "value" added.
func (k Key) publicJWK() (json.RawMessage, error) {
	jwk := jose.JSONWebKey{Key: k.Private.Public(), KeyID: k.ID, Algorithm: k.Algorithm, Use: "sig"}
	if block, _ := pem.Decode([]byte(k.Certificate)); block != nil {
		certificate, err := x509.ParseCertificate(block.Bytes)
		if err != nil {
			return nil, fmt.Errorf("certificate of signing key %s: %w", k.ID, err)
		}
		jwk.Certificates = []*x509.Certificate{certificate}
		jwk.CertificateThumbprintSHA256 = thumbprint(crypto.SHA256, block.Bytes)
		jwk.CertificateThumbprintSHA1 = thumbprint(crypto.SHA1, block.Bytes)
	}
	der, err := x509.MarshalPKIXPublicKey(jwk.Key)
	if err != nil {
		return nil, err
	}
	value, err := json.Marshal(strings.TrimSpace(string(pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: der}))))
	if err != nil {
		return nil, err
	}
	return encodeWith(jwk, map[string]json.RawMessage{"value": value})
}

func thumbprint(algorithm crypto.Hash, der []byte) []byte {
	hash := algorithm.New()
	hash.Write(der)
	return hash.Sum(nil)
}
