package oauth

import (
	"context"
	"net/http"
	"strings"
	"time"

	"github.com/postern-auth/postern/identity"
)

// passcodeLifetime is UAA's.
const passcodeLifetime = 5 * time.Minute

// passcodeLogin is what a passcode stands for. The JSON names are a stored format.
type passcodeLogin struct {
	UserID string `json:"user"`
	Origin string `json:"origin"`
	// Stamp is the user's, so that whatever ends their tokens ends the passcode.
	Stamp string `json:"stamp"`
}

var errBadPasscode = invalidGrant("The passcode is not valid, was used or has expired").inUAA(http.StatusUnauthorized, "unauthorized")

// IssuePasscode returns a code that stands in once, within five minutes, for the
// person's name and password in the password grant. It cancels their previous one.
func (p *Provider) IssuePasscode(ctx context.Context, login identity.Login) (code string, err error) {
	user := login.User
	err = p.store.Atomically(ctx, func(ctx context.Context) error {
		if code, err = p.passcodes.Issue(ctx, user.ID, passcodeLogin{UserID: user.ID, Origin: login.Origin, Stamp: user.Stamp}); err != nil {
			return err
		}
		return p.recordPasscode(ctx, user, "passcode_issued")
	})
	return code, err
}

// loginByPasscode returns the login behind a passcode, which commit uses up. It
// has no time, as nobody has just shown a password.
func (p *Provider) loginByPasscode(ctx context.Context, flow *issuance) (identity.Login, error) {
	// People copy the code by hand.
	code := strings.ToUpper(strings.TrimSpace(flow.request.Form.Get("passcode")))
	held, err := p.passcodes.Peek(ctx, code)
	switch {
	case isNotFound(err):
		return identity.Login{}, errBadPasscode
	case err != nil:
		return identity.Login{}, err
	case !flow.client.allowsOrigin(held.Origin):
		refusal := unauthorizedClient("The client does not accept users of the origin %s", held.Origin)
		return identity.Login{}, refusal.inUAA(http.StatusUnauthorized, "unauthorized_client")
	}
	standing, err := p.chain.Recheck(ctx, held.UserID, held.Origin)
	if isRefusal(err) || err == nil && standing.User.Stamp != held.Stamp {
		return identity.Login{}, errBadPasscode
	}
	flow.passcode = code
	return identity.Login{Standing: standing, Origin: held.Origin}, err
}

func (p *Provider) usePasscode(ctx context.Context, flow *issuance) error {
	if _, err := p.passcodes.Redeem(ctx, flow.passcode); isNotFound(err) {
		return errBadPasscode
	} else if err != nil {
		return err
	}
	return p.recordPasscode(ctx, flow.user, "passcode_used")
}

func (p *Provider) recordPasscode(ctx context.Context, user identity.User, verb string) error {
	return identity.Change[struct{}]{Target: identity.Target{Type: "user", ID: user.ID, Name: user.Name}, Verb: verb}.Record(ctx, p.store)
}
