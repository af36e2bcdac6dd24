//go:build !purego

#include "textflag.h"
#include "vector_amd64.h"

#define DIRECTIONS(off) \
	VMOVUPD off(R9)(AX*8), Y1     \
	VMULPD  Y1, Y0, Y2            \
	VADDPD  off(R8)(AX*8), Y2, Y2 \
	VMULPD  off(SI)(AX*8), Y0, Y3 \
	VADDPD  Y1, Y3, Y3            \
	VMULPD  Y3, Y0, Y3            \
	VADDPD  Y2, Y3, Y3            \
	VMOVUPD Y2, off(DI)(AX*8)     \
	VMOVUPD Y3, off(SI)(AX*8)

TEXT ·directionsAVX2(SB), NOSPLIT, $0-48
	MOVQ         u+0(FP), DI
	MOVQ         p+8(FP), SI
	MOVQ         r+16(FP), R8
	MOVQ         q+24(FP), R9
	VBROADCASTSD beta+32(FP), Y0
	MOVQ         n+40(FP), CX
	XORQ         AX, AX

loop:
	DIRECTIONS(0)
	DIRECTIONS(32)
	NEXT(loop)
	VZEROUPPER
	RET

#define ADVANCE(off) \
	VMOVUPD off(R8)(AX*8), Y1     \
	VMULPD  off(R9)(AX*8), Y0, Y2 \
	VSUBPD  Y2, Y1, Y2            \
	VADDPD  Y2, Y1, Y1            \
	VMOVUPD Y2, off(DI)(AX*8)     \
	VMOVUPD Y1, off(SI)(AX*8)

TEXT ·advanceAVX2(SB), NOSPLIT, $0-48
	MOVQ         q+0(FP), DI
	MOVQ         w+8(FP), SI
	MOVQ         u+16(FP), R8
	MOVQ         v+24(FP), R9
	VBROADCASTSD alpha+32(FP), Y0
	MOVQ         n+40(FP), CX
	XORQ         AX, AX

loop:
	ADVANCE(0)
	ADVANCE(32)
	NEXT(loop)
	VZEROUPPER
	RET

#define ADDSCALED(off) \
	VMULPD  off(SI)(AX*8), Y0, Y1 \
	VADDPD  off(DI)(AX*8), Y1, Y1 \
	VMOVUPD Y1, off(DI)(AX*8)

TEXT ·addScaledAVX2(SB), NOSPLIT, $0-32
	MOVQ         y+0(FP), DI
	MOVQ         x+8(FP), SI
	VBROADCASTSD alpha+16(FP), Y0
	MOVQ         n+24(FP), CX
	XORQ         AX, AX

loop:
	ADDSCALED(0)
	ADDSCALED(32)
	NEXT(loop)
	VZEROUPPER
	RET

#define REDUCE(off, sum) \
	VMULPD  off(SI)(AX*8), Y0, Y1 \
	VMOVUPD off(DI)(AX*8), Y2     \
	VSUBPD  Y1, Y2, Y2            \
	VMOVUPD Y2, off(DI)(AX*8)     \
	VMULPD  Y2, Y2, Y2            \
	VADDPD  Y2, sum, sum

TEXT ·reduceAVX2(SB), NOSPLIT, $0-40
	MOVQ         s+0(FP), DX
	MOVQ         r+8(FP), DI
	MOVQ         v+16(FP), SI
	VBROADCASTSD alpha+24(FP), Y0
	MOVQ         n+32(FP), CX
	XORQ         AX, AX
	VXORPD       Y4, Y4, Y4
	VXORPD       Y5, Y5, Y5

loop:
	REDUCE(0, Y4)
	REDUCE(32, Y5)
	NEXT(loop)
	VMOVUPD Y4, (DX)
	VMOVUPD Y5, 32(DX)
	VZEROUPPER
	RET

#define MULTIPLY(off) \
	VMOVUPD off(SI)(AX*8), Y1 \
	VMULPD  off(R8)(AX*8), Y1, Y1

TEXT ·scaleAVX2(SB), NOSPLIT, $0-32
	MOVQ y+0(FP), DI
	MOVQ d+8(FP), SI
	MOVQ x+16(FP), R8
	MOVQ n+24(FP), CX
	XORQ AX, AX

loop:
	MULTIPLY(0)
	VMOVUPD Y1, (DI)(AX*8)
	MULTIPLY(32)
	VMOVUPD Y1, 32(DI)(AX*8)
	NEXT(loop)
	VZEROUPPER
	RET

TEXT ·dotAVX2(SB), NOSPLIT, $0-32
	MOVQ   s+0(FP), DX
	MOVQ   x+8(FP), SI
	MOVQ   y+16(FP), R8
	MOVQ   n+24(FP), CX
	XORQ   AX, AX
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5

loop:
	MULTIPLY(0)
	VADDPD Y1, Y4, Y4
	MULTIPLY(32)
	VADDPD Y1, Y5, Y5
	NEXT(loop)
	VMOVUPD Y4, (DX)
	VMOVUPD Y5, 32(DX)
	VZEROUPPER
	RET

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
	MOVQ block+0(FP), DI
	MOVQ v0+8(FP), R8
	MOVQ v1+16(FP), R9
	MOVQ v2+24(FP), R10
	MOVQ v3+32(FP), R11
	MOVQ n+40(FP), CX
	XORQ AX, AX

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
	MOVQ block+0(FP), DI
	MOVQ v0+8(FP), R8
	MOVQ v1+16(FP), R9
	MOVQ v2+24(FP), R10
	MOVQ v3+32(FP), R11
	MOVQ n+40(FP), CX
	XORQ AX, AX

loop:
	UNPACK(0)
	UNPACK(32)
	NEXT(loop)
	VZEROUPPER
	RET
