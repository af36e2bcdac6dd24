//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The row kernels on one lane.

#define LOAD VMOVSD
#define SPLAT VMOVSD
#define MUL VMULSD
#define ADD VADDSD
#define SUB VSUBSD
#define SUM X0
#define TERM X1
#define TOTAL X2
#define AT(block, index) (block)(index*1)

// The four sums of a bundle share a register.
#define BUNDLE_CLEAR VXORPD X3, X3, X3
#define BUNDLE_LOAD VMOVUPD AT(DI, R13), Y3
#define BUNDLE_STORE VMOVUPD Y3, AT(DI, R13)
#define BUNDLE_TERM(op) \
	VBROADCASTSD AT(DX, BX), Y1      \
	VMULPD       (R11)(AX*8), Y1, Y1 \
	op           Y1, Y3, Y3

#include "rows_amd64.h"

TEXT ·mul1AVX2(SB), NOSPLIT, $0-80
	ARGUMENTS
	MUL_ROWS

TEXT ·subtract1AVX2(SB), NOSPLIT, $0-80
	ARGUMENTS
	SUBTRACT_ROWS(NO_PIVOT)

TEXT ·solve1AVX2(SB), NOSPLIT, $0-80
	ARGUMENTS
	SUBTRACT_ROWS(PIVOT)

TEXT ·sweep1AVX2(SB), NOSPLIT, $0-88
	ARGUMENTS
	SWEEP_ROWS
	MOVQ squares+80(FP), AX
	LOAD TOTAL, (AX)
	VZEROUPPER
	RET
