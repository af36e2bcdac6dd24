//go:build !purego

#include "textflag.h"
#include "vector_amd64.h"

// These move four vectors to and from the lanes of a block.

#define ARGUMENTS \
	MOVQ block+0(FP), DI \
	MOVQ v0+8(FP), R8    \
	MOVQ v1+16(FP), R9   \
	MOVQ v2+24(FP), R10  \
	MOVQ v3+32(FP), R11  \
	MOVQ n+40(FP), CX    \
	XORQ AX, AX

// TRANSPOSE transposes the 4×4 matrix whose rows are Y0 to Y3.
#define TRANSPOSE \
	VUNPCKLPD  Y1, Y0, Y4        \
	VUNPCKHPD  Y1, Y0, Y5        \
	VUNPCKLPD  Y3, Y2, Y6        \
	VUNPCKHPD  Y3, Y2, Y7        \
	VPERM2F128 $0x20, Y6, Y4, Y0 \
	VPERM2F128 $0x20, Y7, Y5, Y1 \
	VPERM2F128 $0x31, Y6, Y4, Y2 \
	VPERM2F128 $0x31, Y7, Y5, Y3

#define PACK(off) \
	VMOVUPD off(R8)(AX*8), Y0  \
	VMOVUPD off(R9)(AX*8), Y1  \
	VMOVUPD off(R10)(AX*8), Y2 \
	VMOVUPD off(R11)(AX*8), Y3 \
	TRANSPOSE                  \
	VMOVUPD Y0, (DI)           \
	VMOVUPD Y1, 32(DI)         \
	VMOVUPD Y2, 64(DI)         \
	VMOVUPD Y3, 96(DI)         \
	ADDQ    $128, DI

TEXT ·packAVX2(SB), NOSPLIT, $0-48
	ARGUMENTS

loop:
	PACK(0)
	PACK(32)
	NEXT(loop)
	VZEROUPPER
	RET

#define UNPACK(off) \
	VMOVUPD (DI), Y0           \
	VMOVUPD 32(DI), Y1         \
	VMOVUPD 64(DI), Y2         \
	VMOVUPD 96(DI), Y3         \
	TRANSPOSE                  \
	VMOVUPD Y3, off(R11)(AX*8) \
	VMOVUPD Y2, off(R10)(AX*8) \
	VMOVUPD Y1, off(R9)(AX*8)  \
	VMOVUPD Y0, off(R8)(AX*8)  \
	ADDQ    $128, DI

TEXT ·unpackAVX2(SB), NOSPLIT, $0-48
	ARGUMENTS

loop:
	UNPACK(0)
	UNPACK(32)
	NEXT(loop)
	VZEROUPPER
	RET
