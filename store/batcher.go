package store

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/postern-auth/postern/identity"
)

const (
	maxBatch = 128
	// patience is how long a slow batch or a dead connection can hold up those behind it.
	patience = 100 * time.Millisecond
	// batchTimeout ends a batch, which has no one caller whose deadline could.
	batchTimeout = 10 * time.Second
)

// batcher sends the statements of parallel callers together. Nobody waits for
// a batch to fill: what arrives while one is under way is the next. So a
// statement still runs after it was asked for, and sees all that came before.
type batcher struct {
	// send runs all of the statements or none.
	send func(ctx context.Context, statements []*statement) error

	mu      sync.Mutex
	waiting []*batched
	running bool
}

type batched struct {
	statements []*statement
	done       chan error
}

// run returns when the statements have run. After an error they may still be
// running, so their results must not be read.
func (b *batcher) run(ctx context.Context, statements ...*statement) error {
	if err := ctx.Err(); err != nil {
		return translate(err)
	}
	entry := &batched{statements: statements, done: make(chan error, 1)}
	b.mu.Lock()
	b.waiting = append(b.waiting, entry)
	if !b.running {
		b.running = true
		go b.work()
	}
	b.mu.Unlock()

	select {
	case err := <-entry.done:
		return err
	case <-ctx.Done():
		b.mu.Lock()
		defer b.mu.Unlock()
		b.waiting = slices.DeleteFunc(b.waiting, func(other *batched) bool { return other == entry })
		return translate(ctx.Err())
	}
}

// work sends batches until none is left, or until it is so slow that another worker has taken over.
func (b *batcher) work() {
	for batch := b.next(); len(batch) > 0; batch = b.next() {
		relief := time.AfterFunc(patience, b.work)
		b.settle(batch)
		if !relief.Stop() {
			return
		}
	}
}

func (b *batcher) next() []*batched {
	b.mu.Lock()
	defer b.mu.Unlock()
	batch := slices.Clone(b.waiting[:min(len(b.waiting), maxBatch)])
	b.waiting = slices.Delete(b.waiting, 0, len(batch))
	b.running = len(batch) > 0
	return batch
}

// settle answers each caller. If one of them may be at fault, each gets a try alone.
func (b *batcher) settle(batch []*batched) {
	var statements []*statement
	for _, entry := range batch {
		statements = append(statements, entry.statements...)
	}
	ctx, cancel := context.WithTimeout(context.Background(), batchTimeout)
	defer cancel()
	err := b.send(ctx, statements)
	oneAtFault := len(batch) > 1 && err != nil && (!errors.Is(err, identity.ErrUnavailable) || isDeadlock(err))
	for _, entry := range batch {
		if oneAtFault {
			err = b.send(ctx, entry.statements)
		}
		entry.done <- err
	}
}
