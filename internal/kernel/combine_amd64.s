//go:build !purego

#include "textflag.h"
#include "vector_amd64.h"

// PAIR leaves αx + βy in Y2.
#define PAIR(off) \
	VMULPD off(SI)(AX*8), Y0, Y2 \
	VMULPD off(R8)(AX*8), Y1, Y3 \
	VADDPD Y3, Y2, Y2

#define COMBINE(off) \
	PAIR(off) \
	VMOVUPD Y2, off(DI)(AX*8)

TEXT ·combineAVX2(SB), NOSPLIT, $0-48
	MOVQ         z+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         y+16(FP), R8
	VBROADCASTSD alpha+24(FP), Y0
	VBROADCASTSD beta+32(FP), Y1
	MOVQ         n+40(FP), CX
	XORQ         AX, AX

loop:
	COMBINE(0)
	COMBINE(32)
	NEXT(loop)
	VZEROUPPER
	RET

#define ADDTWO(off) \
	PAIR(off)                     \
	VADDPD  off(DI)(AX*8), Y2, Y2 \
	VMOVUPD Y2, off(DI)(AX*8)

TEXT ·addTwoAVX2(SB), NOSPLIT, $0-48
	MOVQ         z+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         y+16(FP), R8
	VBROADCASTSD alpha+24(FP), Y0
	VBROADCASTSD beta+32(FP), Y1
	MOVQ         n+40(FP), CX
	XORQ         AX, AX

loop:
	ADDTWO(0)
	ADDTWO(32)
	NEXT(loop)
	VZEROUPPER
	RET

#define FOLD(off) \
	VMULPD  off(R8)(AX*8), Y1, Y2 \
	VADDPD  off(SI)(AX*8), Y2, Y2 \
	VMULPD  Y2, Y0, Y2            \
	VADDPD  off(R9)(AX*8), Y2, Y2 \
	VMOVUPD Y2, off(DI)(AX*8)

TEXT ·foldAVX2(SB), NOSPLIT, $0-56
	MOVQ         z+0(FP), DI
	MOVQ         w+8(FP), R9
	MOVQ         x+16(FP), SI
	MOVQ         y+24(FP), R8
	VBROADCASTSD alpha+32(FP), Y0
	VBROADCASTSD beta+40(FP), Y1
	MOVQ         n+48(FP), CX
	XORQ         AX, AX

loop:
	FOLD(0)
	FOLD(32)
	NEXT(loop)
	VZEROUPPER
	RET

#define DIVIDE(off) \
	VMOVUPD off(SI)(AX*8), Y1 \
	VDIVPD  Y0, Y1, Y1        \
	VMOVUPD Y1, off(DI)(AX*8)

TEXT ·divideAVX2(SB), NOSPLIT, $0-32
	MOVQ         y+0(FP), DI
	MOVQ         x+8(FP), SI
	VBROADCASTSD alpha+16(FP), Y0
	MOVQ         n+24(FP), CX
	XORQ         AX, AX

loop:
	DIVIDE(0)
	DIVIDE(32)
	NEXT(loop)
	VZEROUPPER
	RET

#define DOTANDSQUARE(off, xy, xx) \
	VMOVUPD off(SI)(AX*8), Y0     \
	VMULPD  off(R8)(AX*8), Y0, Y1 \
	VMULPD  Y0, Y0, Y0            \
	VADDPD  Y1, xy, xy            \
	VADDPD  Y0, xx, xx

TEXT ·dotAndSquareAVX2(SB), NOSPLIT, $0-40
	MOVQ   xy+0(FP), DX
	MOVQ   xx+8(FP), DI
	MOVQ   x+16(FP), SI
	MOVQ   y+24(FP), R8
	MOVQ   n+32(FP), CX
	XORQ   AX, AX
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5
	VXORPD Y6, Y6, Y6
	VXORPD Y7, Y7, Y7

loop:
	DOTANDSQUARE(0, Y4, Y6)
	DOTANDSQUARE(32, Y5, Y7)
	NEXT(loop)
	VMOVUPD Y4, (DX)
	VMOVUPD Y5, 32(DX)
	VMOVUPD Y6, (DI)
	VMOVUPD Y7, 32(DI)
	VZEROUPPER
	RET

#define REDUCEANDDOT(off, ry, rr) \
	VMULPD  off(SI)(AX*8), Y0, Y1 \
	VMOVUPD off(DI)(AX*8), Y2     \
	VSUBPD  Y1, Y2, Y2            \
	VMULPD  off(R8)(AX*8), Y2, Y3 \
	VMOVUPD Y2, off(DI)(AX*8)     \
	VMULPD  Y2, Y2, Y2            \
	VADDPD  Y3, ry, ry            \
	VADDPD  Y2, rr, rr

TEXT ·reduceAndDotAVX2(SB), NOSPLIT, $0-56
	MOVQ         ry+0(FP), DX
	MOVQ         rr+8(FP), BX
	MOVQ         r+16(FP), DI
	MOVQ         v+24(FP), SI
	MOVQ         y+32(FP), R8
	VBROADCASTSD alpha+40(FP), Y0
	MOVQ         n+48(FP), CX
	XORQ         AX, AX
	VXORPD       Y4, Y4, Y4
	VXORPD       Y5, Y5, Y5
	VXORPD       Y6, Y6, Y6
	VXORPD       Y7, Y7, Y7

loop:
	REDUCEANDDOT(0, Y4, Y6)
	REDUCEANDDOT(32, Y5, Y7)
	NEXT(loop)
	VMOVUPD Y4, (DX)
	VMOVUPD Y5, 32(DX)
	VMOVUPD Y6, (BX)
	VMOVUPD Y7, 32(BX)
	VZEROUPPER
	RET
