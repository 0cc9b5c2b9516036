package maintenance_test

import (
	"slices"
	"testing"

	"github.com/postern-auth/postern/internal/maintenance"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/server"
)

func TestImportProgressCountsEveryRowOnce(t *testing.T) {
	t.Parallel()
	var done, totals []int
	report, err := server.ImportUAA(t.Context(), server.Options{DataDir: t.TempDir()}, maintenance.Import{
		From: sampleUAA(t).URL, TimeZone: "UTC",
		Progress: func(soFar, total int) { done, totals = append(done, soFar), append(totals, total) },
	})
	testenv.Require(t, err)
	rows := 0
	for _, tally := range report.Tallies {
		rows += tally.Imported + tally.Matched + tally.Earlier + tally.LeftBehind
	}
	if len(done) < 2 || !slices.IsSorted(done) || done[len(done)-1] != rows || !slices.Equal(slices.Compact(totals), []int{rows}) {
		t.Errorf("for %d rows the progress was %v of %v", rows, done, totals)
	}
}
