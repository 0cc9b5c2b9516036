package testenv

import (
	"context"
	"errors"
	"io"
	"net/netip"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"testing"
)

const launchAttempts = 3

// Service is a server process with a folder and addresses of its own, which it
// keeps across restarts.
type Service struct {
	dir      *TempDir
	reserved []io.Closer
	command  Command
	shared   bool

	mu      sync.Mutex
	process *Process // nil while stopped
}

// Launch calls prepare to fill a new service's folder and describe its process,
// then starts that. It begins again if another program takes a port in between.
func Launch(ctx context.Context, prepare func(*Service) (Command, error)) (*Service, error) {
	for attempt := 1; ; attempt++ {
		dir, err := NewTempDir()
		if err != nil {
			return nil, err
		}
		s := &Service{dir: dir}
		if s.command, err = prepare(s); err == nil {
			if err = s.start(ctx); err == nil {
				return s, nil
			}
		}
		err = errors.Join(err, s.Close())
		if !errors.Is(err, errPortTaken) || attempt == launchAttempts {
			return nil, err
		}
	}
}

// Path returns a path inside the service's folder.
func (s *Service) Path(elements ...string) string {
	return filepath.Join(s.dir.Path, filepath.Join(elements...))
}

// PID returns the ID of the server's process, which must be running.
func (s *Service) PID() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.process.PID()
}

// WriteFile writes a private file in the service's folder.
func (s *Service) WriteFile(name, content string) error {
	return os.WriteFile(s.Path(name), []byte(content), 0o600)
}

// ReservePort picks a free port on 127.0.0.1.
func (s *Service) ReservePort(ctx context.Context) (netip.AddrPort, error) {
	return s.keep(reserve(ctx, randomPort))
}

// ReserveHost picks a loopback address on which the given ports are free, for a
// server whose ports are fixed.
func (s *Service) ReserveHost(ctx context.Context, port uint16, more ...uint16) (netip.Addr, error) {
	draw := func() netip.AddrPort { return netip.AddrPortFrom(randomHost(), port) }
	addr, err := s.keep(reserve(ctx, draw, more...))
	return addr.Addr(), err
}

func (s *Service) keep(held reservation, err error) (netip.AddrPort, error) {
	if err == nil {
		s.reserved = append(s.reserved, held)
	}
	return held.addr, err
}

// Run runs a tool to its end in the service's folder. An error has its output.
func (s *Service) Run(ctx context.Context, tool Command) error {
	log, err := os.CreateTemp(s.Path(), "tool-*.log")
	if err != nil {
		return err
	}
	_ = log.Close() // Only the name is needed.
	tool.Dir = s.Path()
	process, err := StartProcess(ctx, tool, log.Name())
	if err != nil {
		return err
	}
	defer process.Kill()
	return process.Wait(ctx)
}

func (s *Service) start(ctx context.Context) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.process != nil {
		return errors.New("the server is already running")
	}
	s.command.Dir = s.Path()
	s.process, err = StartProcess(ctx, s.command, s.logFile())
	return err
}

func (s *Service) stop() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.process == nil {
		return nil
	}
	defer func() { s.process = nil }()
	return s.process.Stop()
}

// Stop ends the server in an orderly way. Its ports then refuse connections.
func (s *Service) Stop(t testing.TB) {
	t.Helper()
	s.requirePrivate(t)
	Require(t, s.stop())
}

// Start starts a stopped server on the same ports, with the same data.
func (s *Service) Start(t testing.TB) {
	t.Helper()
	Require(t, s.start(context.Background()))
}

// Restart drops all connections and returns when the server answers again.
func (s *Service) Restart(t testing.TB) {
	t.Helper()
	s.Stop(t)
	s.Start(t)
}

// Pause freezes the server's main process: connections open, but get no answer.
func (s *Service) Pause(t testing.TB) {
	t.Helper()
	process := s.running(t)
	Require(t, process.Signal(syscall.SIGSTOP))
	Require(t, awaitPause(process.process.Pid))
}

// Resume undoes Pause.
func (s *Service) Resume(t testing.TB) {
	t.Helper()
	Require(t, s.running(t).Signal(syscall.SIGCONT))
}

func (s *Service) running(t testing.TB) *Process {
	t.Helper()
	s.requirePrivate(t)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.process == nil {
		t.Fatal("the server is stopped")
	}
	return s.process
}

func (s *Service) requirePrivate(t testing.TB) {
	t.Helper()
	if s.shared {
		t.Fatal("other tests use this server; start a private one to stop or pause it")
	}
}

// IsShared reports whether the server outlives the test that asked for it.
func (s *Service) IsShared() bool { return s.shared }

// Log returns all that the server has printed.
func (s *Service) Log() string {
	content, _ := os.ReadFile(s.logFile())
	return string(content)
}

func (s *Service) logFile() string { return s.Path("server.log") }

// Close stops the server and gives up its folder and addresses.
func (s *Service) Close() error {
	errs := []error{s.stop(), s.dir.Remove()}
	for _, held := range s.reserved {
		errs = append(errs, held.Close())
	}
	return errors.Join(errs...)
}

func (s *Service) service() *Service { return s }
