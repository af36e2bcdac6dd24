//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "vector_amd64.h"

// The twins of Accumulator.addBlocks for a left block of R×M, which stays in Y0 to Y11.
//
//	SI  the next column   R8   the places   R10  the columns in a block   AX  the sum's column
//	DI  the next entry    R9   the sums     R11  the bytes in a sum       DX  the last column's end

#define BEGIN(r) \
	MOVQ   w+0(FP), AX               \
	MOVQ   Accumulator_place(AX), R8 \
	MOVQ   Accumulator_val(AX), R9   \
	MOVQ   Accumulator_c(AX), R10    \
	IMUL3Q $(8*r), R10, R11          \
	MOVQ   col_base+16(FP), SI       \
	MOVQ   col_len+24(FP), DX        \
	LEAQ   (SI)(DX*4), DX            \
	MOVQ   val+40(FP), DI            \
	MOVQ   left+8(FP), AX

#define BLOCK \
block:                  \
	MOVL  (SI), AX       \
	MOVL  (R8)(AX*4), AX \
	IMULQ R11, AX        \
	ADDQ  R9, AX         \
	MOVQ  R10, CX        \
column:

#define END(r, m) \
	ADDQ $(8*r), AX \
	ADDQ $(8*m), DI \
	DECQ CX         \
	JNE  column     \
	ADDQ $4, SI     \
	CMPQ SI, DX     \
	JNE  block      \
	VZEROUPPER

#define LEFT3(y, x) LOAD3(AX, y, x, Y13, X13); ADDQ $24, AX
#define LEFT6(y, x2) VMOVUPD (AX), y; VMOVUPD 32(AX), x2; ADDQ $48, AX

// A term adds a column of the left block, times entry k of the right one's, to Y12 and X13.
#define TERM(k, y) \
	VBROADCASTSD (8*k)(DI), Y14 \
	VMULPD       Y14, y, Y15    \
	VADDPD       Y15, Y12, Y12

#define TERM6(k, y, x2) \
	TERM(k, y)           \
	VMULPD X14, x2, X14   \
	VADDPD X14, X13, X13

TEXT ·add2x2AVX2(SB), NOSPLIT, $0-48
	BEGIN(2)
	VMOVUPD (AX), X0
	VMOVUPD 16(AX), X1
	BLOCK
	LOAD2(AX, Y12, X12, Y13, X13)
	TERM(0, Y0); TERM(1, Y1)
	STORE2(Y12, X12, X13, AX)
	END(2, 2)
	RET

TEXT ·add3x2AVX2(SB), NOSPLIT, $0-48
	BEGIN(3)
	LEFT3(Y0, X0); LEFT3(Y1, X1)
	BLOCK
	LOAD3(AX, Y12, X12, Y13, X13)
	TERM(0, Y0); TERM(1, Y1)
	STORE3(Y12, X12, X13, AX)
	END(3, 2)
	RET

TEXT ·add3x3AVX2(SB), NOSPLIT, $0-48
	BEGIN(3)
	LEFT3(Y0, X0); LEFT3(Y1, X1); LEFT3(Y2, X2)
	BLOCK
	LOAD3(AX, Y12, X12, Y13, X13)
	TERM(0, Y0); TERM(1, Y1); TERM(2, Y2)
	STORE3(Y12, X12, X13, AX)
	END(3, 3)
	RET

TEXT ·add6x3AVX2(SB), NOSPLIT, $0-48
	BEGIN(6)
	LEFT6(Y0, X1); LEFT6(Y2, X3); LEFT6(Y4, X5)
	BLOCK
	LOAD6(AX, Y12, X12, Y13, X13)
	TERM6(0, Y0, X1); TERM6(1, Y2, X3); TERM6(2, Y4, X5)
	STORE6(Y12, X12, X13, AX)
	END(6, 3)
	RET

TEXT ·add6x6AVX2(SB), NOSPLIT, $0-48
	BEGIN(6)
	LEFT6(Y0, X1); LEFT6(Y2, X3); LEFT6(Y4, X5); LEFT6(Y6, X7); LEFT6(Y8, X9); LEFT6(Y10, X11)
	BLOCK
	LOAD6(AX, Y12, X12, Y13, X13)
	TERM6(0, Y0, X1); TERM6(1, Y2, X3); TERM6(2, Y4, X5); TERM6(3, Y6, X7); TERM6(4, Y8, X9); TERM6(5, Y10, X11)
	STORE6(Y12, X12, X13, AX)
	END(6, 6)
	RET
