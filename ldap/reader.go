package ldap

import (
	"context"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap/internal/client"
)

// reader is a way to read the directory: as the search account or as a person.
type reader struct {
	plan   *plan
	source client.Searcher
	// attributes are what to read from a person's entry.
	attributes []string
	// tree asks which group leads to which, at the price of more searches.
	tree bool
}

func (d *Directory) newReader(ctx context.Context, source client.Searcher) (reader, error) {
	p, err := d.currentPlan(ctx, source)
	if err != nil {
		return reader{}, err
	}
	d.notePlan(ctx, p)
	return reader{plan: p, source: source, attributes: p.userAttributes}, nil
}

// withoutPassword runs a request that no person has bound for. It fails with
// identity.ErrCannotAsk if only a person can read.
func withoutPassword[T any](ctx context.Context, d *Directory, request func(reader) (T, error)) (none T, err error) {
	if err := d.enter(); err != nil {
		return none, err
	}
	defer d.requests.Done()
	if d.bindsFirst() {
		setting := "base.userDn"
		if d.readsNothing() {
			setting = "style"
		}
		d.advise(ctx, "read without a password", setting, identity.ErrCannotAsk.Error())
		return none, identity.ErrCannotAsk
	}
	r, err := d.newReader(ctx, d.client)
	if err != nil {
		return none, err
	}
	return request(r)
}
