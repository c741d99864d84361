//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Each kernel walks the vectors in up to three stages: 16 elements at a time
// with AVX-512, then 8 at a time with AVX2, then one at a time.
// CX counts the elements left, AX is the byte offset; SI, DI, DX hold φ, a, b.

#define UNLESS_WIDE(label) \
	XORQ AX, AX;           \
	CMPQ CX, $const_wideFrom; \
	JLT  label;            \
	CMPB ·useAVX512(SB), $0; \
	JEQ  label

#define UNLESS_LEFT(count, label) \
	CMPQ CX, $count; \
	JLT  label

#define REPEAT(count, label) \
	ADDQ $(8*count), AX; \
	SUBQ $count, CX;     \
	CMPQ CX, $count;     \
	JGE  label

// FOLD512 adds two 512-bit accumulators into the low half of the first and clears the second.
#define FOLD512(z, y, z2, y2) \
	VADDPD        z2, z, z;  \
	VEXTRACTF64X4 $1, z, y2; \
	VADDPD        y2, y, y;  \
	VXORPD        y2, y2, y2

// FOLD256 sums two 256-bit accumulators into the lowest lane of the first.
#define FOLD256(y, x, y2, x2) \
	VADDPD       y2, y, y;  \
	VEXTRACTF128 $1, y, x2; \
	VADDPD       x2, x, x;  \
	VUNPCKHPD    x, x, x2;  \
	VADDSD       x2, x, x

#define DOTS2(MOV, FMA, at, p, sumA, sumP) \
	MOV at(SI)(AX*1), p;       \
	FMA at(DI)(AX*1), p, sumA; \
	FMA p, p, sumP

#define DOTS3(MOV, FMA, at, p, sumA, sumB, sumP) \
	DOTS2(MOV, FMA, at, p, sumA, sumP); \
	FMA at(DX)(AX*1), p, sumB

#define ADD_SCALED(MOV, FMA, at, ca, a) \
	MOV at(DI)(AX*1), a;     \
	FMA at(SI)(AX*1), ca, a; \
	MOV a, at(DI)(AX*1)

#define MIX(MOV, SUB, FMA, at, beta, ca, cb, p, a, b, gap) \
	MOV at(SI)(AX*1), p; \
	MOV at(DI)(AX*1), a; \
	MOV at(DX)(AX*1), b; \
	SUB a, b, gap;       \
	FMA beta, gap, a;    \
	FMA ca, p, a;        \
	FMA cb, p, b;        \
	MOV a, at(DI)(AX*1); \
	MOV b, at(DX)(AX*1)

// func dots2AVX(n int, phi, a *float64) (phiA, phiPhi float64)
TEXT ·dots2AVX(SB), NOSPLIT, $0-40
	MOVQ   n+0(FP), CX
	MOVQ   phi+8(FP), SI
	MOVQ   a+16(FP), DI
	VXORPD X0, X0, X0
	VXORPD X2, X2, X2
	VXORPD X3, X3, X3
	VXORPD X5, X5, X5
	UNLESS_WIDE(narrow)

by16:
	DOTS2(VMOVUPD, VFMADD231PD, 0, Z6, Z0, Z2)
	DOTS2(VMOVUPD, VFMADD231PD, 64, Z7, Z3, Z5)
	REPEAT(16, by16)
	FOLD512(Z0, Y0, Z3, Y3)
	FOLD512(Z2, Y2, Z5, Y5)

narrow:
	UNLESS_LEFT(8, fold)

by8:
	DOTS2(VMOVUPD, VFMADD231PD, 0, Y6, Y0, Y2)
	DOTS2(VMOVUPD, VFMADD231PD, 32, Y7, Y3, Y5)
	REPEAT(8, by8)

fold:
	FOLD256(Y0, X0, Y3, X3)
	FOLD256(Y2, X2, Y5, X5)
	UNLESS_LEFT(1, done)

by1:
	DOTS2(VMOVSD, VFMADD231SD, 0, X6, X0, X2)
	REPEAT(1, by1)

done:
	VMOVSD X0, phiA+24(FP)
	VMOVSD X2, phiPhi+32(FP)
	VZEROUPPER
	RET

// func dots3AVX(n int, phi, a, b *float64) (phiA, phiB, phiPhi float64)
TEXT ·dots3AVX(SB), NOSPLIT, $0-56
	MOVQ   n+0(FP), CX
	MOVQ   phi+8(FP), SI
	MOVQ   a+16(FP), DI
	MOVQ   b+24(FP), DX
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1
	VXORPD X2, X2, X2
	VXORPD X3, X3, X3
	VXORPD X4, X4, X4
	VXORPD X5, X5, X5
	UNLESS_WIDE(narrow)

by16:
	DOTS3(VMOVUPD, VFMADD231PD, 0, Z6, Z0, Z1, Z2)
	DOTS3(VMOVUPD, VFMADD231PD, 64, Z7, Z3, Z4, Z5)
	REPEAT(16, by16)
	FOLD512(Z0, Y0, Z3, Y3)
	FOLD512(Z1, Y1, Z4, Y4)
	FOLD512(Z2, Y2, Z5, Y5)

narrow:
	UNLESS_LEFT(8, fold)

by8:
	DOTS3(VMOVUPD, VFMADD231PD, 0, Y6, Y0, Y1, Y2)
	DOTS3(VMOVUPD, VFMADD231PD, 32, Y7, Y3, Y4, Y5)
	REPEAT(8, by8)

fold:
	FOLD256(Y0, X0, Y3, X3)
	FOLD256(Y1, X1, Y4, X4)
	FOLD256(Y2, X2, Y5, X5)
	UNLESS_LEFT(1, done)

by1:
	DOTS3(VMOVSD, VFMADD231SD, 0, X6, X0, X1, X2)
	REPEAT(1, by1)

done:
	VMOVSD X0, phiA+32(FP)
	VMOVSD X1, phiB+40(FP)
	VMOVSD X2, phiPhi+48(FP)
	VZEROUPPER
	RET

// func addScaledAVX(n int, phi, a *float64, ca float64)
TEXT ·addScaledAVX(SB), NOSPLIT, $0-32
	MOVQ         n+0(FP), CX
	MOVQ         phi+8(FP), SI
	MOVQ         a+16(FP), DI
	VBROADCASTSD ca+24(FP), Y0
	UNLESS_WIDE(narrow)
	VBROADCASTSD ca+24(FP), Z0

by16:
	ADD_SCALED(VMOVUPD, VFMADD231PD, 0, Z0, Z1)
	ADD_SCALED(VMOVUPD, VFMADD231PD, 64, Z0, Z2)
	REPEAT(16, by16)

narrow:
	UNLESS_LEFT(8, tail)

by8:
	ADD_SCALED(VMOVUPD, VFMADD231PD, 0, Y0, Y1)
	ADD_SCALED(VMOVUPD, VFMADD231PD, 32, Y0, Y2)
	REPEAT(8, by8)

tail:
	UNLESS_LEFT(1, done)

by1:
	ADD_SCALED(VMOVSD, VFMADD231SD, 0, X0, X1)
	REPEAT(1, by1)

done:
	VZEROUPPER
	RET

// func mixAVX(n int, phi, a, b *float64, beta, ca, cb float64)
TEXT ·mixAVX(SB), NOSPLIT, $0-56
	MOVQ         n+0(FP), CX
	MOVQ         phi+8(FP), SI
	MOVQ         a+16(FP), DI
	MOVQ         b+24(FP), DX
	VBROADCASTSD beta+32(FP), Y0
	VBROADCASTSD ca+40(FP), Y1
	VBROADCASTSD cb+48(FP), Y2
	UNLESS_WIDE(narrow)
	VBROADCASTSD beta+32(FP), Z0
	VBROADCASTSD ca+40(FP), Z1
	VBROADCASTSD cb+48(FP), Z2

by16:
	MIX(VMOVUPD, VSUBPD, VFMADD231PD, 0, Z0, Z1, Z2, Z3, Z4, Z5, Z6)
	MIX(VMOVUPD, VSUBPD, VFMADD231PD, 64, Z0, Z1, Z2, Z7, Z8, Z9, Z10)
	REPEAT(16, by16)

narrow:
	UNLESS_LEFT(8, tail)

by8:
	MIX(VMOVUPD, VSUBPD, VFMADD231PD, 0, Y0, Y1, Y2, Y3, Y4, Y5, Y6)
	MIX(VMOVUPD, VSUBPD, VFMADD231PD, 32, Y0, Y1, Y2, Y7, Y8, Y9, Y10)
	REPEAT(8, by8)

tail:
	UNLESS_LEFT(1, done)

by1:
	MIX(VMOVSD, VSUBSD, VFMADD231SD, 0, X0, X1, X2, X3, X4, X5, X6)
	REPEAT(1, by1)

done:
	VZEROUPPER
	RET
