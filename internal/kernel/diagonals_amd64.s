//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The product by diagonals, on one to four plain vectors.
//
//	SI  the next step     R8   the next head     AX BX CX DX  x of each lane
//	DI  all the values    R9   the strip's end   Y0 to Y7     two sums for each lane
//	R10 R11  scratch      R13  the first step    Y8 Y9        the values
//	R12 the array of y    R14  the last head     Y12          the sum of all results

#define BEGIN \
	MOVQ    p+0(FP), R10                \
	MOVQ    diagonals_heads(R10), R8    \
	MOVQ    diagonals_heads+8(R10), R14 \
	LEAQ    (R8)(R14*8), R14            \
	MOVQ    diagonals_steps(R10), R13   \
	MOVQ    R13, SI                     \
	MOVQ    diagonals_val(R10), DI      \
	MOVQ    y+8(FP), R12                \
	MOVQ    x+16(FP), R10               \
	MOVQ    0(R10), AX                  \
	MOVQ    8(R10), BX                  \
	MOVQ    16(R10), CX                 \
	MOVQ    24(R10), DX                 \
	VXORPD  X12, X12, X12               \
	PCALIGN $64                         \
strip:                                  \
	MOVL    head_end(R8), R9            \
	LEAQ    (R13)(R9*8), R9

#define CLEAR(low, high) \
	VXORPD low, low, low \
	VXORPD high, high, high

#define STEP \
step:                                   \
	MOVL       diagonal_window(SI), R10 \
	MOVL       diagonal_val(SI), R11    \
	PREFETCHT0 1024(DI)(R11*8)          \
	VMOVUPD    (DI)(R11*8), Y8          \
	VMOVUPD    32(DI)(R11*8), Y9

#define TERMS(x, low, high) \
	VMULPD (x)(R10*8), Y8, Y10   \
	VMULPD 32(x)(R10*8), Y9, Y11 \
	VADDPD Y10, low, low         \
	VADDPD Y11, high, high

#define END_STEP \
	ADDQ $diagonal__size, SI \
	CMPQ SI, R9              \
	JCS  step                \
	MOVL head_row(R8), R9

#define STORE(lane, low, high) \
	MOVQ    (8*lane)(R12), R11  \
	VMOVUPD low, (R11)(R9*8)    \
	VMOVUPD high, 32(R11)(R9*8) \
	VADDPD  low, high, Y10      \
	VADDPD  Y10, Y12, Y12

#define END_STRIP \
	ADDQ    $head__size, R8 \
	CMPQ    R8, R14         \
	JNE     strip           \
	MOVQ    all+24(FP), R10 \
	VMOVUPD Y12, (R10)      \
	VZEROUPPER

TEXT ·diagonals1AVX2(SB), NOSPLIT, $0-32
	BEGIN
	CLEAR(Y0, Y1)
	STEP
	TERMS(AX, Y0, Y1)
	END_STEP
	STORE(0, Y0, Y1)
	END_STRIP
	RET

TEXT ·diagonals2AVX2(SB), NOSPLIT, $0-32
	BEGIN
	CLEAR(Y0, Y1)
	CLEAR(Y2, Y3)
	STEP
	TERMS(AX, Y0, Y1)
	TERMS(BX, Y2, Y3)
	END_STEP
	STORE(0, Y0, Y1)
	STORE(1, Y2, Y3)
	END_STRIP
	RET

TEXT ·diagonals3AVX2(SB), NOSPLIT, $0-32
	BEGIN
	CLEAR(Y0, Y1)
	CLEAR(Y2, Y3)
	CLEAR(Y4, Y5)
	STEP
	TERMS(AX, Y0, Y1)
	TERMS(BX, Y2, Y3)
	TERMS(CX, Y4, Y5)
	END_STEP
	STORE(0, Y0, Y1)
	STORE(1, Y2, Y3)
	STORE(2, Y4, Y5)
	END_STRIP
	RET

TEXT ·diagonals4AVX2(SB), NOSPLIT, $0-32
	BEGIN
	CLEAR(Y0, Y1)
	CLEAR(Y2, Y3)
	CLEAR(Y4, Y5)
	CLEAR(Y6, Y7)
	STEP
	TERMS(AX, Y0, Y1)
	TERMS(BX, Y2, Y3)
	TERMS(CX, Y4, Y5)
	TERMS(DX, Y6, Y7)
	END_STEP
	STORE(0, Y0, Y1)
	STORE(1, Y2, Y3)
	STORE(2, Y4, Y5)
	STORE(3, Y6, Y7)
	END_STRIP
	RET
