package server

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"runtime/debug"
	"strconv"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
	"github.com/postern-auth/postern/server/internal/throttle"
)

const (
	// lateMargin is how long after its deadline a handler may still give its own answer.
	lateMargin = 250 * time.Millisecond
	// hangUpGrace lets a request finish after its caller has left. Interrupting a
	// statement costs its connection, so callers who give up on a busy server
	// would otherwise make it busier.
	hangUpGrace = time.Second
)

// dispatch is what every request goes through: limits, its zone, the route's
// access rule, the handler, metrics, and one line of log.
func (s *Server) dispatch(out http.ResponseWriter, r *http.Request, route web.Route) {
	started, id, limits := time.Now(), rand.Text()[:16], &s.config.Limits
	address := clientAddress(r, s.config.TrustedProxies)
	actor := identity.Actor{Address: address.String()}
	ctx, cancel := context.WithTimeout(withRequestID(context.WithoutCancel(r.Context()), id), limits.RequestTimeout)
	defer cancel()
	defer context.AfterFunc(r.Context(), func() { time.AfterFunc(hangUpGrace, cancel) })()
	r = r.WithContext(identity.WithActor(web.WithSite(ctx, s.site), actor))
	r.Body = http.MaxBytesReader(out, r.Body, limits.MaxBodyBytes)

	s.setCommonHeaders(out.Header(), id)
	w := newReply(out)
	overdue := time.AfterFunc(limits.RequestTimeout+lateMargin, func() {
		w.preempt(func(w http.ResponseWriter) { writeFailure(w, r, route, web.Classify(context.DeadlineExceeded)) })
	})
	defer overdue.Stop()

	status, zoneID := s.handle(w, r, route, address)
	took := time.Since(started)
	s.metrics.Request(route.Method, route.Path, status, took)
	s.logRequest(ctx, requestLine{route: &route, status: status, took: took, zoneID: zoneID, address: actor.Address})
}

func (s *Server) setCommonHeaders(header http.Header, requestID string) {
	header.Set(web.RequestIDHeader, requestID)
	header.Set("Cache-Control", "no-store")
	header.Set("X-Content-Type-Options", "nosniff")
	if s.site.Secure() {
		// Without includeSubDomains: other services may live below our host, and each zone sends its own.
		header.Set("Strict-Transport-Security", "max-age=31536000")
	}
	if s.stopping.Load() {
		// Callers then move to other instances, rather than find their connection closed under them.
		header.Set("Connection", "close")
	}
}

// handle answers the request, and returns how, and the zone that it got to.
func (s *Server) handle(w *reply, r *http.Request, route web.Route, address netip.Addr) (status int, zoneID string) {
	var attempt *throttle.Attempt
	err := recovering(func() (err error) {
		if r, err = s.admit(r, route); err != nil {
			return err
		}
		if r, attempt, err = s.throttle.Admit(r, route, address); err != nil {
			return err
		}
		return route.Handle(w, r)
	})
	if err != nil {
		s.fail(w, r, route, err)
	}
	// A handler that wrote nothing has succeeded.
	w.WriteHeader(http.StatusOK)
	if status = w.sent(); callerLeft(r, status) {
		status = web.StatusCallerLeft
	}
	attempt.Settle(status, err)
	return status, identity.ZoneOf(r.Context()).ID
}

// callerLeft tells a request that was abandoned from an outage.
func callerLeft(r *http.Request, status int) bool {
	return status == http.StatusServiceUnavailable && errors.Is(r.Context().Err(), context.Canceled)
}

// admit places the request in its zone and enforces the route's access rule.
// It returns the request as far as it got.
func (s *Server) admit(r *http.Request, route web.Route) (*http.Request, error) {
	if limit := s.config.Limits.MaxBodyBytes; r.ContentLength > limit {
		return r, &http.MaxBytesError{Limit: limit}
	}
	ctx, err := s.tenancy.Enter(r)
	if err != nil {
		return r, err
	}
	if r = r.WithContext(ctx); route.Access == nil {
		return r, nil
	}
	if r, err = s.asTokenHolder(r); err != nil {
		return r, err
	}
	return r, route.Access.Check(r)
}

func recovering(work func() error) (err error) {
	defer func() {
		if recovered := recover(); recovered != nil {
			err = fmt.Errorf("panic: %v\n%s", recovered, debug.Stack())
		}
	}()
	return work()
}

func (s *Server) fail(w *reply, r *http.Request, route web.Route, err error) {
	failure := web.Classify(err)
	s.noteDenial(r, route, failure)
	if failure.Status >= http.StatusInternalServerError && !callerLeft(r, failure.Status) {
		s.logger.ErrorContext(r.Context(), "request failed", "route", route.Path, "error", err)
		if ended := r.Context().Err(); ended != nil {
			// Libraries report an interruption in many ways.
			failure = web.Classify(ended)
		}
	}
	if w.sent() == 0 {
		writeFailure(w, r, route, failure)
	}
}

func writeFailure(w http.ResponseWriter, r *http.Request, route web.Route, failure *web.Error) {
	if failure.Challenge != "" {
		w.Header().Set("WWW-Authenticate", failure.Challenge)
	}
	if wait := failure.RetryAfter; wait > 0 {
		w.Header().Set("Retry-After", strconv.Itoa(int((wait+time.Second-1)/time.Second)))
	}
	if route.Fail == nil {
		route.Fail = web.WriteError
	}
	route.Fail(w, r, failure)
}
