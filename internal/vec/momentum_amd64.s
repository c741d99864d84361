//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// BX holds the Momentum, and SI, DI and DX hold φ, θ and ϑ. AX is the byte offset,
// and R8 and R9 are the offsets at which the pairs of registers and the whole
// registers end. Scalars are kept in every lane, so they need no broadcast.

DATA one<>+0(SB)/8, $1.0
GLOBL one<>(SB), RODATA|NOPTR, $8

DATA safeSize<>+0(SB)/8, $1e300
GLOBL safeSize<>(SB), RODATA|NOPTR, $8

DATA magnitude<>+0(SB)/8, $0x7fffffffffffffff
DATA magnitude<>+8(SB)/8, $0x7fffffffffffffff
GLOBL magnitude<>(SB), RODATA|NOPTR, $16

// DOTS adds the products of p with θ, ϑ and itself to three sums.
#define DOTS(at, p, sumTheta, sumVartheta, sumPhi) \
	VFMADD231PD at(DI)(AX*1), p, sumTheta;    \
	VFMADD231PD at(DX)(AX*1), p, sumVartheta; \
	VFMADD231PD p, p, sumPhi

// GATHER loads four elements of φ one by one into y, whose low half is x. A caller has
// often just stored them so, and a wider load would wait for those stores to finish.
#define GATHER(at, x, y) \
	VMOVSD      at(SI)(AX*1), x;             \
	VMOVHPD     (at+8)(SI)(AX*1), x, x;      \
	VMOVSD      (at+16)(SI)(AX*1), X14;      \
	VMOVHPD     (at+24)(SI)(AX*1), X14, X14; \
	VINSERTF128 $1, X14, y, y

// MOVE sets θ ← θ + β(ϑ − θ) − a·p and ϑ ← ϑ − b·p, with β, a and b in Y9, Y10 and Y11.
#define MOVE(at, p) \
	VMOVAPD      at(DI)(AX*1), Y3; \
	VMOVAPD      at(DX)(AX*1), Y4; \
	VSUBPD       Y3, Y4, Y5;       \
	VFMADD231PD  Y9, Y5, Y3;       \
	VFNMADD231PD Y10, p, Y3;       \
	VFNMADD231PD Y11, p, Y4;       \
	VMOVAPD      Y3, at(DI)(AX*1); \
	VMOVAPD      Y4, at(DX)(AX*1)

// func momentumStep(m *Momentum, phi *float64, y float64) (e float64, ok bool)
TEXT ·momentumStep(SB), NOSPLIT, $0-33
	MOVQ   m+0(FP), BX
	MOVQ   phi+8(FP), SI
	MOVQ   Momentum_Theta(BX), DI
	MOVQ   Momentum_Vartheta(BX), DX
	MOVQ   Momentum_Theta+8(BX), CX
	LEAQ   (CX*8), R8
	MOVQ   R8, R9
	ANDQ   $-64, R8
	ANDQ   $-32, R9
	XORQ   AX, AX
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1
	VXORPD X2, X2, X2
	TESTQ  R8, R8
	JEQ    dots4
	VXORPD X3, X3, X3
	VXORPD X4, X4, X4
	VXORPD X5, X5, X5

	// From 16 elements on, GATHER costs about as much time as it saves.
	CMPQ CX, $16
	JGE  dots8
	GATHER(0, X6, Y6)
	GATHER(32, X7, Y7)
	DOTS(0, Y6, Y0, Y1, Y2)
	DOTS(32, Y7, Y3, Y4, Y5)
	ADDQ $64, AX
	JMP  join

dots8:
	VMOVUPD (SI)(AX*1), Y6
	VMOVUPD 32(SI)(AX*1), Y7
	DOTS(0, Y6, Y0, Y1, Y2)
	DOTS(32, Y7, Y3, Y4, Y5)
	ADDQ    $64, AX
	CMPQ    AX, R8
	JLT     dots8

join:
	VADDPD  Y3, Y0, Y0
	VADDPD  Y4, Y1, Y1
	VADDPD  Y5, Y2, Y2

	// The last seven elements or fewer stay in Y13 and Y8 for the second pass.
dots4:
	CMPQ AX, R9
	JEQ  dotsTail
	GATHER(0, X13, Y13)
	DOTS(0, Y13, Y0, Y1, Y2)
	ADDQ $32, AX

dotsTail:
	ANDQ        $3, CX
	JEQ         scalars
	VMOVSD      (SI)(AX*1), X8 // the other lanes become zero
	CMPQ        CX, $2
	JLT         tailLoaded
	VMOVHPD     8(SI)(AX*1), X8, X8
	JEQ         tailLoaded
	VMOVSD      16(SI)(AX*1), X6
	VINSERTF128 $1, X6, Y8, Y8

tailLoaded:
	DOTS(0, Y8, Y0, Y1, Y2)

scalars:
	// The weights depend on φ alone, so they need not wait for the previous step.
	VPERM2F128   $1, Y2, Y2, Y3
	VADDPD       Y3, Y2, Y2
	VPERMILPD    $5, Y2, Y3
	VADDPD       Y3, Y2, Y2             // ‖φ‖²
	VBROADCASTSD one<>(SB), Y6
	VADDPD       Y6, Y2, Y7             // N
	VBROADCASTSD Momentum_Gamma(BX), Y12
	VDIVPD       Y7, Y12, Y12           // g = γ/N
	VBROADCASTSD Momentum_Lead(BX), Y10
	VMULPD       Y12, Y10, Y10          // g·Lead, the weight of e in a
	VBROADCASTSD Momentum_Beta(BX), Y9
	VSUBPD       Y9, Y6, Y6
	VFNMADD231PD Y2, Y10, Y6
	VMULPD       Y12, Y6, Y6            // g(1 − β − g·Lead‖φ‖²), the weight of e in b
	VMULPD       Y12, Y9, Y11           // gβ, the weight of ϑ's error in b

	// Sum φᵀθ in the even lanes and φᵀϑ in the odd ones.
	VUNPCKLPD    Y1, Y0, Y3
	VUNPCKHPD    Y1, Y0, Y4
	VADDPD       Y4, Y3, Y0
	VPERM2F128   $1, Y0, Y0, Y3
	VADDPD       Y3, Y0, Y0
	VBROADCASTSD y+16(FP), Y3
	VSUBPD       Y3, Y0, Y0
	VUNPCKHPD    Y0, Y0, Y1             // ϑ's error
	VUNPCKLPD    Y0, Y0, Y0             // e
	VMULPD       Y1, Y11, Y11
	VFMADD231PD  Y0, Y6, Y11            // b
	VMULPD       Y0, Y10, Y10           // a
	VMOVSD       X0, e+24(FP)

	// The new bound is Size·Stretch + (|a| + |b|)·N. A bad sample makes it NaN or ∞.
	VANDPD      magnitude<>(SB), X10, X3
	VANDPD      magnitude<>(SB), X11, X4
	VADDSD      X4, X3, X3
	VMULSD      X7, X3, X3
	VMOVSD      Momentum_Size(BX), X4
	VFMADD231SD Momentum_Stretch(BX), X4, X3
	VMOVSD      safeSize<>(SB), X4
	VUCOMISD    X3, X4
	SETHI       ok+32(FP)
	JLS         done
	VMOVSD      X3, Momentum_Size(BX)

	XORQ  AX, AX
	TESTQ R8, R8
	JEQ   move4

move8:
	VMOVUPD (SI)(AX*1), Y6
	VMOVUPD 32(SI)(AX*1), Y7
	MOVE(0, Y6)
	MOVE(32, Y7)
	ADDQ    $64, AX
	CMPQ    AX, R8
	JLT     move8

move4:
	CMPQ AX, R9
	JEQ  moveTail
	MOVE(0, Y13)
	ADDQ $32, AX

moveTail:
	TESTQ CX, CX
	JEQ   done
	MOVE(0, Y8)

done:
	VZEROUPPER
	RET
