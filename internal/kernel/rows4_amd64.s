//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The row kernels on four lanes.

#define SUM Y0
#define TERM Y1
#define TOTAL Y2
#define SUM1 Y3
#define SUM2 Y4
#define SUM3 Y5
#define SHARED Y6
#define ROW 32
#define AT(block, index) (block)(index*4)

#include "rows_wide_amd64.h"
#include "rows_amd64.h"

TEXT ·mul4AVX2(SB), NOSPLIT, $0-80
	ARGUMENTS
	MUL_ROWS

TEXT ·subtract4AVX2(SB), NOSPLIT, $0-80
	ARGUMENTS
	SUBTRACT_ROWS(NO_PIVOT)

TEXT ·solve4AVX2(SB), NOSPLIT, $0-80
	ARGUMENTS
	SUBTRACT_ROWS(PIVOT)

TEXT ·sweep4AVX2(SB), NOSPLIT, $0-88
	ARGUMENTS
	SWEEP_ROWS
	MOVQ squares+80(FP), AX
	LOAD TOTAL, (AX)
	VZEROUPPER
	RET
