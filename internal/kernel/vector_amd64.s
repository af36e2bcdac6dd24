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

#define ADVANCEANDADD(off) \
	ADVANCE(off)                   \
	VMULPD  Y1, Y0, Y1             \
	VADDPD  off(R10)(AX*8), Y1, Y1 \
	VMOVUPD Y1, off(R10)(AX*8)

TEXT ·advanceAndAddAVX2(SB), NOSPLIT, $0-56
	MOVQ         q+0(FP), DI
	MOVQ         w+8(FP), SI
	MOVQ         x+16(FP), R10
	MOVQ         u+24(FP), R8
	MOVQ         v+32(FP), R9
	VBROADCASTSD alpha+40(FP), Y0
	MOVQ         n+48(FP), CX
	XORQ         AX, AX

loop:
	ADVANCEANDADD(0)
	ADVANCEANDADD(32)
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

#define SCALE(x, y) \
	VMULPD  (x)(AX*8), Y0, Y2   \
	VMULPD  32(x)(AX*8), Y1, Y3 \
	VMOVUPD Y2, (y)(AX*8)       \
	VMOVUPD Y3, 32(y)(AX*8)

TEXT ·scaleAVX2(SB), NOSPLIT, $0-40
	MOVQ y+0(FP), AX
	MOVQ 0(AX), R8
	MOVQ 8(AX), R9
	MOVQ 16(AX), R10
	MOVQ 24(AX), R11
	MOVQ x+8(FP), AX
	MOVQ 0(AX), R12
	MOVQ 8(AX), R13
	MOVQ 16(AX), BX
	MOVQ 24(AX), DI
	MOVQ lanes+16(FP), DX
	MOVQ d+24(FP), SI
	MOVQ n+32(FP), CX
	XORQ AX, AX

loop:
	VMOVUPD (SI)(AX*8), Y0
	VMOVUPD 32(SI)(AX*8), Y1
	SCALE(R12, R8)
	CMPQ    DX, $2
	JLT     next
	SCALE(R13, R9)
	JEQ     next
	SCALE(BX, R10)
	CMPQ    DX, $3
	JEQ     next
	SCALE(DI, R11)

next:
	NEXT(loop)
	VZEROUPPER
	RET

#define MULTIPLY(off) \
	VMOVUPD off(SI)(AX*8), Y1 \
	VMULPD  off(R8)(AX*8), Y1, Y1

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
