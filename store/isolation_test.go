package store_test

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"errors"
	"testing"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/oauth"
)

// some turns an empty list into ErrNotFound.
func some[T any](values []T, err error) error {
	if err == nil && len(values) == 0 {
		return identity.ErrNotFound
	}
	return err
}

func TestNothingOfOneZoneIsFoundInAnother(t *testing.T) {
	eachStore(t, func(t *testing.T, f fixture) {
		later := time.Now().Add(time.Hour)
		user, group := f.newUser(t, "uaa", "kim"), f.newGroup(t, "ops")
		membership := []identity.Membership{{GroupID: group.ID, MemberID: user.ID, Type: identity.UserMember, Origin: "uaa"}}
		private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
		must(t, errors.Join(err,
			errorOf(f.AddMemberships(f.ctx, membership)),
			errorOf(f.AddMapping(f.ctx, identity.Mapping{GroupID: group.ID, Origin: "ldap", Key: "cn=ops"})),
			f.CreateClient(f.ctx, &oauth.Client{ID: "app"}),
			f.CreateProvider(f.ctx, &identity.Provider{ID: "p", Origin: "ldap"}),
			f.CreateSigningKey(f.ctx, oauth.Key{ID: "k", Algorithm: "ES256", Private: private}),
			f.CreateCode(f.ctx, oauth.Code{Digest: "d", Expires: later}),
			f.CreateTokens(f.ctx, []oauth.Token{{ID: "d", Expires: later}}),
			f.CreateSession(f.ctx, identity.Session{Digest: "d", Expires: later}),
			f.CreateTicket(f.ctx, identity.Ticket{Digest: "d", Purpose: "p", Expires: later}),
			f.AddFailure(f.ctx, "d", "1", time.Now(), later),
			f.SaveApprovals(f.ctx, []oauth.Approval{{UserID: user.ID, ClientID: "app", Scope: "s", Expires: later}}),
		))
		other := f.newZone(t, "other")
		for name, find := range map[string]func(context.Context) error{
			"user":         func(ctx context.Context) error { return errorOf(f.User(ctx, user.ID)) },
			"user by name": func(ctx context.Context) error { return errorOf(f.UserByName(ctx, "uaa", "kim")) },
			"local user":   func(ctx context.Context) error { return errorOf(f.LocalUser(ctx, "kim")) },
			"group":        func(ctx context.Context) error { return errorOf(f.Group(ctx, group.ID)) },
			"groups":       func(ctx context.Context) error { return some(f.GroupsByName(ctx, []string{"ops"})) },
			"held groups":  func(ctx context.Context) error { return some(f.HeldGroups(ctx, user.ID)) },
			"joining":      func(ctx context.Context) error { return errorOf(f.AddMemberships(ctx, membership)) },
			"mappings":     func(ctx context.Context) error { return some(f.Mappings(ctx, identity.MappingQuery{})) },
			"client":       func(ctx context.Context) error { return errorOf(f.Client(ctx, "app")) },
			"providers":    func(ctx context.Context) error { return some(f.Providers(ctx)) },
			"keys":         func(ctx context.Context) error { return some(f.SigningKeys(ctx)) },
			"code":         func(ctx context.Context) error { return errorOf(f.Code(ctx, "d")) },
			"token":        func(ctx context.Context) error { return errorOf(f.Token(ctx, "d")) },
			"session":      func(ctx context.Context) error { return errorOf(f.Session(ctx, "d")) },
			"ticket":       func(ctx context.Context) error { return errorOf(f.Ticket(ctx, "p", "d")) },
			"failures":     func(ctx context.Context) error { return some(f.Failures(ctx, "d")) },
			"approvals":    func(ctx context.Context) error { return some(f.Approvals(ctx, user.ID, "app")) },
		} {
			if err := find(f.ctx); err != nil {
				t.Errorf("%s, in its own zone: %v", name, err)
			}
			if err := find(other); !errors.Is(err, identity.ErrNotFound) {
				t.Errorf("%s, in another zone: %v", name, err)
			}
		}
	})
}
