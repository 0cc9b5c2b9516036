// Postern is an OAuth2 and OpenID Connect server for organisations whose people live in LDAP.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// After the first signal, a second ends the process without waiting.
	context.AfterFunc(ctx, stop)
	if err := newRootCommand().ExecuteContext(ctx); err != nil {
		for line := range strings.SplitSeq(err.Error(), "\n") {
			fmt.Fprintln(os.Stderr, "postern:", line)
		}
		os.Exit(1)
	}
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "postern",
		Short:         "An OAuth2 and OpenID Connect server for organisations whose people live in LDAP",
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetOut(os.Stdout)
	root.AddCommand(newDemoCommand(), newServeCommand(), newCheckCommand(), newExplainCommand(), newVersionCommand())
	root.AddCommand(newKeysCommand(), newBackupCommand(), newImportCommand())
	return root
}
