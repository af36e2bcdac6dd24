// The row kernels on four lanes. ROW is the size of a row of a block, in bytes.

#define SUM Y0
#define TERM Y1
#define TOTAL Y2
#define SUM1 Y3
#define SUM2 Y4
#define SUM3 Y5
#define SHARED Y6
#define ROW 32
#define AT(block, index) (block)(index*4)

#define LOAD VMOVUPD
#define SPLAT VBROADCASTSD
#define MUL VMULPD
#define ADD VADDPD
#define SUB VSUBPD

#define BUNDLE_CLEAR \
	LEAQ   AT(DI, R13), R13 \
	VXORPD X0, X0, X0       \
	VXORPD X3, X3, X3       \
	VXORPD X4, X4, X4       \
	VXORPD X5, X5, X5

#define BUNDLE_LOAD \
	LEAQ AT(DI, R13), R13   \
	LOAD (0*ROW)(R13), SUM  \
	LOAD (1*ROW)(R13), SUM1 \
	LOAD (2*ROW)(R13), SUM2 \
	LOAD (3*ROW)(R13), SUM3

#define SHARED_TERM(op, k, sum) \
	SPLAT (8*k)(R11)(AX*8), TERM \
	MUL   SHARED, TERM, TERM     \
	op    TERM, sum, sum

#define BUNDLE_TERM(op) \
	LOAD AT(DX, BX), SHARED     \
	SHARED_TERM(op, 0, SUM)     \
	SHARED_TERM(op, 1, SUM1)    \
	SHARED_TERM(op, 2, SUM2)    \
	SHARED_TERM(op, 3, SUM3)

#define BUNDLE_STORE \
	LOAD SUM, (0*ROW)(R13)  \
	LOAD SUM1, (1*ROW)(R13) \
	LOAD SUM2, (2*ROW)(R13) \
	LOAD SUM3, (3*ROW)(R13)

#include "rows_amd64.h"
