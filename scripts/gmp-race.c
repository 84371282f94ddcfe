/* Races builds of GMP in one process, in turns, and prints each one's speed over the first: the geometric mean over
   the sizes, and the worst and the best size. It fails if their answers differ. */
#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST = 4, ROUNDS = 101, LARGEST = 10000 };
typedef unsigned long limb;

static struct {
    limb (*mul)(limb *, const limb *, long, const limb *, long);
    void (*sqr)(limb *, const limb *, long);
    void (*divide)(limb *, limb *, long, const limb *, long, const limb *, long);
} builds[MOST];
static limb a[8 * LARGEST], b[LARGEST], r[10 * LARGEST], expected[10 * LARGEST];

/* The first operand has `tenths` tenths of the second one's length. */
static const struct operation {
    const char *name;
    char kind;
    long tenths;
} operations[] = {{"n x n", '*', 10},   {"square", '^', 10}, {"1.4n x n", '*', 14}, {"1.8n x n", '*', 18},
                  {"3n x n", '*', 30},  {"2n / n", '/', 20}, {"8n / n", '/', 80}};

static double run(int build, const struct operation *operation, long n, long calls) {
    struct timespec start, end;
    long an = n * operation->tenths / 10;
    clock_gettime(CLOCK_MONOTONIC, &start);
    while (calls-- > 0) {
        if (operation->kind == '*') builds[build].mul(r, a, an, b, n);
        if (operation->kind == '^') builds[build].sqr(r, a, n);
        if (operation->kind == '/') builds[build].divide(r + n, r, 0, a, an, b, n);
    }
    clock_gettime(CLOCK_MONOTONIC, &end);
    return 1e9 * (double)(end.tv_sec - start.tv_sec) + (double)(end.tv_nsec - start.tv_nsec);
}

static int ascending(const void *x, const void *y) { return (*(const double *)x > *(const double *)y) - (*(const double *)x < *(const double *)y); }

/* Each build's speed over the first at one size, as the median over the rounds. */
static void race(int count, const struct operation *operation, long n, double *speeds) {
    double ratios[MOST][ROUNDS], times[MOST] = {0};
    for (int build = 0; build < count; build++) {
        memset(r, 0, sizeof r);
        run(build, operation, n, 1);
        if (build == 0) memcpy(expected, r, sizeof r);
        if (memcmp(expected, r, sizeof r) != 0) exit(fprintf(stderr, "wrong answer: %s at %ld\n", operation->name, n) > 0);
    }
    long calls = 1 + (long)(1e5 / run(0, operation, n, 1));
    for (int round = 0; round < ROUNDS; round++) {
        for (int turn = 0; turn < count; turn++) times[(turn + round) % count] = run((turn + round) % count, operation, n, calls);
        for (int build = 0; build < count; build++) ratios[build][round] = times[0] / times[build];
    }
    for (int build = 0; build < count; build++) {
        qsort(ratios[build], ROUNDS, sizeof(double), ascending);
        speeds[build] = ratios[build][ROUNDS / 2];
    }
}

int main(int count, char **paths) {
    if (--count < 2 || count > MOST) return fputs("usage: gmp-race LIBRARY LIBRARY...\n", stderr), 2;
    for (int build = 0; build < count; build++) {
        void *library = dlopen(paths[build + 1], RTLD_NOW);
        if (!library) return fprintf(stderr, "%s\n", dlerror()), 2;
        *(void **)&builds[build].mul = dlsym(library, "__gmpn_mul");
        *(void **)&builds[build].sqr = dlsym(library, "__gmpn_sqr");
        *(void **)&builds[build].divide = dlsym(library, "__gmpn_tdiv_qr");
    }
    limb state = 1;
    for (size_t i = 0; i < 8 * LARGEST; i++) a[i] = state = state * 6364136223846793005U + 1442695040888963407U;
    for (size_t i = 0; i < LARGEST; i++) b[i] = state = state * 6364136223846793005U + 1442695040888963407U;

    for (size_t i = 0; i < sizeof operations / sizeof *operations; i++) {
        double sum[MOST] = {0}, worst[MOST] = {0}, best[MOST] = {0}, speeds[MOST];
        int sizes = 0;
        for (long n = 8; n <= LARGEST; n += 1 + n / 12, sizes++) {
            race(count, &operations[i], n, speeds);
            for (int build = 1; build < count; build++) {
                sum[build] += log(speeds[build]);
                worst[build] = sizes ? fmin(worst[build], speeds[build]) : speeds[build];
                best[build] = fmax(best[build], speeds[build]);
            }
        }
        printf("| %s |", operations[i].name);
        for (int build = 1; build < count; build++)
            printf(" %.3f (%.2f to %.2f) |", exp(sum[build] / sizes), worst[build], best[build]);
        printf("\n");
    }
    return 0;
}
