package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/sync/errgroup"
)

// crowd is all the callers of one server.
type crowd struct {
	*subject
	callers []*caller
}

func newCrowd(ctx context.Context, s *subject, connections int) (crowd, error) {
	c := crowd{subject: s}
	keys := oidc.NewRemoteKeySet(ctx, "http://"+s.address+s.dialect.keysPath)
	for i := range connections {
		connection, err := dial(ctx, s.address)
		if err != nil {
			c.close()
			return crowd{}, err
		}
		share := s.people[i*len(s.people)/connections : (i+1)*len(s.people)/connections]
		c.callers = append(c.callers, &caller{conn: connection, subject: s, keys: keys, own: share})
	}
	return c, nil
}

func (c crowd) close() {
	for _, caller := range c.callers {
		caller.close()
	}
}

// result is one turn.
type result struct {
	rate     float64
	p50, p99 time.Duration
	// cpu is for each request.
	cpu usage
	// failed requests were sent again, and are not in the rate.
	failed int
}

// drive has each caller send requests, one after another, while more says so.
// The first wrong reply ends the run.
func (c crowd) drive(ctx context.Context, more func(c *caller, sent int) bool, send func(ctx context.Context, c *caller, sent int) error) (result, error) {
	before, err := c.usage()
	if err != nil {
		return result{}, err
	}
	var failed atomic.Int64
	began := time.Now()
	latencies := make([][]time.Duration, len(c.callers))
	group, ctx := errgroup.WithContext(ctx)
	for i, caller := range c.callers {
		group.Go(func() error {
			for sent := 0; more(caller, sent) && ctx.Err() == nil; sent++ {
				start := time.Now()
				err := send(ctx, caller, sent)
				for ; errors.Is(err, errServerFailed) && c.dialect.mayFail && time.Since(start) < replyTimeout; err = send(ctx, caller, sent) {
					failed.Add(1)
				}
				if err != nil {
					return fmt.Errorf("%s: %w", c.name, err)
				}
				latencies[i] = append(latencies[i], time.Since(start))
			}
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return result{}, err
	}
	took, all := time.Since(began), slices.Sorted(slices.Values(slices.Concat(latencies...)))
	after, err := c.usage()
	return result{
		rate: float64(len(all)) / took.Seconds(), p50: all[len(all)/2], p99: all[len(all)*99/100],
		cpu: after.since(before, len(all)), failed: int(failed.Load()),
	}, err
}

// during runs a work for a time.
func (c crowd) during(ctx context.Context, length time.Duration, w work) (result, error) {
	end := time.Now().Add(length)
	return c.drive(ctx,
		func(_ *caller, sent int) bool { return sent == 0 || time.Now().Before(end) },
		func(ctx context.Context, c *caller, _ int) error { return w.send(ctx, c) })
}

// everyone logs each person in once.
func (c crowd) everyone(ctx context.Context) (result, error) {
	return c.drive(ctx, func(c *caller, sent int) bool { return sent < len(c.own) }, func(ctx context.Context, c *caller, sent int) error {
		_, err := c.login(ctx, c.own[sent], false)
		return err
	})
}

// hold gives each caller fresh tokens.
func (c crowd) hold(ctx context.Context) error {
	_, err := c.drive(ctx, func(_ *caller, sent int) bool { return sent < heldPerConnection }, func(ctx context.Context, c *caller, sent int) error {
		granted, err := c.login(ctx, c.own[sent], true)
		c.held = append(c.held[:sent], granted)
		return err
	})
	return err
}

// median takes each figure's own median.
func median(turns []result) result {
	return result{
		rate: medianOf(turns, func(r result) float64 { return r.rate }),
		p50:  medianOf(turns, func(r result) time.Duration { return r.p50 }),
		p99:  medianOf(turns, func(r result) time.Duration { return r.p99 }),
		cpu: usage{
			server:    medianOf(turns, func(r result) time.Duration { return r.cpu.server }),
			database:  medianOf(turns, func(r result) time.Duration { return r.cpu.database }),
			directory: medianOf(turns, func(r result) time.Duration { return r.cpu.directory }),
			machine:   medianOf(turns, func(r result) time.Duration { return r.cpu.machine }),
		},
		failed: medianOf(turns, func(r result) int { return r.failed }),
	}
}

func medianOf[T any, F cmp.Ordered](values []T, figure func(T) F) F {
	figures := make([]F, len(values))
	for i, value := range values {
		figures[i] = figure(value)
	}
	slices.Sort(figures)
	return figures[len(figures)/2]
}
