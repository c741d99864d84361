//go:build !purego

#include "textflag.h"

// Each kernel takes 8 elements at a time with AVX2, and then the rest one at a time.
// CX counts the elements left, AX is the byte offset; SI, DI, DX hold φ, a, b.

// IF_FEWER jumps if fewer than count elements are left.
#define IF_FEWER(count, label) \
	CMPQ CX, $count; \
	JLT  label

// REPEAT advances by count elements, and jumps if as many again are left.
#define REPEAT(count, label) \
	ADDQ $(8*count), AX; \
	SUBQ $count, CX;     \
	CMPQ CX, $count;     \
	JGE  label

// SUM adds all lanes of two 256-bit accumulators into the lowest lane of the first.
#define SUM(y, x, y2, x2) \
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
	XORQ   AX, AX
	IF_FEWER(8, sum)

by8:
	DOTS2(VMOVUPD, VFMADD231PD, 0, Y6, Y0, Y2)
	DOTS2(VMOVUPD, VFMADD231PD, 32, Y7, Y3, Y5)
	REPEAT(8, by8)

sum:
	SUM(Y0, X0, Y3, X3)
	SUM(Y2, X2, Y5, X5)
	IF_FEWER(1, done)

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
	XORQ   AX, AX
	IF_FEWER(8, sum)

by8:
	DOTS3(VMOVUPD, VFMADD231PD, 0, Y6, Y0, Y1, Y2)
	DOTS3(VMOVUPD, VFMADD231PD, 32, Y7, Y3, Y4, Y5)
	REPEAT(8, by8)

sum:
	SUM(Y0, X0, Y3, X3)
	SUM(Y1, X1, Y4, X4)
	SUM(Y2, X2, Y5, X5)
	IF_FEWER(1, done)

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
	XORQ         AX, AX
	IF_FEWER(8, tail)

by8:
	ADD_SCALED(VMOVUPD, VFMADD231PD, 0, Y0, Y1)
	ADD_SCALED(VMOVUPD, VFMADD231PD, 32, Y0, Y2)
	REPEAT(8, by8)

tail:
	IF_FEWER(1, done)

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
	XORQ         AX, AX
	IF_FEWER(8, tail)

by8:
	MIX(VMOVUPD, VSUBPD, VFMADD231PD, 0, Y0, Y1, Y2, Y3, Y4, Y5, Y6)
	MIX(VMOVUPD, VSUBPD, VFMADD231PD, 32, Y0, Y1, Y2, Y7, Y8, Y9, Y10)
	REPEAT(8, by8)

tail:
	IF_FEWER(1, done)

by1:
	MIX(VMOVSD, VSUBSD, VFMADD231SD, 0, X0, X1, X2, X3, X4, X5, X6)
	REPEAT(1, by1)

done:
	VZEROUPPER
	RET
