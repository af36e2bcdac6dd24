//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The product by strips, on one to four plain vectors.
//
//	SI  the next step    R8  the next head    AX BX CX DX      x of each lane
//	DI  the next value   R9  the strip's end  Z0 Z1 Z2 Z3      the sums of each lane
//	R10 R11  scratch     R13 the first step   Z4  the places   Z5  the values
//	R12 the array of y   R14 the last head    K1  the rows that have a term

// Row r of a strip has bits 4r to 4r+3 of a step's places.
DATA shifts<>+0(SB)/8, $0x1c1814100c080400
GLOBL shifts<>(SB), RODATA|NOPTR, $8

#define BEGIN \
	MOVQ         p+0(FP), R10           \
	MOVQ         strips_heads(R10), R8  \
	MOVQ         strips_heads+8(R10), R14 \
	LEAQ         (R8)(R14*8), R14       \
	MOVQ         strips_steps(R10), R13 \
	MOVQ         R13, SI                \
	MOVQ         strips_val(R10), DI    \
	MOVQ         y+8(FP), R12           \
	MOVQ         x+16(FP), R10          \
	MOVQ         0(R10), AX             \
	MOVQ         8(R10), BX             \
	MOVQ         16(R10), CX            \
	MOVQ         24(R10), DX            \
	VPMOVZXBQ    shifts<>(SB), Z8       \
	MOVL         $const_present, R10    \
	VPBROADCASTQ R10, Z9                \
	PCALIGN      $64                    \
strip:                                  \
	MOVL         head_end(R8), R9       \
	LEAQ         (R13)(R9*8), R9        \
	VXORPD       X0, X0, X0             \
	VXORPD       X1, X1, X1             \
	VXORPD       X2, X2, X2             \
	VXORPD       X3, X3, X3             \
step:                                   \
	VPBROADCASTD step_places(SI), Z4    \
	VPSRLVQ      Z8, Z4, Z4             \
	VPTESTMQ     Z9, Z4, K1             \
	PREFETCHT0   2048(DI)               \
	VMOVUPD      (DI), Z5               \
	VEXPANDPD.Z  Z5, K1, Z5             \
	MOVL         step_places(SI), R11   \
	ANDL         $0x88888888, R11       \
	POPCNTL      R11, R11               \
	LEAQ         (DI)(R11*8), DI        \
	MOVL         step_window(SI), R10

#define TERMS(x, sum) \
	VPERMPD  (x)(R10*8), Z4, Z6 \
	VMULPD.Z Z6, Z5, K1, Z6     \
	VADDPD   Z6, sum, K1, sum

#define END_STEP \
	ADDQ       $step__size, SI \
	CMPQ       SI, R9          \
	JCS        step            \
	PREFETCHT0 1024(SI)        \
	MOVL       head_row(R8), R9

// The last window of a strip is its furthest, so what lies past it is new.
#define STORE(lane, x, sum) \
	MOVQ       (8*lane)(R12), R11 \
	PREFETCHT0 512(x)(R10*8)      \
	PREFETCHT0 512(R11)(R9*8)     \
	VMOVUPD    sum, (R11)(R9*8)

#define END_STRIP \
	ADDQ $head__size, R8 \
	CMPQ R8, R14         \
	JNE  strip           \
	VZEROUPPER

TEXT ·strips1AVX512(SB), NOSPLIT, $0-24
	BEGIN
	TERMS(AX, Z0)
	END_STEP
	STORE(0, AX, Z0)
	END_STRIP
	RET

TEXT ·strips2AVX512(SB), NOSPLIT, $0-24
	BEGIN
	TERMS(AX, Z0)
	TERMS(BX, Z1)
	END_STEP
	STORE(0, AX, Z0)
	STORE(1, BX, Z1)
	END_STRIP
	RET

TEXT ·strips3AVX512(SB), NOSPLIT, $0-24
	BEGIN
	TERMS(AX, Z0)
	TERMS(BX, Z1)
	TERMS(CX, Z2)
	END_STEP
	STORE(0, AX, Z0)
	STORE(1, BX, Z1)
	STORE(2, CX, Z2)
	END_STRIP
	RET

TEXT ·strips4AVX512(SB), NOSPLIT, $0-24
	BEGIN
	TERMS(AX, Z0)
	TERMS(BX, Z1)
	TERMS(CX, Z2)
	TERMS(DX, Z3)
	END_STEP
	STORE(0, AX, Z0)
	STORE(1, BX, Z1)
	STORE(2, CX, Z2)
	STORE(3, DX, Z3)
	END_STRIP
	RET
