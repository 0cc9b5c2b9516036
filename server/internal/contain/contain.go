// Package contain calls code that may be a plug-in's, so that its faults cost one call and nothing else.
package contain

import (
	"context"
	"fmt"
)

// Call turns a panic into an error, and returns when the context ends even if the function ignores that.
func Call[T any](ctx context.Context, function func(ctx context.Context) (T, error)) (T, error) {
	type outcome struct {
		value T
		err   error
	}
	ended := make(chan outcome, 1)
	go func() {
		defer func() {
			if recovered := recover(); recovered != nil {
				// The value may hold a token or a message, so only its type is kept.
				ended <- outcome{err: fmt.Errorf("panicked with a %T", recovered)}
			}
		}()
		value, err := function(ctx)
		ended <- outcome{value, err}
	}()
	select {
	case result := <-ended:
		return result.value, result.err
	case <-ctx.Done():
		return *new(T), ctx.Err()
	}
}
