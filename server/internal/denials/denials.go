// Package denials puts in the audit trail the requests that a valid token or login was not enough for.
package denials

import (
	"context"
	"net/http"
	"sync"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/time/rate"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/lrucache"
	"github.com/postern-auth/postern/internal/web"
)

const (
	// burst and interval ration each caller's events, so that none can flood the trail.
	burst    = 10
	interval = time.Minute
	// maxCallers bounds the memory in use. Those idle the longest are forgotten first.
	maxCallers = 4096
)

// Recorder holds this instance's rations.
type Recorder struct {
	journal identity.Journal

	mu      sync.Mutex
	rations *lru.Cache[caller, *ration]
}

// caller is a user through whichever client, or else a client.
type caller struct{ zoneID, userID, clientID string }

type ration struct {
	limiter    *rate.Limiter
	unrecorded int
}

// denial is what the trail keeps. It has no path, which may hold a secret.
type denial struct {
	Code string `json:"error"`
	// Unrecorded counts the caller's denials since the last one in the trail.
	Unrecorded int `json:"unrecorded,omitempty"`
}

// New returns a Recorder.
func New(journal identity.Journal) *Recorder {
	return &Recorder{journal: journal, rations: lrucache.New[caller, *ration](maxCallers)}
}

// Note records a route's failure if it is a 403 to a known user or client.
func (r *Recorder) Note(ctx context.Context, route web.Route, failure *web.Error) error {
	actor := identity.ActorOf(ctx)
	if failure.Status != http.StatusForbidden || actor.ClientID == "" && actor.UserID == "" {
		return nil
	}
	unrecorded, due := r.take(actor)
	if !due {
		return nil
	}
	target := identity.Target{Type: "access", ID: route.Method + " " + route.Path}
	return identity.Change[denial]{Target: target, Verb: "denied", After: &denial{Code: failure.Code, Unrecorded: unrecorded}}.Record(ctx, r.journal)
}

func (r *Recorder) take(actor identity.Actor) (unrecorded int, due bool) {
	who := caller{zoneID: actor.ZoneID, userID: actor.UserID}
	if actor.UserID == "" {
		who.clientID = actor.ClientID
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	own, found := r.rations.Get(who)
	if !found {
		own = &ration{limiter: rate.NewLimiter(rate.Every(interval), burst)}
		r.rations.Add(who, own)
	}
	if !own.limiter.Allow() {
		own.unrecorded++
		return 0, false
	}
	unrecorded, own.unrecorded = own.unrecorded, 0
	return unrecorded, true
}
