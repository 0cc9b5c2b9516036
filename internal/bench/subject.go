package main

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/postern-auth/postern/internal/testenv"
)

// The client that both servers know. Postern has a second that gets no refresh tokens.
const (
	clientID       = "bench"
	onlineClientID = "bench-online"
	clientSecret   = "bench-secret"
)

// subject is a server under measurement.
type subject struct {
	name    string
	dialect dialect
	company company
	// people are the users who have logged in before.
	people []int

	address, metricsAddress string
	database                string
	postgresPID             int
	command                 testenv.Command
	logFile                 string
	process                 *testenv.Process
}

// dialect is how a server spells the same work.
type dialect struct {
	tokenPath, introspectPath, keysPath, readyPath string
	// onlineClient and onlineScope give no refresh token, and offlineScope does.
	onlineClient, onlineScope, offlineScope string
	// mapsScopes says that groups become scopes.
	mapsScopes bool
	// mayFail has a request that gets a 5xx counted and sent again, where otherwise it ends the run.
	mayFail bool
}

// start returns how long the server took to become ready.
func (s *subject) start(ctx context.Context) (time.Duration, error) {
	command, began := s.command, time.Now()
	var took time.Duration
	// It polls by itself, to be more exact than testenv is.
	command.Ready = func(ctx context.Context) error {
		var err error
		for range 200 {
			if err = s.ready(ctx); err == nil {
				took = time.Since(began)
				break
			}
			time.Sleep(2 * time.Millisecond)
		}
		return err
	}
	var err error
	s.process, err = testenv.StartProcess(ctx, command, s.logFile)
	return took, err
}

func (s *subject) ready(ctx context.Context) error {
	c, err := dial(ctx, s.address)
	if err != nil {
		return err
	}
	defer c.close()
	_, err = c.send(http.MethodGet, s.dialect.readyPath, "", "")
	return err
}

func (s *subject) stop() error {
	if s.process == nil {
		return nil
	}
	return s.process.Stop()
}

// peakMemory returns the most that has been resident, in megabytes.
func (s *subject) peakMemory() (float64, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.process.PID()))
	if err != nil {
		return 0, err
	}
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes float64
	_, err = fmt.Sscan(rest, &kibibytes)
	return kibibytes * 1024 / 1e6, err
}
