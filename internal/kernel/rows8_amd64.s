//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The row kernels on eight lanes.

#define SUM Z0
#define TERM Z1
#define TOTAL Z2
#define SUM1 Z3
#define SUM2 Z4
#define SUM3 Z5
#define SHARED Z6
#define ROW 64
#define EMBEDDED
#define AT(block, index) (block)(index*8)

#include "rows_wide_amd64.h"
#include "rows_amd64.h"

TEXT ·mul8AVX512(SB), NOSPLIT, $0-80
	ARGUMENTS
	MUL_ROWS

TEXT ·subtract8AVX512(SB), NOSPLIT, $0-80
	ARGUMENTS
	SUBTRACT_ROWS(NO_PIVOT)

TEXT ·solve8AVX512(SB), NOSPLIT, $0-80
	ARGUMENTS
	SUBTRACT_ROWS(PIVOT)

TEXT ·sweep8AVX512(SB), NOSPLIT, $0-88
	ARGUMENTS
	SWEEP_ROWS
	MOVQ squares+80(FP), AX
	LOAD TOTAL, (AX)
	VZEROUPPER
	RET
