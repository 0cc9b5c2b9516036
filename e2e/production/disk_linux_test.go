//go:build soak

package production_test

import (
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/postern-auth/postern/e2e/internal/rig"
	"github.com/postern-auth/postern/internal/testenv"
)

func TestAFullDiskUnderSQLite(t *testing.T) {
	t.Run("a small tmpfs", func(t *testing.T) {
		data := t.TempDir()
		if err := syscall.Mount("tmpfs", data, "tmpfs", 0, "size=64m"); err != nil {
			testenv.Require(t, fmt.Errorf("mounting a tmpfs is %w: %w", testenv.ErrUnavailable, err))
		}
		t.Cleanup(func() { testenv.Require(t, syscall.Unmount(data, 0)) })
		runOutOfRoom(t, data, fillDisk)
	})
	t.Run("a limit on file size", func(t *testing.T) { runOutOfRoom(t, t.TempDir(), limitFileSize) })
}

func runOutOfRoom(t *testing.T, data string, takeRoom func(t *testing.T, data string) (undo func())) {
	c := newCompany(t)
	s := prepare(t, rig.Options{Config: c.config}, "--data", data).start(t)
	token := s.ClientToken(t, rig.Admin)
	l := startLoad(t, c.people, s)

	makeRoom := takeRoom(t, data)
	l.awaitTrouble(20 * workers)
	if !s.Active(t, token) {
		t.Error("a full disk made a token inactive")
	}
	s.Do(t, rig.Request{Path: "/readyz"}).Want(t, http.StatusOK)
	makeRoom()
	l.awaitRounds()

	// What was acknowledged must be in the files, not just in memory.
	killRepeatedly(t, s, l)
	l.finish()
}

func fillDisk(t *testing.T, dir string) (undo func()) {
	t.Helper()
	ballast := filepath.Join(dir, "ballast")
	if err := os.WriteFile(ballast, make([]byte, 64<<20), 0o600); !errors.Is(err, syscall.ENOSPC) {
		t.Fatalf("filling the disk gave %v", err)
	}
	return func() { testenv.Require(t, os.Remove(ballast)) }
}

// limitFileSize keeps the server with that data folder from writing past the start of any file.
func limitFileSize(t *testing.T, data string) (undo func()) {
	t.Helper()
	pid := childWithArgument(t, data)
	var old unix.Rlimit
	testenv.Require(t, unix.Prlimit(pid, unix.RLIMIT_FSIZE, nil, &old))
	testenv.Require(t, unix.Prlimit(pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: 256 << 10, Max: old.Max}, nil))
	return func() { testenv.Require(t, unix.Prlimit(pid, unix.RLIMIT_FSIZE, &old, nil)) }
}

func childWithArgument(t *testing.T, argument string) int {
	t.Helper()
	lists, err := filepath.Glob("/proc/self/task/*/children")
	testenv.Require(t, err)
	for _, list := range lists {
		children, _ := os.ReadFile(filepath.Clean(list)) // A thread may have ended.
		for child := range strings.FieldsSeq(string(children)) {
			pid, err := strconv.Atoi(child)
			testenv.Require(t, err)
			if arguments, _ := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/cmdline"); strings.Contains(string(arguments), argument) {
				return pid
			}
		}
	}
	t.Fatalf("no child process has the argument %s", argument)
	return 0
}
