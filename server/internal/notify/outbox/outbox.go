// Package outbox does work in the background that must outlast a failure or a
// restart. Jobs wait in the store, sealed, where any instance may claim them.
// A job is done at least once, unless it expires first.
package outbox

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/server/internal/contain"
	"github.com/postern-auth/postern/store"
)

const (
	// pollInterval bounds the wait of a retry that is due, or of a job that another instance left.
	pollInterval = time.Second
	// workTimeout is well within the lease, so that two instances never work on one job.
	workTimeout = 45 * time.Second
	lease       = 2 * time.Minute
	// settleTimeout bounds the noting of an outcome, which a shutdown waits for.
	settleTimeout = 5 * time.Second

	firstRetry   = time.Second
	longestRetry = 5 * time.Minute
)

// Options describe a queue of jobs that each stand for a T.
type Options[T any] struct {
	Store *store.Store
	// Name is stored with each job.
	Name string
	// Workers is how many jobs this instance does at a time.
	Workers int
	// EnterZone returns the context in which a zone's jobs are done.
	EnterZone func(ctx context.Context, zoneID string) (context.Context, error)
	// Work is tried again after any error but identity.ErrUndeliverable.
	Work   func(ctx context.Context, payload T) error
	Logger *slog.Logger
}

// Queue is one queue of the outbox.
type Queue[T any] struct {
	options Options[T]
	woken   chan struct{}
}

// New returns a Queue, which does nothing until Run.
func New[T any](options Options[T]) *Queue[T] {
	options.Logger = options.Logger.With("queue", options.Name)
	return &Queue[T]{options: options, woken: make(chan struct{}, 1)}
}

// Add stores a job, within the context's transaction if there is one.
func (q *Queue[T]) Add(ctx context.Context, payload T, expires time.Time) error {
	encoded, err := json.Marshal(payload)
	if err != nil {
		return fmt.Errorf("encode a job for %s: %w", q.options.Name, err)
	}
	return q.options.Store.AddJob(ctx, q.options.Name, encoded, expires)
}

// Wake spares jobs that were just committed the wait for the next poll.
func (q *Queue[T]) Wake() {
	select {
	case q.woken <- struct{}{}:
	default:
	}
}

// Run does jobs until the context ends.
func (q *Queue[T]) Run(ctx context.Context) {
	var working sync.WaitGroup
	defer working.Wait()
	busy := make(chan struct{}, q.options.Workers)
	for ctx.Err() == nil {
		busy <- struct{}{}
		job, err := q.claim(ctx)
		if err == nil {
			working.Go(func() {
				defer func() { <-busy }()
				q.settle(ctx, job, q.attempt(ctx, job))
			})
			continue
		}
		<-busy
		if !errors.Is(err, identity.ErrNotFound) {
			q.options.Logger.WarnContext(ctx, "could not read the outbox", "error", err)
		}
		select {
		case <-ctx.Done():
		case <-q.woken:
		case <-time.After(pollInterval):
		}
	}
}

// claim is not cut short by a shutdown, which could leave a job leased to nobody.
func (q *Queue[T]) claim(ctx context.Context) (store.Job, error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), settleTimeout)
	defer cancel()
	return q.options.Store.ClaimJob(ctx, q.options.Name, lease)
}

func (q *Queue[T]) attempt(ctx context.Context, job store.Job) error {
	ctx, cancel := context.WithTimeout(ctx, min(workTimeout, time.Until(job.Expires)))
	defer cancel()
	var payload T
	if err := json.Unmarshal(job.Payload, &payload); err != nil {
		return fmt.Errorf("decode the job: %w", err)
	}
	inZone, err := q.options.EnterZone(ctx, job.ZoneID)
	if err != nil {
		return err
	}
	_, err = contain.Call(inZone, func(ctx context.Context) (struct{}, error) { return struct{}{}, q.options.Work(ctx, payload) })
	return err
}

func (q *Queue[T]) settle(running context.Context, job store.Job, outcome error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(running), settleTimeout)
	defer cancel()
	logger := q.options.Logger.With("zone", job.ZoneID, "job", job.ID, "tries", job.Tries)
	var err error
	switch retry := time.Now().Add(backoff(job.Tries)); {
	case outcome == nil:
		err = q.options.Store.DeleteJob(ctx, job)
	case running.Err() != nil:
		err = q.options.Store.PostponeJob(ctx, job, time.Now())
	case errors.Is(outcome, identity.ErrUndeliverable) || retry.After(job.Expires):
		err = q.options.Store.DeleteJob(ctx, job)
		logger.ErrorContext(ctx, "gave up on a message", "error", outcome)
	default:
		err = q.options.Store.PostponeJob(ctx, job, retry)
		logger.WarnContext(ctx, "a message failed and will be tried again", "error", outcome)
	}
	if err != nil {
		logger.WarnContext(ctx, "could not update the outbox", "error", err)
	}
}

func backoff(tries int) time.Duration {
	const enoughDoublings = 16
	return min(firstRetry<<min(tries-1, enoughDoublings), longestRetry)
}
