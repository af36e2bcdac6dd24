// The bodies of the row kernels, for either width. The including file defines
// the instructions (LOAD, SPLAT, MUL, ADD, SUB), the registers (SUM, TERM and
// TOTAL: 0, 1 and 2), AT(block, index), the address of a row of a block, and the steps
// of a bundle (BUNDLE_CLEAR, BUNDLE_LOAD, BUNDLE_TERM, BUNDLE_STORE).
//
//	DI  y or t     R8   the next head    R10  col    AX  the next entry
//	SI  b or z     R9   the last head    R11  val    CX  where the row ends
//	DX  x or t     R12  the next scale   R13  row    BX  a column

#define ARGUMENTS \
	MOVQ p+0(FP), AX       \
	MOVQ y_base+8(FP), DI  \
	MOVQ b_base+32(FP), SI \
	MOVQ x_base+56(FP), DX

// BEGIN unpacks the layout in AX, and leaves at once if it has no rows.
#define BEGIN \
	MOVQ layout_heads(AX), R8   \
	MOVQ layout_heads+8(AX), R9 \
	LEAQ (R8)(R9*8), R9         \
	MOVQ layout_col(AX), R10    \
	MOVQ layout_val(AX), R11    \
	MOVQ layout_scale(AX), R12  \
	XORQ AX, AX                 \
	CMPQ R8, R9                 \
	JEQ  finish                 \
	PCALIGN $64

#define HEAD \
	MOVL head_row(R8), R13 \
	MOVL head_end(R8), CX  \
	ADDQ $head__size, R8

#define TERM_AT(k, op, x) \
	MOVL  (4*k)(R10)(AX*4), BX   \
	SPLAT (8*k)(R11)(AX*8), TERM \
	MUL   AT(x, BX), TERM, TERM  \
	op    TERM, SUM, SUM

// Where long rows also gather x from all over, the hardware fetches their entries too late.
#ifdef FAR
#define FETCH_ENTRIES \
	PREFETCHT0 2048(R11)(AX*8) \
	PREFETCHT0 1024(R10)(AX*4)
#else
#define FETCH_ENTRIES
#endif

// TERMS adds or subtracts the terms of a row from left to right, two at a time.
#define TERMS(op, x, pairs, single, done) \
	DECQ CX             \
	CMPQ AX, CX         \
	JGE  single         \
pairs:                  \
	FETCH_ENTRIES       \
	TERM_AT(0, op, x)   \
	TERM_AT(1, op, x)   \
	ADDQ $2, AX         \
	CMPQ AX, CX         \
	JLT  pairs          \
single:                 \
	JNE  done           \
	TERM_AT(0, op, x)   \
	INCQ AX             \
done:

#define PIVOT \
	SPLAT (R12), TERM    \
	MUL   TERM, SUM, SUM \
	ADDQ  $8, R12

#define NO_PIVOT

#define END_ROW \
	LOAD SUM, AT(DI, R13) \
	CMPQ R8, R9           \
	JNE  row              \
finish:

#define ROW_OR_BUNDLE \
	BEGIN                     \
row:                          \
	HEAD                      \
	TESTL $const_bundled, R13 \
	JNE   bundle

// BUNDLE lies out of the way of the rows, since few matrices have any. A column has
// four values, so R11 moves on by the three that AX does not count.
#define BUNDLE(begin, op) \
bundle:                  \
	DECL R13             \
	begin                \
column:                  \
	MOVL (R10)(AX*4), BX \
	BUNDLE_TERM(op)      \
	ADDQ $24, R11        \
	INCQ AX              \
	CMPQ AX, CX          \
	JLT  column          \
	BUNDLE_STORE         \
	CMPQ R8, R9          \
	JNE  row             \
	JMP  finish

#define MUL_ROWS \
	ROW_OR_BUNDLE                       \
	VXORPD X0, X0, X0                   \
	TERMS(ADD, DX, pairs, single, done) \
	END_ROW                             \
	VZEROUPPER                          \
	RET                                 \
	BUNDLE(BUNDLE_CLEAR, VADDPD)

#define SUBTRACT_ROWS(pivot) \
	ROW_OR_BUNDLE                       \
	LOAD AT(SI, R13), SUM               \
	TERMS(SUB, DX, pairs, single, done) \
	pivot                               \
	END_ROW                             \
	VZEROUPPER                          \
	RET                                 \
	BUNDLE(BUNDLE_LOAD, VSUBPD)

// A sweep walks more streams than the hardware follows. Out of cache, this
// saves a fifth of its time.
#define FETCH_AHEAD \
	PREFETCHT0 512 AT(DI, R13) \
	PREFETCHT0 512 AT(SI, R13) \
	PREFETCHT0 2048(R11)(AX*8) \
	PREFETCHT0 1024(R10)(AX*4) \
	PREFETCHT0 1024(R8)

#define SWEEP_ROWS \
	VXORPD X2, X2, X2                      \
	BEGIN                                  \
row:                                       \
	HEAD                                   \
	FETCH_AHEAD                            \
	VXORPD X0, X0, X0                      \
	TERMS(ADD, DX, pairs, single, done)    \
	MUL    SUM, SUM, TERM                  \
	ADD    TERM, TOTAL, TOTAL              \
	HEAD                                   \
	TERMS(SUB, DI, pairs2, single2, done2) \
	PIVOT                                  \
	ADD    AT(SI, R13), SUM, TERM          \
	LOAD   TERM, AT(SI, R13)               \
	END_ROW
