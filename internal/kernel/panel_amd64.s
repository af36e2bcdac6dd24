//go:build !purego

#include "textflag.h"

// COLUMN adds the strips' columns in Y8 and Y9, times an entry of b, to two sums.
#define COLUMN(off, upper, lower) \
	VBROADCASTSD off(DX)(AX*1), Y10 \
	VMULPD       Y10, Y8, Y11       \
	VMULPD       Y10, Y9, Y12       \
	VADDPD       Y11, upper, upper  \
	VADDPD       Y12, lower, lower

// ADJACENT subtracts four sums from the rows that start at AX in a column of c.
#define ADJACENT(column, sums) \
	VMOVUPD (column)(AX*8), Y8 \
	VSUBPD  sums, Y8, Y8       \
	VMOVUPD Y8, (column)(AX*8)

#define ONE(column, sum) \
	VMOVSD (column)(AX*8), X8 \
	VSUBSD sum, X8, X8        \
	VMOVSD X8, (column)(AX*8)

// ROW subtracts the lowest sum of each column from one row of c.
#define ROW(off) \
	MOVL off(DI), AX \
	ONE(R8, X0)      \
	ONE(R9, X1)      \
	ONE(R10, X2)     \
	ONE(R11, X3)

// ROTATE brings the next sum of each column down.
#define ROTATE \
	VPERMPD $0x39, Y0, Y0 \
	VPERMPD $0x39, Y1, Y1 \
	VPERMPD $0x39, Y2, Y2 \
	VPERMPD $0x39, Y3, Y3

#define START_OF(off, column) \
	MOVL off(BX), column \
	LEAQ (AX)(column*8), column

// It takes two strips of a at a time: Y0 to Y3 have the four columns' sums for the first, and
// Y4 to Y7 for the second. A last strip that is alone stands in for its partner too.
TEXT ·subtractStripsAVX2(SB), NOSPLIT, $0-64
	MOVQ c+0(FP), AX
	MOVQ rows+8(FP), DI
	MOVQ cols+16(FP), BX
	START_OF(0, R8)
	START_OF(4, R9)
	START_OF(8, R10)
	START_OF(12, R11)
	MOVQ a+24(FP), SI
	MOVQ b+32(FP), DX
	MOVQ strips+40(FP), CX
	MOVQ columns+48(FP), R12
	MOVQ stride+56(FP), R13
	SHLQ $5, R12
	ADDQ R12, SI             // AX runs from minus a strip's bytes up to zero
	ADDQ R12, DX
	NEGQ R12

pair:
	LEAQ    (SI)(R13*8), BX
	CMPQ    CX, $1
	CMOVQEQ SI, BX
	MOVQ    R12, AX
	VXORPD  Y0, Y0, Y0
	VXORPD  Y1, Y1, Y1
	VXORPD  Y2, Y2, Y2
	VXORPD  Y3, Y3, Y3
	VXORPD  Y4, Y4, Y4
	VXORPD  Y5, Y5, Y5
	VXORPD  Y6, Y6, Y6
	VXORPD  Y7, Y7, Y7
	PCALIGN $32

sum:
	VMOVUPD (SI)(AX*1), Y8
	VMOVUPD (BX)(AX*1), Y9
	COLUMN(0, Y0, Y4)
	COLUMN(8, Y1, Y5)
	COLUMN(16, Y2, Y6)
	COLUMN(24, Y3, Y7)
	ADDQ    $32, AX
	JNZ     sum
	LEAQ    (BX)(R13*8), SI
	MOVQ    $2, R14          // the strips of this pair that are still to be subtracted

strip:
	MOVL (DI), AX
	LEAL 1(AX), BX
	CMPL BX, 4(DI)
	JNE  scattered
	INCL BX
	CMPL BX, 8(DI)
	JNE  scattered
	INCL BX
	CMPL BX, 12(DI)
	JNE  scattered
	ADJACENT(R8, Y0)
	ADJACENT(R9, Y1)
	ADJACENT(R10, Y2)
	ADJACENT(R11, Y3)

next:
	ADDQ    $16, DI
	DECQ    CX
	JZ      done
	DECQ    R14
	JZ      pair
	VMOVAPD Y4, Y0
	VMOVAPD Y5, Y1
	VMOVAPD Y6, Y2
	VMOVAPD Y7, Y3
	JMP     strip

scattered:
	ROW(0)
	ROTATE
	ROW(4)
	ROTATE
	ROW(8)
	ROTATE
	ROW(12)
	JMP next

done:
	VZEROUPPER
	RET
