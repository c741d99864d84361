//go:build !unix

package process

import "os/exec"

func isolate(*exec.Cmd) {}

func stopGroup(cmd *exec.Cmd, _ bool) error { return cmd.Process.Kill() }
