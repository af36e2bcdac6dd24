// A pass over blocks of R rows. Whoever includes this defines the operations on a vector of
// R numbers, which lies in a pair of registers: Y0 and Y1 for the row's sum, Y2 and Y3 for a
// block's product, Y4 and Y5 for a term. PRODUCT is given the column in AX. SOLVE is given
// the row in AX and the inverses in CX, and takes Y7 and Y8 to Y2 and Y3.
//
//	SI  the next column   R8  the next head       R10  the row's offset in bytes
//	DI  the next entry    R9  this row's end      R13  the bytes of x under a block
//	DX  x                 R12 the pass            R15  the first column
//	R14 the end of the heads

	MOVQ         p+0(FP), AX
	MOVQ         s+8(FP), R12
	MOVQ         Packed_heads(AX), R8
	MOVQ         Packed_heads+8(AX), R14
	LEAQ         (R8)(R14*8), R14
	MOVQ         Packed_col(AX), R15
	MOVQ         R15, SI
	MOVQ         Packed_val(AX), DI
	MOVQ         Packed_c(AX), R13
	SHLQ         $3, R13
	MOVQ         pass_x(R12), DX
	VBROADCASTSD pass_unit(R12), Y15

row:
	MOVL   head_row(R8), R10
	IMULQ  $(8*R), R10
	MOVL   head_end(R8), R9
	LEAQ   (R15)(R9*4), R9
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1
	CMPQ   SI, R9
	JEQ    summed
	PCALIGN $32

block:
	MOVL (SI), AX
	PRODUCT
	PAIR(VADDPD, Y2, Y3, Y0, Y1, Y0, Y1)
	ADDQ $4, SI
	CMPQ SI, R9
	JNE  block

summed:
	PAIR(VMULPD, Y15, Y15, Y0, Y1, Y0, Y1)
	MOVQ  pass_inverse(R12), CX
	TESTQ CX, CX
	JEQ   rest
	MOVQ  pass_c(R12), AX
	ADDQ  R10, AX
	LOAD(AX, Y7, X7, Y8, X8)
	PAIR(VSUBPD, Y0, Y1, Y7, Y8, Y7, Y8)
	MOVL  head_row(R8), AX
	SOLVE
	LEAQ  (DX)(R10*1), AX
	STORE(Y2, X2, X3, AX)

rest:
	MOVQ pass_b(R12), AX
	ADDQ R10, AX
	LOAD(AX, Y7, X7, Y8, X8)
	PAIR(VSUBPD, Y0, Y1, Y7, Y8, Y7, Y8)
	MOVQ pass_rest(R12), AX
	ADDQ R10, AX
	STORE(Y7, X7, X8, AX)
	ADDQ $head__size, R8
	CMPQ R8, R14
	JNE  row
	VZEROUPPER
	RET

#undef R
#undef LOAD
#undef STORE
#undef SOLVE
