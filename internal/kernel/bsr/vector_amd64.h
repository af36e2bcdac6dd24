// These load and store exactly 2, 3, 4 or 6 numbers. y and x name one register, and y2 and x2 a second.

#define LOAD2(at, y, x, y2, x2) VMOVUPD (at), x
#define LOAD3(at, y, x, y2, x2) VMOVUPD (at), x; VMOVSD 16(at), x2; VINSERTF128 $1, x2, y, y
#define LOAD4(at, y, x, y2, x2) VMOVUPD (at), y
#define LOAD6(at, y, x, y2, x2) VMOVUPD (at), y; VMOVUPD 32(at), x2

#define STORE2(y, x, x2, at) VMOVUPD x, (at)
#define STORE3(y, x, x2, at) VMOVUPD x, (at); VEXTRACTF128 $1, y, x2; VMOVSD x2, 16(at)
#define STORE4(y, x, x2, at) VMOVUPD y, (at)
#define STORE6(y, x, x2, at) VMOVUPD y, (at); VMOVUPD x2, 32(at)
