package accounts

import (
	"context"
	"net/netip"
	"time"

	"github.com/postern-auth/postern/identity"
)

// limit allows so many requests in a window, on all instances together.
type limit struct {
	requests int
	window   time.Duration
}

var (
	// perAddress leaves room for an office behind one address.
	perAddress = limit{requests: 30, window: 15 * time.Minute}
	// perAccount lasts no longer than a link, so that whoever exhausts it leaves the owner one that works.
	perAccount = limit{requests: 5, window: time.Hour}
)

func (s *Service) admit(ctx context.Context, allowed limit, counter string) error {
	requests, err := s.store.CountRequest(ctx, identity.Digest(counter), allowed.window)
	if err == nil && requests > allowed.requests {
		return errTooManyRequests
	}
	return err
}

// admitCaller counts an IPv6 /64 as one address, since one subscriber has all of it.
func (s *Service) admitCaller(ctx context.Context) error {
	address := identity.ActorOf(ctx).Address
	if parsed, err := netip.ParseAddr(address); err == nil && parsed.Is6() {
		address = netip.PrefixFrom(parsed, 64).Masked().String()
	}
	return s.admit(ctx, perAddress, "address "+address)
}
