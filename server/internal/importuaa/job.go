package importuaa

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/maintenance"
	"github.com/postern-auth/postern/store"
)

const (
	// batchRows keeps a transaction far shorter than a login can wait.
	batchRows = 2500
	// batchRest leaves SQLite's one write lock free for a running server, which polls for it.
	batchRest = 25 * time.Millisecond
)

// job imports a zone's rows of one kind.
type job[Row row, Value any] struct {
	kind kind
	rows []Row
	// plan decides about a row, and writes nothing. An *identity.InvalidError
	// leaves the row behind, for the next run to try again.
	plan  func(ctx context.Context, row Row) (decision[Value], error)
	write func(ctx context.Context, values []Value) error
	// exists, if set, says whether what an earlier run imported is still here.
	exists func(localID string) bool
}

// decision is what becomes of a row.
type decision[Value any] struct {
	// value is nil if there is nothing to write.
	value *Value
	// matched says that it was here already, and localID gives its ID if that is not UAA's.
	matched bool
	localID string
	notes   []string
}

func (d *decision[Value]) note(format string, args ...any) {
	d.notes = append(d.notes, fmt.Sprintf(format, args...))
}

// leave returns the decision to leave a row behind.
func leave[Value any](format string, args ...any) (decision[Value], error) { //nolint:unparam // Callers return both results as theirs.
	return decision[Value]{}, identity.Invalid("", format, args...)
}

// batch is the work of one transaction.
type batch[Value any] struct {
	values  []Value
	records []store.ImportRecord
	tally   maintenance.Tally
	remarks []maintenance.Remark
}

// run returns, by UAA's key, the ID here of each row that this run or an earlier one took.
func (j job[Row, Value]) run(ctx context.Context, im *importer) (map[string]string, error) {
	records, err := im.Store.ImportRecords(ctx, string(j.kind))
	if err != nil {
		return nil, err
	}
	earlier, here := make(map[string]store.ImportRecord, len(records)), map[string]string{}
	for _, record := range records {
		earlier[record.SourceID] = record
		if id := cmp.Or(record.LocalID, record.SourceID); j.exists != nil && j.exists(id) {
			here[record.SourceID] = id
		}
	}
	for rows := range slices.Chunk(j.rows, batchRows) {
		next := batch[Value]{tally: maintenance.Tally{Kind: string(j.kind)}}
		for _, row := range rows {
			if err := j.consider(ctx, row, earlier, &next); err != nil {
				return nil, err
			}
		}
		if err := j.commit(ctx, im, next); err != nil {
			return nil, err
		}
		for _, record := range next.records {
			here[record.SourceID] = cmp.Or(record.LocalID, record.SourceID)
		}
		im.advance(len(rows))
		if len(next.records) > 0 && !im.DryRun {
			if err := im.Store.RefreshStatistics(ctx); err != nil {
				return nil, err
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(earlier)) {
		if j.exists == nil || here[key] != "" {
			im.remark(j.remark(ctx, key, "it was imported and has since ended in UAA, but no import removes anything here"))
		}
	}
	return here, nil
}

// consider adds a row to the batch, and strikes it off the earlier records.
func (j job[Row, Value]) consider(ctx context.Context, row Row, earlier map[string]store.ImportRecord, next *batch[Value]) error {
	encoded, err := json.Marshal(row)
	if err != nil {
		return err
	}
	key, fingerprint := row.key(), identity.Digest(string(encoded))[:16]
	if record, found := earlier[key]; found {
		delete(earlier, key)
		next.tally.Earlier++
		if record.Fingerprint != fingerprint {
			next.remarks = append(next.remarks, j.remark(ctx, row.label(), "it has changed in UAA since it was imported, and the change is left behind"))
		}
		return nil
	}
	decided, err := j.plan(ctx, row)
	if invalid, ok := errors.AsType[*identity.InvalidError](err); ok {
		remark := j.remark(ctx, row.label(), invalid.Message)
		remark.LeftBehind = true
		next.remarks = append(next.remarks, remark)
		next.tally.LeftBehind++
		return nil
	} else if err != nil {
		return err
	}
	if decided.matched {
		next.tally.Matched++
	} else {
		next.tally.Imported++
	}
	if decided.value != nil {
		next.values = append(next.values, *decided.value)
	}
	for _, note := range decided.notes {
		next.remarks = append(next.remarks, j.remark(ctx, row.label(), note))
	}
	next.records = append(next.records, store.ImportRecord{Kind: string(j.kind), SourceID: key, LocalID: decided.localID, Fingerprint: fingerprint})
	return nil
}

func (j job[Row, Value]) remark(ctx context.Context, name, reason string) maintenance.Remark {
	remark := maintenance.Remark{Kind: string(j.kind), Name: name, Reason: reason}
	if j.kind != zoneKind {
		remark.Zone = identity.ZoneOf(ctx).ID
	}
	return remark
}

// commit writes a batch, and only then reports it.
func (j job[Row, Value]) commit(ctx context.Context, im *importer, next batch[Value]) error {
	if !im.DryRun && len(next.records) > 0 {
		err := im.Store.Atomically(ctx, func(ctx context.Context) error {
			if err := im.Store.AddImportRecords(ctx, next.records); err != nil {
				return err
			}
			if err := j.write(ctx, next.values); err != nil {
				return err
			}
			target := identity.Target{Type: "import", ID: string(j.kind)}
			return identity.Change[maintenance.Tally]{Target: target, Verb: "applied", After: &next.tally}.Record(ctx, im.Store)
		})
		if err != nil {
			return err
		}
		if im.Config.Database.URL == "" && len(next.records) > batchRows/2 {
			time.Sleep(batchRest)
		}
	}
	tally := im.tally(j.kind)
	tally.Imported += next.tally.Imported
	tally.Matched += next.tally.Matched
	tally.Earlier += next.tally.Earlier
	tally.LeftBehind += next.tally.LeftBehind
	im.report.Remarks = append(im.report.Remarks, next.remarks...)
	return ctx.Err()
}

// oneByOne makes a job's write of one that takes a single value.
func oneByOne[Value any](write func(ctx context.Context, value Value) error) func(context.Context, []Value) error {
	return func(ctx context.Context, values []Value) error {
		for _, value := range values {
			if err := write(ctx, value); err != nil {
				return err
			}
		}
		return nil
	}
}

// set holds names or IDs.
type set map[string]bool

func (s set) has(name string) bool { return s[name] }
