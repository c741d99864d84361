// Package process starts programs that can be stopped together with their children.
package process

import (
	"context"
	"errors"
	"os/exec"
	"time"
)

// Command is exec.CommandContext for a program in a process group of its own.
// When ctx ends the group is asked to stop, and after grace it is killed.
func Command(ctx context.Context, grace time.Duration, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	newGroup(cmd)
	cmd.Cancel = func() error { return terminate(cmd) }
	cmd.WaitDelay = grace
	return cmd
}

// Run runs a command from Command and kills any children that outlive it. If ctx has
// ended, the error is its cause.
func Run(ctx context.Context, cmd *exec.Cmd) error {
	err := cmd.Run()
	if cmd.Process != nil {
		_ = kill(cmd) // Usually nothing is left.
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if errors.Is(err, exec.ErrWaitDelay) { // A child kept the output open.
		return nil
	}
	return err
}
