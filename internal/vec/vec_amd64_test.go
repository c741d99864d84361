//go:build !purego

package vec

import (
	"testing"

	"golang.org/x/sys/cpu"
)

func TestAssemblyRunsOnlyWhereItCan(t *testing.T) {
	for n, want := range map[int]bool{7: false, 8: cpu.X86.HasAVX2 && cpu.X86.HasFMA} {
		if useAssembly(n) != want {
			t.Errorf("useAssembly(%d) is not %v", n, want)
		}
	}
	original := hasAVX2
	t.Cleanup(func() { hasAVX2 = original })
	hasAVX2 = false
	if useAssembly(100) {
		t.Error("the assembly would run without AVX2")
	}
	checkKernels(t)
}
