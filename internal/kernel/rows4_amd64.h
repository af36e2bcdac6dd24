// The row kernels on four lanes, for either set of instructions.

#define SUM Y0
#define TERM Y1
#define TOTAL Y2
#define SUM1 Y3
#define SUM2 Y4
#define SUM3 Y5
#define SHARED Y6
#define ROW 32
#define AT(block, index) (block)(index*4)

#include "rows_wide_amd64.h"
#include "rows_amd64.h"
