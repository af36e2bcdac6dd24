//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The row kernels on four lanes.

#include "rows4_amd64.h"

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
