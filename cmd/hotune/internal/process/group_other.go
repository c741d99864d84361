//go:build !unix

package process

import "os/exec"

// Without process groups, only the program itself can be stopped, and only by force.

func newGroup(*exec.Cmd) {}

func terminate(cmd *exec.Cmd) error { return kill(cmd) }

func kill(cmd *exec.Cmd) error { return cmd.Process.Kill() }
