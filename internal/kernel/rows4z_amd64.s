//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The row kernels on four lanes, under AVX-512.

#define EMBEDDED
#include "rows4_amd64.h"

TEXT ·mul4AVX512(SB), NOSPLIT, $0-80
	ARGUMENTS
	MUL_ROWS

TEXT ·subtract4AVX512(SB), NOSPLIT, $0-80
	ARGUMENTS
	SUBTRACT_ROWS(NO_PIVOT)

TEXT ·solve4AVX512(SB), NOSPLIT, $0-80
	ARGUMENTS
	SUBTRACT_ROWS(PIVOT)
