package main

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"time"
)

// warmUp fills pools and caches before the turns that count.
const warmUp = time.Second

// row is one server's turns at a work.
type row struct {
	name  string
	turns []result
}

// contest has the servers take turns at a work, so that the machine's drift
// hits all alike. A yardstick, if given, takes a turn too and is the last row.
func (l *lab) contest(ctx context.Context, w work, subjects []*subject, yardstick func(time.Duration) (result, error)) ([]row, error) {
	var (
		crowds []crowd
		rows   []row
	)
	defer func() {
		for _, c := range crowds {
			c.close()
		}
	}()
	for _, s := range subjects {
		c, err := newCrowd(ctx, s, l.connections)
		if err != nil {
			return nil, err
		}
		crowds, rows = append(crowds, c), append(rows, row{name: s.name})
		if err := l.warm(ctx, c, w); err != nil {
			return nil, err
		}
	}
	if yardstick != nil {
		rows = append(rows, row{name: "Go signing, and no more"})
	}
	for turn := range l.rounds * len(rows) {
		i, measure := turn%len(rows), yardstick
		if i < len(crowds) {
			measure = func(length time.Duration) (result, error) { return crowds[i].during(ctx, length, w) }
		}
		measured, err := measure(l.turn)
		if err != nil {
			return nil, err
		}
		rows[i].turns = append(rows[i].turns, measured)
	}
	return rows, nil
}

func (l *lab) warm(ctx context.Context, c crowd, w work) error {
	if w.holds {
		if err := c.hold(ctx); err != nil {
			return err
		}
	}
	if _, err := c.during(ctx, warmUp, w); err != nil || l.profiles == "" || c.subject != l.base {
		return err
	}
	saved := make(chan error, 1)
	go func() { saved <- l.saveProfile(ctx, c.subject, w.key) }()
	_, err := c.during(ctx, l.turn, w)
	return errors.Join(err, <-saved)
}

func (l *lab) saveProfile(ctx context.Context, s *subject, name string) error {
	c, err := dial(ctx, s.metricsAddress)
	if err != nil {
		return err
	}
	defer c.close()
	profile, err := c.send(http.MethodGet, fmt.Sprintf("/debug/pprof/profile?seconds=%.0f", l.turn.Seconds()), "", "")
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(l.profiles, name+".prof"), profile, 0o600)
}

// printTable gives each row's rate as a ratio to that of the reference row, if
// there is one: the median of the ratios within each round.
func printTable(title string, rows []row, reference int) {
	fmt.Printf("\n%s\n  %-26s    rate/s    p50 ms    p99 ms CPU ms: own  database directory   machine   ratio\n", title, "")
	ms := func(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }
	for i, r := range rows {
		m := median(r.turns)
		fmt.Printf("  %-26s %9.0f", r.name, m.rate)
		if m.p50 > 0 {
			fmt.Printf(" %9.1f %9.1f %11.3f %9.3f %9.3f %9.3f", ms(m.p50), ms(m.p99), ms(m.cpu.server), ms(m.cpu.database), ms(m.cpu.directory), ms(m.cpu.machine))
		}
		if reference >= 0 && i != reference {
			ratios := make([]float64, len(r.turns))
			for round, turn := range r.turns {
				ratios[round] = turn.rate / rows[reference].turns[round].rate
			}
			fmt.Printf(" %6.2fx", medianOf(ratios, func(ratio float64) float64 { return ratio }))
		}
		if m.failed > 0 {
			fmt.Printf("  (%d replies of 5xx a turn)", m.failed)
		}
		fmt.Println()
	}
}
