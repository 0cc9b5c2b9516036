package oauth

import "github.com/postern-auth/postern/identity"

// HashingWith returns the same Clients with another Hasher, for a start that
// may use every core. A secret that either has checked is known to both.
func (c *Clients) HashingWith(hasher *identity.Hasher) *Clients {
	return &Clients{store: c.store, secrets: &secretChecker{hasher: hasher, key: c.secrets.key, verdicts: c.secrets.verdicts}}
}
