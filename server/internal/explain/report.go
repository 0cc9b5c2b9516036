package explain

import (
	"encoding/json"

	"github.com/postern-auth/postern/identity"
)

// Outcome is how a login would end.
type Outcome string

// The outcomes. NeedsPassword means that a source can be asked only with the person's password.
const (
	Accepted      Outcome = "accepted"
	Refused       Outcome = "refused"
	Unavailable   Outcome = "unavailable"
	NeedsPassword Outcome = "needs_password"
)

// Report is a login, told step by step. Its JSON form is the API's reply.
type Report struct {
	Outcome         Outcome `json:"outcome"`
	PasswordChecked bool    `json:"passwordChecked"`
	// Reason is the true one, which the person may not have been told.
	Reason identity.Reason `json:"reason,omitempty"`
	Advice *Advice         `json:"advice,omitempty"`

	Steps   []Step   `json:"steps"`
	Account *Account `json:"account,omitempty"`
	User    *User    `json:"user,omitempty"`
	// Groups are the person's own groups in their source, each with those that contain it.
	Groups []Group `json:"groups"`
	Scopes []Scope `json:"scopes"`
	Client *Client `json:"client,omitempty"`
}

// Advice says what is wrong, and which setting would change it.
type Advice struct {
	Problem   string `json:"problem"`
	ConfigKey string `json:"configKey,omitempty"`
}

// Step is one thing that the login did.
type Step struct {
	Origin       string  `json:"origin,omitempty"`
	Name         string  `json:"name"`
	Facts        []Fact  `json:"facts,omitempty"`
	Advice       *Advice `json:"advice,omitempty"`
	Milliseconds float64 `json:"ms"`
}

// Fact is a labelled detail of a Step.
type Fact struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Account is the person as their source knows them.
type Account struct {
	Origin     string              `json:"origin"`
	ID         string              `json:"id,omitempty"`
	Name       string              `json:"userName"`
	DN         string              `json:"dn,omitempty"`
	Email      string              `json:"email,omitempty"`
	GivenName  string              `json:"givenName,omitempty"`
	FamilyName string              `json:"familyName,omitempty"`
	Phone      string              `json:"phoneNumber,omitempty"`
	State      string              `json:"state"`
	Roles      []string            `json:"roles,omitempty"`
	Attributes identity.Attributes `json:"attributes,omitempty"`
}

// User is who the login would be, here. ID is empty if it would create them.
type User struct {
	ID     string `json:"id,omitempty"`
	Name   string `json:"userName"`
	Origin string `json:"origin"`
}

// Group is a group in the person's source.
type Group struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	// Scopes are those that this group itself gives.
	Scopes []string `json:"scopes,omitempty"`
	Within []Group  `json:"within,omitempty"`
}

// Scope is a scope that the user holds, or that they or the client might be expected to.
type Scope struct {
	Name string `json:"name"`
	Held bool   `json:"held"`
	// Because lists each way in which the user holds it.
	Because []Cause `json:"because,omitempty"`
	// Granted says that the client gets it. If it does not, or nobody can, Advice says why.
	Granted bool    `json:"granted"`
	Advice  *Advice `json:"advice,omitempty"`
}

// byDefault is the Kind of a default group.
const byDefault = "default"

// Cause is one way in which a user holds a scope.
type Cause struct {
	// Kind is "mapping", "group name", "plug-in", "membership", "nesting" or "default".
	Kind string `json:"kind"`
	// From is the external group, or the origin of a membership.
	From string `json:"from,omitempty"`
}

// Client is what the client would be given.
type Client struct {
	ID string `json:"id"`
	// Refusal says why it would get no token at all.
	Refusal      string          `json:"refusal,omitempty"`
	AccessClaims json.RawMessage `json:"accessToken,omitempty"`
	IDClaims     json.RawMessage `json:"idToken,omitempty"`
}
