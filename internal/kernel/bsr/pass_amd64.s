//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "vector_amd64.h"

// The twin of runScalars. X0 has the sums of the even and the odd terms.
//
//	BX  the next entry   R8   the next head    R10  rest   R12  c         DX  x
//	SI  the columns      R9   this row's end   R11  b      R13  inverse   CX  the row
//	DI  the values       R14  the end of the heads
TEXT ·pass1AVX2(SB), NOSPLIT, $0-16
	MOVQ   p+0(FP), AX
	MOVQ   Packed_heads(AX), R8
	MOVQ   Packed_heads+8(AX), R14
	LEAQ   (R8)(R14*8), R14
	MOVQ   Packed_col(AX), SI
	MOVQ   Packed_val(AX), DI
	MOVQ   s+8(FP), AX
	MOVQ   pass_x(AX), DX
	MOVQ   pass_rest(AX), R10
	MOVQ   pass_b(AX), R11
	MOVQ   pass_c(AX), R12
	MOVQ   pass_inverse(AX), R13
	VMOVSD pass_unit(AX), X7
	XORL   BX, BX

row:
	MOVL       head_end(R8), R9
	DECQ       R9
	VXORPD     X0, X0, X0
	PREFETCHT0 1024(SI)(BX*4)
	PREFETCHT0 1024(DI)(BX*4)
	CMPQ       BX, R9
	JGE        last
	PCALIGN    $32

pair:
	MOVL       (SI)(BX*4), AX
	MOVL       4(SI)(BX*4), CX
	VMOVSD     (DX)(AX*8), X1
	VMOVHPD    (DX)(CX*8), X1, X1
	VCVTPS2PD  (DI)(BX*4), X2
	VMULPD     X1, X2, X2
	VADDPD     X2, X0, X0
	ADDQ       $2, BX
	CMPQ       BX, R9
	JLT        pair

last:
	JNE       summed
	MOVL      (SI)(BX*4), AX
	VCVTSS2SD (DI)(BX*4), X7, X2
	VMULSD    (DX)(AX*8), X2, X2
	VADDSD    X2, X0, X0
	INCQ      BX

summed:
	MOVL      head_row(R8), CX
	VUNPCKHPD X0, X0, X1
	VADDSD    X1, X0, X0
	VMULSD    X7, X0, X0
	TESTQ     R13, R13
	JEQ       rest
	VMOVSD    (R12)(CX*8), X1
	VSUBSD    X0, X1, X1
	VMULSD    (R13)(CX*8), X1, X1
	VMOVSD    X1, (DX)(CX*8)

rest:
	VMOVSD (R11)(CX*8), X1
	VSUBSD X0, X1, X1
	VMOVSD X1, (R10)(CX*8)
	ADDQ   $head__size, R8
	CMPQ   R8, R14
	JNE    row
	RET

// Up to four rows take one register. The spare elements hold the next column's entries, and are never stored.

#define PAIR(op, a, a2, b, b2, to, to2) op a, b, to

// The twins of runCopies.

DATA three<>+0(SB)/8, $-1
DATA three<>+8(SB)/8, $-1
DATA three<>+16(SB)/8, $-1
GLOBL three<>(SB), RODATA|NOPTR, $32

#define SCALAR \
	PREFETCHT0   1024(DI) \
	VBROADCASTSS (DI), X6 \
	VCVTPS2PD    X6, Y6   \
	VMULPD       Y6, Y2, Y2 \
	ADDQ         $4, DI

#define R 2
#define LOAD LOAD2
#define STORE STORE2
#define PRODUCT ADDQ AX, AX; VMOVUPD (DX)(AX*8), X2; SCALAR
#define SOLVE VBROADCASTSD (CX)(AX*8), Y2; VMULPD Y7, Y2, Y2
TEXT ·copies2AVX2(SB), NOSPLIT, $0-16
#include "pass_amd64.h"
#undef PRODUCT

#define R 3
#define LOAD LOAD3
#define STORE STORE3
#define PRODUCT LEAQ (AX)(AX*2), AX; VMASKMOVPD (DX)(AX*8), Y14, Y2; SCALAR
#define SOLVE VBROADCASTSD (CX)(AX*8), Y2; VMULPD Y7, Y2, Y2
TEXT ·copies3AVX2(SB), NOSPLIT, $0-16
	VMOVUPD three<>(SB), Y14
#include "pass_amd64.h"
#undef PRODUCT

// The twins of runBlocks.

#define PRODUCT \
	IMULQ        R13, AX          \
	ADDQ         DX, AX           \
	PREFETCHT0   1536(DI)         \
	VBROADCASTSD (AX), Y6         \
	COLUMN(Y2, Y3)                \
	MOVL         $8, BX           \
	CMPQ         BX, R13          \
	JEQ          multiplied       \
column:                           \
	VBROADCASTSD (AX)(BX*1), Y6   \
	COLUMN(Y4, Y5)                \
	PAIR(VADDPD, Y4, Y5, Y2, Y3, Y2, Y3) \
	ADDQ         $8, BX           \
	CMPQ         BX, R13          \
	JNE          column           \
multiplied:

// COLUMN multiplies the next column of a block by Y6.
#define COLUMN(to, to2) \
	VCVTPS2PD (DI), to   \
	VMULPD    Y6, to, to \
	ADDQ      $(4*R), DI

// TIMES multiplies column k of the inverse at CX by element k of the vector, which is in from.
#define TIMES(k, from, to, to2) \
	VPERMPD $(0x55*(k&3)), from, Y6 \
	PAIR(VMULPD, (8*R*k)(CX), (8*R*k+32)(CX), Y6, Y6, to, to2)

#define FIRST \
	IMULQ $(8*R*R), AX \
	ADDQ  AX, CX       \
	TIMES(0, Y7, Y2, Y3)

#define PLUS(k, from) \
	TIMES(k, from, Y4, Y5) \
	PAIR(VADDPD, Y4, Y5, Y2, Y3, Y2, Y3)

#define R 2
#define LOAD LOAD2
#define STORE STORE2
#define SOLVE FIRST; PLUS(1, Y7)
TEXT ·pass2AVX2(SB), NOSPLIT, $0-16
#include "pass_amd64.h"

#define R 3
#define LOAD LOAD3
#define STORE STORE3
#define SOLVE FIRST; PLUS(1, Y7); PLUS(2, Y7)
TEXT ·pass3AVX2(SB), NOSPLIT, $0-16
#include "pass_amd64.h"

#define R 4
#define LOAD LOAD4
#define STORE STORE4
#define SOLVE FIRST; PLUS(1, Y7); PLUS(2, Y7); PLUS(3, Y7)
TEXT ·pass4AVX2(SB), NOSPLIT, $0-16
#include "pass_amd64.h"

// Six rows take two registers.

#undef PAIR
#define PAIR(op, a, a2, b, b2, to, to2) op a, b, to; op a2, b2, to2

#undef COLUMN
#define COLUMN(to, to2) \
	VCVTPS2PD (DI), to     \
	VCVTPS2PD 16(DI), to2  \
	VMULPD    Y6, to, to   \
	VMULPD    Y6, to2, to2 \
	PREFETCHT0 2048(DI)    \
	ADDQ      $(4*R), DI

#define R 6
#define LOAD LOAD6
#define STORE STORE6
#define SOLVE FIRST; PLUS(1, Y7); PLUS(2, Y7); PLUS(3, Y7); PLUS(4, Y8); PLUS(5, Y8)
TEXT ·pass6AVX2(SB), NOSPLIT, $0-16
#include "pass_amd64.h"
