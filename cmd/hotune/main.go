// Command hotune identifies plants from data files, certifies tuners, and runs,
// exports, hands out and marks the notebooks. Run "hotune help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

func main() { os.Exit(execute(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }

// failure is an error in the work itself. Any other is wrong usage.
type failure struct{ error }

// usageError is wrong usage that only a command's own code can see.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// execute returns the exit status: 0 for success, 1 for failure, 2 for wrong usage.
func execute(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use: "hotune", Short: "Learn the parameters of a dynamic system online, with high-order tuners",
		SilenceErrors: true, SilenceUsage: true, Annotations: map[string]string{commandLineKey: shellWords(append([]string{"hotune"}, args...))},
	}
	for _, c := range []*cobra.Command{
		reproduceCommand(), labCommand(), initCommand(), runCommand(),
		fitCommand(), simulateCommand(), tuneCommand(), certifyCommand(),
		assignCommand(), gradeCommand(), kernelCommand(),
	} {
		work := c.RunE
		c.Flags().SortFlags = false
		c.RunE = func(c *cobra.Command, args []string) error {
			err := work(c, args)
			if _, usage := errors.AsType[usageError](err); err == nil || usage {
				return err
			}
			return failure{err}
		}
		root.AddCommand(c)
	}
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	c, err := root.ExecuteC()
	if err == nil {
		return 0
	}
	fmt.Fprintln(stderr, "hotune:", err)
	if _, failed := errors.AsType[failure](err); failed {
		return 1
	}
	fmt.Fprintf(stderr, "See %q.\n", c.CommandPath()+" --help")
	return 2
}

// untilInterrupted makes Ctrl-C end a context, for a command that must clean up.
func untilInterrupted(work func(context.Context, *cobra.Command, []string) error) func(*cobra.Command, []string) error {
	return func(c *cobra.Command, args []string) error {
		ctx, stop := signal.NotifyContext(c.Context(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
		defer stop()
		return work(ctx, c, args)
	}
}

func require(c *cobra.Command, flags ...string) {
	for _, name := range flags {
		if err := c.MarkFlagRequired(name); err != nil {
			panic(err) // a misspelt name in this program
		}
	}
}
