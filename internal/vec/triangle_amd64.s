//go:build !purego

#include "textflag.h"

// GIVENS sets X10 to the length of (pivot, X3), X8 to the cosine and X9 to the sine. It finds
// the length by the steps of math.Hypot: max·√(1 + (min/max)²). A NaN passes through one of
// max and min, since each returns its first operand then. X11 holds 1, and X12 masks the sign.
#define GIVENS(pivot) \
	VMOVSD  pivot, X8;    \
	VANDPD  X12, X8, X4;  \
	VANDPD  X12, X3, X5;  \
	VMAXSD  X4, X5, X10;  \
	VMINSD  X5, X4, X4;   \
	VDIVSD  X10, X4, X4;  \
	VMULSD  X4, X4, X4;   \
	VADDSD  X11, X4, X4;  \
	VSQRTSD X4, X4, X4;   \
	VMULSD  X4, X10, X10; \
	VDIVSD  X10, X8, X8;  \
	VDIVSD  X10, X3, X9

// TURN sets first ← cos·r + sin·x and x ← cos·x − sin·r. It has no fused multiply-add, so
// that it rounds as the plain loop does.
#define TURN(MUL, ADD, SUB, cos, sin, x, r, first, second) \
	MUL cos, r, first;        \
	MUL sin, x, second;       \
	ADD second, first, first; \
	MUL cos, x, x;            \
	MUL sin, r, r;            \
	SUB r, x, x

// ROTATE1 and ROTATE4 rotate one and four columns, at the byte offset AX from the diagonal.
#define ROTATE1 \
	VMOVSD (SI)(AX*1), X3;                                \
	VMULSD (DI)(AX*1), X0, X4;                            \
	TURN(VMULSD, VADDSD, VSUBSD, X1, X2, X3, X4, X5, X6); \
	VMOVSD X5, (DX)(AX*1);                                \
	VMOVSD X3, (SI)(AX*1);                                \
	ADDQ   $8, AX

#define ROTATE4 \
	VMOVUPD (SI)(AX*1), Y3;                               \
	VMULPD  (DI)(AX*1), Y0, Y4;                           \
	TURN(VMULPD, VADDPD, VSUBPD, Y1, Y2, Y3, Y4, Y5, Y6); \
	VMOVUPD Y5, (DX)(AX*1);                               \
	VMOVUPD Y3, (SI)(AX*1);                               \
	ADDQ    $32, AX

// func eliminateAVX(n, stride int, x, from, to, rhs *float64, scale, target float64) (done int, rest float64)
//
// SI, DI and DX point at column i of x, and at the diagonal of from and to in row i. BX is i,
// and CX counts the bytes from column i to the end.
TEXT ·eliminateAVX(SB), NOSPLIT, $0-80
	MOVQ         n+0(FP), CX
	SHLQ         $3, CX
	MOVQ         stride+8(FP), R9
	LEAQ         8(R9*8), R9       // the bytes from one diagonal element to the next
	MOVQ         x+16(FP), SI
	MOVQ         from+24(FP), DI
	MOVQ         to+32(FP), DX
	MOVQ         rhs+40(FP), R8
	VBROADCASTSD scale+48(FP), Y0
	VMOVSD       target+56(FP), X7
	MOVQ         $0x3ff0000000000000, AX
	VMOVQ        AX, X11
	MOVQ         $0x7fffffffffffffff, AX
	VMOVQ        AX, X12
	XORQ         BX, BX
	VMOVSD       (SI), X3
	GIVENS((DX))

row:
	MOVQ         (SI), AX
	SHLQ         $1, AX            // which leaves nothing of ±0
	JZ           done
	VMOVSD       X10, (DX)
	VBROADCASTSD X8, Y1
	VBROADCASTSD X9, Y2
	VMOVSD       (R8)(BX*8), X4
	TURN(VMULSD, VADDSD, VSUBSD, X1, X2, X7, X4, X5, X6)
	VMOVSD       X5, (R8)(BX*8)
	INCQ         BX
	MOVQ         $8, AX
	CMPQ         AX, CX
	JEQ          done

	// The next column comes first, so that the slow square root and divisions of the next
	// rotation run while the other columns are rotated.
	ROTATE1
	GIVENS((DX)(R9*1))

	// The odd columns come before the groups of four. These then lie alike in every row,
	// so each load of x matches one earlier store.
by1:
	MOVQ  CX, R10
	SUBQ  AX, R10
	JZ    next
	TESTQ $31, R10
	JZ    by4
	ROTATE1
	JMP   by1

by4:
	ROTATE4
	CMPQ AX, CX
	JLT  by4

next:
	ADDQ $8, SI
	ADDQ R9, DI
	ADDQ R9, DX
	SUBQ $8, CX
	JMP  row

done:
	MOVQ   BX, done+64(FP)
	VMOVSD X7, rest+72(FP)
	VZEROUPPER
	RET

// SUBTRACT takes from sum the products of the four columns that start so many bytes after column AX.
#define SUBTRACT(at, sum) \
	VMOVUPD      at(SI)(AX*8), Y4; \
	VFNMADD231PD at(DI)(AX*8), Y4, sum

// func backSubstituteAVX(n, stride int, x, lastRow *float64)
//
// Each row is summed from its end, and the latest unknowns come last, one at a time. The long
// sum need not wait for them, so the processor works on several rows at once. SI and DI point
// at x and at row i. BX is i, AX is the last column summed, and CX counts those left.
TEXT ·backSubstituteAVX(SB), NOSPLIT, $0-32
	MOVQ n+0(FP), R8
	MOVQ stride+8(FP), R9
	SHLQ $3, R9
	MOVQ x+16(FP), SI
	MOVQ lastRow+24(FP), DI
	LEAQ -1(R8), BX

row:
	MOVQ   R8, AX
	LEAQ   -1(R8), CX
	SUBQ   BX, CX
	VMOVSD (SI)(BX*8), X0
	VXORPD X1, X1, X1
	VXORPD X2, X2, X2
	VXORPD X3, X3, X3

by16:
	CMPQ CX, $20
	JLT  by4
	SUBQ $16, AX
	SUBQ $16, CX
	SUBTRACT(96, Y3)
	SUBTRACT(64, Y2)
	SUBTRACT(32, Y1)
	SUBTRACT(0, Y0)
	JMP  by16

by4:
	CMPQ CX, $8
	JLT  sum
	SUBQ $4, AX
	SUBQ $4, CX
	SUBTRACT(0, Y0)
	JMP  by4

sum:
	VADDPD       Y3, Y2, Y2
	VADDPD       Y1, Y0, Y0
	VADDPD       Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VADDSD       X1, X0, X0

by1:
	DECQ         AX
	CMPQ         AX, BX
	JEQ          divide
	VMOVSD       (SI)(AX*8), X4
	VFNMADD231SD (DI)(AX*8), X4, X0
	JMP          by1

divide:
	VDIVSD (DI)(BX*8), X0, X0
	VMOVSD X0, (SI)(BX*8)
	SUBQ   R9, DI
	DECQ   BX
	JGE    row
	VZEROUPPER
	RET
