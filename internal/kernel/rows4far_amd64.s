//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The row kernels on four lanes, for a layout that is read from afar.

#define FAR
#include "rows4_amd64.h"

TEXT ·mul4Far(SB), NOSPLIT, $0-80
	ARGUMENTS
	MUL_ROWS

TEXT ·subtract4Far(SB), NOSPLIT, $0-80
	ARGUMENTS
	SUBTRACT_ROWS(NO_PIVOT)

TEXT ·solve4Far(SB), NOSPLIT, $0-80
	ARGUMENTS
	SUBTRACT_ROWS(PIVOT)
