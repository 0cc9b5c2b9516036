// Package throttle limits how fast one address may guess passwords and client
// secrets. It counts failures, not requests.
//
// An address has one allowance for passwords. A client that proves a secret
// speaks for many people, so it has its own at each address, and each of its
// successes takes back a failure. Wrong secrets are counted apart, by client.
package throttle

import (
	"context"
	"errors"
	"net/http"
	"net/netip"
	"sync/atomic"

	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/oauth"
)

// Options are the parts of a Guard.
type Options struct {
	// Rate is the failures per second that are let through after Burst. Zero is no limit.
	Rate  float64
	Burst int
	// Client finds a client in the context's zone.
	Client func(ctx context.Context, id string) (oauth.Client, error)
}

// Guard holds this instance's allowances.
type Guard struct {
	options Options
	limiter *limiter
}

// New returns a Guard.
func New(options Options) *Guard {
	guard := &Guard{options: options}
	if options.Rate > 0 {
		guard.limiter = newLimiter(options.Rate, options.Burst)
	}
	return guard
}

// Attempt is a request that is charged or not, depending on how it ends.
type Attempt struct {
	limiter *limiter
	// secret and password are the allowances at stake. Each may be nil.
	secret, password *key
	// anonymous is set when nothing but a login can show who the caller is.
	anonymous bool
	// hasSecret is set when a success proves the client's secret.
	hasSecret bool
	// isGrant is set where the status shows a success, even one without a new login, such as a passcode's.
	isGrant  bool
	loggedIn atomic.Bool
}

type attemptKey struct{}

// Admit returns the request to go on with, or a 429. The right password or
// secret is refused too, or the refusal would tell it from a wrong one. The
// Attempt is nil if nothing is at stake.
func (g *Guard) Admit(r *http.Request, route web.Route, address netip.Addr) (*http.Request, *Attempt, error) {
	if g.limiter == nil {
		return r, nil, nil
	}
	claim, err := g.claimOf(r, route)
	guesses := route.TakesPasswords && (route.Path != tokenPath || r.Form.Get("grant_type") == oauth.GrantPassword)
	if err != nil || !claim.made && !guesses {
		return r, nil, err
	}
	attempt, network := &Attempt{limiter: g.limiter, hasSecret: claim.hasSecret, isGrant: route.Path == tokenPath}, networkOf(address)
	if claim.made {
		attempt.secret = &key{network: network, secrets: true, zoneID: claim.zoneID, clientID: claim.clientID}
	}
	if guesses {
		attempt.password, attempt.anonymous = &key{network: network}, route.Access == nil
		if claim.hasSecret {
			attempt.password.zoneID, attempt.password.clientID, attempt.anonymous = claim.zoneID, claim.clientID, false
		}
		r = r.WithContext(context.WithValue(r.Context(), attemptKey{}, attempt))
	}
	if err := attempt.refusal(); err != nil {
		return r, nil, err
	}
	return r, attempt, nil
}

func (a *Attempt) refusal() error {
	for _, allowance := range [...]*key{a.secret, a.password} {
		if allowance == nil {
			continue
		}
		if wait := a.limiter.wait(*allowance); wait > 0 {
			return &web.Error{
				Status: http.StatusTooManyRequests, Code: "too_many_requests", RetryAfter: wait,
				Description: "Too many failed attempts have come from this address. Try again shortly.",
			}
		}
	}
	return nil
}

// LoggedIn notes that the context's request has proven who its person is.
func LoggedIn(ctx context.Context) {
	if attempt, ok := ctx.Value(attemptKey{}).(*Attempt); ok {
		attempt.loggedIn.Store(true)
	}
}

// Settle charges the attempt if it failed. It takes the status of the reply and the handler's error.
func (a *Attempt) Settle(status int, err error) {
	switch {
	case a == nil || status >= http.StatusInternalServerError:
		// An outage is not the caller's doing.
	case a.secret != nil && errors.Is(err, oauth.ErrClientAuthentication):
		a.limiter.charge(*a.secret)
	default:
		if a.hasSecret && status < http.StatusBadRequest {
			a.limiter.forgive(*a.secret)
		}
		if a.password != nil {
			a.settlePassword(status)
		}
	}
}

func (a *Attempt) settlePassword(status int) {
	switch {
	case a.loggedIn.Load(), a.isGrant && status == http.StatusOK:
		// Elsewhere, whoever has one account could pay for guesses with it.
		if a.password.clientID != "" {
			a.limiter.forgive(*a.password)
		}
	case a.anonymous, status >= http.StatusBadRequest && status != web.StatusCallerLeft:
		a.limiter.charge(*a.password)
	}
}
