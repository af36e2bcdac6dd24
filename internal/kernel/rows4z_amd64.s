//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The row kernels on four lanes once more, for layouts with bundles under AVX-512:
// two rows of a bundle share a register.

#define LOAD VMOVUPD
#define SPLAT VBROADCASTSD
#define MUL VMULPD
#define ADD VADDPD
#define SUB VSUBPD
#define SUM Y0
#define TERM Y1
#define AT(block, index) (block)(index*4)

// These spread the first two values of a column, and the last two, over their rows' lanes.
DATA spread<>+0(SB)/8, $0x0101010100000000
DATA spread<>+8(SB)/8, $0x0303030302020202
GLOBL spread<>(SB), RODATA|NOPTR, $16

#define SPREAD \
	VPMOVZXBQ spread<>+0(SB), Z8 \
	VPMOVZXBQ spread<>+8(SB), Z9

#define BUNDLE_CLEAR \
	VXORPD X3, X3, X3 \
	VXORPD X4, X4, X4

#define BUNDLE_LOAD \
	VMOVUPD AT(DI, R13), Z3 \
	VMOVUPD 64 AT(DI, R13), Z4

#define BUNDLE_TERM(op) \
	VBROADCASTF64X4 AT(DX, BX), Z6   \
	VMOVUPD         (R11)(AX*8), Y5  \
	VPERMPD         Z5, Z8, Z1       \
	VPERMPD         Z5, Z9, Z5       \
	VMULPD          Z6, Z1, Z1       \
	VMULPD          Z6, Z5, Z5       \
	op              Z1, Z3, Z3       \
	op              Z5, Z4, Z4

#define BUNDLE_STORE \
	VMOVUPD Z3, AT(DI, R13) \
	VMOVUPD Z4, 64 AT(DI, R13)

#include "rows_amd64.h"

TEXT ·mul4AVX512(SB), NOSPLIT, $0-80
	SPREAD
	ARGUMENTS
	MUL_ROWS

TEXT ·subtract4AVX512(SB), NOSPLIT, $0-80
	SPREAD
	ARGUMENTS
	SUBTRACT_ROWS(NO_PIVOT)

TEXT ·solve4AVX512(SB), NOSPLIT, $0-80
	SPREAD
	ARGUMENTS
	SUBTRACT_ROWS(PIVOT)
