// Times the base case in turns with loops of bare multiplications. See scripts/hardware-limit.
#include <limblab.h>
#include <stdio.h>
#include <stdlib.h>
#include <x86intrin.h>

enum { ROUNDS = 20001, TURNS = 2000, CALLS = 16, MOST = 64 };
static uint64_t a[MOST], b[MOST], r[2 * MOST];

static double now(void) {
    _mm_lfence();
    return __rdtsc();
}

// The ticks for one instruction, in a loop of TURNS times eight that do not depend on each other.
#define EIGHT(instruction) ({ \
    long turns = TURNS; \
    double start = now(); \
    __asm__ volatile("vzeroall\n.p2align 6\n2:\n.irp k,0,1,2,3,4,5,6,7\n" instruction "\n.endr\ndec %0\njnz 2b\nvzeroupper" \
                     : "+c"(turns) : : "cc", "r8", "r9", "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", \
                       "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15"); \
    (now() - start) / (8 * TURNS); \
})

// A share counts all n^2 products of limbs, though at 16 and 64 Karatsuba's method spares a quarter of them.
//
// The least ticks for a product of two limbs. In doubles that is (64/48)^2 pairs of digits, at two FMAs for four pairs.
static double limit(int vector) {
    return vector ? EIGHT("vfmadd231pd ymm\\k, ymm14, ymm15") * 16 / 9 * 2 / 4 : EIGHT("mulx r8, r9, rsi");
}

static unsigned __int128 residue(const uint64_t *x, size_t n) {
    unsigned __int128 rest = 0;
    while (n--) rest = (rest << 64 | x[n]) % -59ull;
    return rest;
}

static int by_value(const void *x, const void *y) { return (*(double *)x > *(double *)y) - (*(double *)x < *(double *)y); }

int main(void) {
    static double shares[ROUNDS];
    for (size_t i = 0; i < MOST; i++) a[i] = 0x9e3779b97f4a7c15 * (i + 1), b[i] = a[i] * a[i];
    puts("limbs  bound by  share");
    for (const size_t *n = (size_t[]){8, 16, 32, MOST, 0}; *n; n++) {
        int vector = *n > 24, error = 0;
        for (int round = 0; round < ROUNDS; round++) {
            double start = now();
            for (int call = 0; call < CALLS && !error; call++) error = limblab_mul(r, a, *n, b, *n);
            double ticks = (now() - start) / CALLS;
            if (error) return fprintf(stderr, "hardware-limit: %s\n", limblab_strerror(error)), 2;
            shares[round] = limit(vector) * *n * *n / ticks;
        }
        if (residue(a, *n) * residue(b, *n) % -59ull != residue(r, 2 * *n)) return fputs("a wrong product\n", stderr), 1;
        qsort(shares, ROUNDS, sizeof *shares, by_value);
        printf("%5zu  %8s  %4.0f%%\n", *n, vector ? "FMA" : "mulx", 100 * shares[ROUNDS / 2]);
    }
}
