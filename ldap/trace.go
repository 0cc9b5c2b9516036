package ldap

import (
	"context"
	"slices"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap/internal/client"
)

// facts pairs names with values, and leaves out empty values.
func facts(pairs ...string) []identity.Fact {
	var list []identity.Fact
	for pair := range slices.Chunk(pairs, 2) {
		if pair[1] != "" {
			list = append(list, identity.Fact{Name: pair[0], Value: pair[1]})
		}
	}
	return list
}

// note records a step that ended in err, which may be nil.
func note(ctx context.Context, step identity.Step, err error) {
	if err != nil {
		step.Problem, step.ConfigKey = err.Error(), client.KeyOf(err)
	}
	identity.Note(ctx, step)
}

// advise records something that is wrong, and the setting that may cure it.
func (d *Directory) advise(ctx context.Context, step, setting, problem string) {
	if identity.Tracing(ctx) {
		identity.Note(ctx, identity.Step{Name: step, Problem: problem, ConfigKey: d.key(setting)})
	}
}

// fail records and returns an outage. The cause must hold nothing that was typed.
func (d *Directory) fail(ctx context.Context, step, setting string, cause error) error {
	outage := &client.Outage{Key: d.key(setting), Cause: cause}
	note(ctx, identity.Step{Name: step}, outage)
	return outage
}
