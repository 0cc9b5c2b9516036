package oauth

import (
	"context"
	"slices"
	"time"

	"github.com/postern-auth/postern/identity"
)

// usedCodeMemory is how long a replayed code still revokes what it gave.
const usedCodeMemory = 24 * time.Hour

// commit writes all that the flow produced, or nothing.
func (p *Provider) commit(ctx context.Context, flow *issuance) error {
	writes := p.writes(flow, identity.ZoneOf(ctx).Settings.Tokens)
	switch {
	case len(writes) == 0:
		return nil
	case len(writes) == 1 && flow.passcode == "":
		// Outside a transaction, it can share a commit with other requests. Using a passcode is two writes.
		return writes[0](ctx)
	}
	return p.store.Atomically(ctx, func(ctx context.Context) error {
		for _, write := range writes {
			if err := write(ctx); err != nil {
				return err
			}
		}
		return nil
	})
}

func (p *Provider) writes(flow *issuance, policy identity.TokenPolicy) (writes []func(context.Context) error) {
	add := func(write func(context.Context) error) { writes = append(writes, write) }
	if code := flow.redeemed; code != nil {
		add(func(ctx context.Context) error {
			return p.store.UseCode(ctx, code.Digest, flow.now.Add(usedCodeMemory))
		})
	}
	if flow.passcode != "" {
		add(func(ctx context.Context) error { return p.usePasscode(ctx, flow) })
	}
	if flow.newCode != nil {
		add(func(ctx context.Context) error { return p.store.CreateCode(ctx, *flow.newCode) })
	}
	newRefresh := slices.ContainsFunc(flow.newTokens, func(token Token) bool { return token.Refresh })
	if newRefresh && policy.UniqueRefresh {
		add(func(ctx context.Context) error { return p.store.DeleteOtherRefreshTokens(ctx, flow.grant) })
	}
	if old := flow.refreshed; newRefresh && old != nil {
		add(func(ctx context.Context) error {
			return p.store.RotateToken(ctx, old.ID, flow.newTokens, p.rotationGrace == 0)
		})
	} else if len(flow.newTokens) > 0 {
		add(func(ctx context.Context) error { return p.store.CreateTokens(ctx, flow.newTokens) })
	}
	return writes
}
