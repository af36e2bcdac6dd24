// Each loop takes eight elements at a time, at the index in AX; n is a positive
// multiple of eight. Operands read right to left: VSUBPD b, a, c is c = a − b.

#define NEXT(loop) \
	ADDQ $8, AX \
	CMPQ AX, CX \
	JLT  loop
