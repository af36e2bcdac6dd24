/* A solver that grid can judge: BiCGStab with Jacobi's preconditioner.
 *
 *   cc -O2 -o solver examples/program/solver.c -lm
 *   grid run my.mtx --precond ilu0 --exec 'ours=./solver {A} {b} {x} {tol} {max_iter}'
 *
 * It reads A and b, writes x, and exits with 0 only if it believes that it converged.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* grid writes every entry of A, row by row, with both triangles. */
typedef struct {
    int n, entries, *row, *col;
    double *val;
} Matrix;

static void need(int holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "solver: cannot %s\n", what);
        exit(2);
    }
}

static void *array(int count, size_t size) {
    void *p = calloc((size_t)count + 1, size);
    need(p != NULL, "get memory");
    return p;
}

/* Opens one of grid's Matrix Market files, after its banner. They have no comments. */
static FILE *open_market(const char *path) {
    char banner[128];
    FILE *f = fopen(path, "r");
    need(f && fgets(banner, sizeof banner, f), "open an input");
    need(strstr(banner, " real ") != NULL, "solve a complex system");
    return f;
}

static Matrix read_matrix(const char *path) {
    FILE *f = open_market(path);
    Matrix a;
    need(fscanf(f, "%d %*d %d", &a.n, &a.entries) == 2, "read the size of A");
    a.row = array(a.entries, sizeof *a.row);
    a.col = array(a.entries, sizeof *a.col);
    a.val = array(a.entries, sizeof *a.val);
    for (int k = 0; k < a.entries; k++) {
        need(fscanf(f, "%d %d %lf", &a.row[k], &a.col[k], &a.val[k]) == 3, "read an entry of A");
        a.row[k]--; /* the file counts from 1 */
        a.col[k]--;
    }
    fclose(f);
    return a;
}

static double *read_vector(const char *path, int n) {
    FILE *f = open_market(path);
    double *b = array(n, sizeof *b);
    int rows;
    need(fscanf(f, "%d %*d", &rows) == 1 && rows == n, "read the size of b");
    for (int i = 0; i < n; i++) need(fscanf(f, "%lf", &b[i]) == 1, "read an entry of b");
    fclose(f);
    return b;
}

static void write_vector(const char *path, int n, const double *x) {
    FILE *f = fopen(path, "w");
    need(f != NULL, "write x");
    fprintf(f, "%%%%MatrixMarket matrix array real general\n%d 1\n", n);
    for (int i = 0; i < n; i++) fprintf(f, "%.17g\n", x[i]);
    need(fclose(f) == 0, "write x");
}

static double dot(int n, const double *x, const double *y) {
    double sum = 0;
    for (int i = 0; i < n; i++) sum += x[i] * y[i];
    return sum;
}

/* z = D⁻¹x, and y = Az. */
static void apply(Matrix a, const double *d, const double *x, double *z, double *y) {
    for (int i = 0; i < a.n; i++) z[i] = x[i] / d[i], y[i] = 0;
    for (int k = 0; k < a.entries; k++) y[a.row[k]] += a.val[k] * z[a.col[k]];
}

static double now(void) {
    struct timespec t;
    timespec_get(&t, TIME_UTC);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

int main(int argc, char **argv) {
    need(argc == 5 || argc == 6, "run without A b x tol [max_iter]");
    Matrix a = read_matrix(argv[1]);
    int n = a.n, limit = argc == 6 ? atoi(argv[5]) : n, iterations = 0;
    double *b = read_vector(argv[2], n), tol = atof(argv[4]);

    double start = now(), *d = array(n, sizeof *d);
    for (int i = 0; i < n; i++) d[i] = 1; /* where A has no diagonal */
    for (int k = 0; k < a.entries; k++)
        if (a.row[k] == a.col[k] && a.val[k] != 0) d[a.row[k]] = a.val[k];

    double built = now(), *work = array(6 * n, sizeof *work);
    double *x = work, *r = x + n, *p = r + n, *v = p + n, *t = v + n, *z = t + n;
    for (int i = 0; i < n; i++) r[i] = p[i] = b[i]; /* b is the shadow residual too */
    double rho = dot(n, b, r), size = sqrt(rho), residual = size > 0;
    while (residual > tol && iterations < limit) {
        iterations++;
        apply(a, d, p, z, v);
        double alpha = rho / dot(n, b, v);
        for (int i = 0; i < n; i++) x[i] += alpha * z[i], r[i] -= alpha * v[i];
        apply(a, d, r, z, t);
        double tt = dot(n, t, t), omega = tt > 0 ? dot(n, t, r) / tt : 0;
        for (int i = 0; i < n; i++) x[i] += omega * z[i], r[i] -= omega * t[i];
        double next = dot(n, b, r), beta = next / rho * alpha / omega;
        for (int i = 0; i < n; i++) p[i] = r[i] + beta * (p[i] - omega * v[i]);
        rho = next;
        residual = sqrt(dot(n, r, r)) / size;
    }

    /* Without this line, grid has no iterations, and only the time of the whole program. */
    printf("grid: iterations=%d residual=%g setup=%.9f solve=%.9f\n", iterations, residual, built - start, now() - built);
    write_vector(argv[3], n, x);
    return residual <= tol ? 0 : 1;
}
