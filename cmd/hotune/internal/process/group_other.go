//go:build !unix

package process

import "os/exec"

// Without process groups, only the program itself can be stopped, and only by force.

func isolate(*exec.Cmd) {}

func askToStop(cmd *exec.Cmd) error { return kill(cmd) }

func kill(cmd *exec.Cmd) error { return cmd.Process.Kill() }
