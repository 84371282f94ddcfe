/* A worker that times one of GMP's operations, with the thresholds that its arguments give:

       limblab-worker OPERATION NAME=VALUE...

   With no arguments, it prints GMP's version and its own thresholds. It is compiled inside a built GMP, and defines the
   variables that GMP's sources read in place of their thresholds when they are compiled for tuning. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "gmp-impl.h"

#ifndef SQR_BASECASE_THRESHOLD
#define SQR_BASECASE_THRESHOLD 0
#endif

#define THRESHOLDS(X) \
    X(MUL_TOOM22, mul_toom22) X(MUL_TOOM33, mul_toom33) X(MUL_TOOM44, mul_toom44) X(MUL_TOOM6H, mul_toom6h) \
    X(MUL_TOOM8H, mul_toom8h) X(MUL_FFT, mul_fft) X(SQR_BASECASE, sqr_basecase) X(SQR_TOOM2, sqr_toom2) \
    X(SQR_TOOM3, sqr_toom3) X(SQR_TOOM4, sqr_toom4) X(SQR_TOOM6, sqr_toom6) X(SQR_TOOM8, sqr_toom8) \
    X(SQR_FFT, sqr_fft) X(MUL_TOOM32_TO_TOOM43, mul_toom32_to_toom43) X(MUL_TOOM32_TO_TOOM53, mul_toom32_to_toom53) \
    X(MUL_TOOM42_TO_TOOM53, mul_toom42_to_toom53) X(MUL_TOOM42_TO_TOOM63, mul_toom42_to_toom63) \
    X(MUL_TOOM43_TO_TOOM54, mul_toom43_to_toom54) X(INV_MULMOD_BNM1, inv_mulmod_bnm1) X(INV_NEWTON, inv_newton) \
    X(INV_APPR, inv_appr) X(MUPI_DIV_QR, mupi_div_qr) X(DC_DIV_QR, dc_div_qr) X(MU_DIV_QR, mu_div_qr) \
    X(DC_DIVAPPR_Q, dc_divappr_q) X(MU_DIVAPPR_Q, mu_divappr_q) X(BINV_NEWTON, binv_newton) \
    X(DC_BDIV_QR, dc_bdiv_qr) X(MU_BDIV_QR, mu_bdiv_qr) X(DC_BDIV_Q, dc_bdiv_q) X(MU_BDIV_Q, mu_bdiv_q)

#define DEFINE(name, variable) mp_size_t variable##_threshold = name##_THRESHOLD;
THRESHOLDS(DEFINE)

#define LIST(name, variable) {#name "_THRESHOLD", &variable##_threshold},
static const struct {
    const char *name;
    mp_size_t *value;
} thresholds[] = {THRESHOLDS(LIST)};

/* The operands have an and n limbs. Each operation returns how many limbs of r are its answer. */
static mp_ptr a, b, r, scratch;
static mp_size_t an, n;

static mp_size_t mul(void) { mpn_mul_n(r, a, b, n); return 2 * n; }
static mp_size_t sqr(void) { mpn_sqr(r, a, n); return 2 * n; }

/* mpn_mul reaches these only above MUL_TOOM33_THRESHOLD, which would hide a crossover below it. */
#define EITHER(lower, upper) \
    static mp_size_t lower##_##upper(void) { \
        (n < mul_##lower##_to_##upper##_threshold ? mpn_##lower##_mul : mpn_##upper##_mul)(r, a, an, b, n, scratch); \
        return an + n; \
    }
EITHER(toom32, toom43)
EITHER(toom32, toom53)
EITHER(toom42, toom53)
EITHER(toom42, toom63)
EITHER(toom43, toom54)

/* An approximate inverse may be one too small, so its lowest limb is no part of the answer. */
static mp_size_t newton_step(void) { mpn_ni_invertappr(r - 1, b, n, scratch); return n - 1; }
static mp_size_t invertappr(void) { mpn_invertappr(r - 1, b, n, scratch); return n - 1; }
static mp_size_t invert(void) { mpn_invert(r, b, n, scratch); return n; }
static mp_size_t divide(void) { mpn_tdiv_qr(r + n, r, 0, a, an, b, n); return an + 1; }
static mp_size_t quotient(void) { mpn_div_q(r, a, an, b, n, scratch); return an - n + 1; }
static mp_size_t binvert(void) { mpn_binvert(r, b, n, scratch); return n; }
static mp_size_t hensel_divide(void) { mpn_bdiv_qr(r + n, r, a, an, b, n, scratch); return an; }
static mp_size_t hensel_quotient(void) { mpn_bdiv_q(r, a, an, b, n, scratch); return an; }

/* MUPI_DIV_QR_THRESHOLD is where the inverse pays for a dividend so long that computing it costs next to nothing. */
static mp_size_t long_divide(void) {
    if (n >= mupi_div_qr_threshold) {
        mpn_mu_div_qr(r + n, r, a, an, b, n, scratch);
    } else {
        gmp_pi1_t inverse;
        invert_pi1(inverse, b[n - 1], b[n - 2]);
        mpn_copyi(scratch, a, an);
        mpn_dcpi1_div_qr(r + n, scratch, an, b, n, &inverse);
        mpn_copyi(r, scratch, n);
    }
    return an;
}

/* The first operand is longer than the second by the factor above / below. */
static const struct operation {
    const char *name;
    mp_size_t (*call)(void);
    mp_size_t above, below;
} operations[] = {
    {"mul", mul, 1, 1},
    {"sqr", sqr, 1, 1},
    {"mul 24:17", toom32_toom43, 24, 17},
    {"mul 30:19", toom32_toom53, 30, 19},
    {"mul 20:11", toom42_toom53, 20, 11},
    {"mul 2:1", toom42_toom63, 2, 1},
    {"mul 6:5", toom43_toom54, 6, 5},
    {"newton step", newton_step, 1, 1},
    {"invertappr", invertappr, 1, 1},
    {"invert", invert, 1, 1},
    {"div 64:1", long_divide, 64, 1},
    {"div", divide, 2, 1},
    {"quotient", quotient, 2, 1},
    {"binvert", binvert, 1, 1},
    {"hensel div", hensel_divide, 2, 1},
    {"hensel quotient", hensel_quotient, 1, 1},
};

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* The operands depend on the size alone. The divisor is odd and normalised, and the dividend's top limb is below its. */
static void prepare(const struct operation *operation, mp_size_t size) {
    static mp_ptr memory;
    unsigned long long state = (unsigned long long)size;
    n = size;
    an = n * operation->above / operation->below;
    free(memory);
    memory = calloc((size_t)(16 * (an + n) + 4096), sizeof *memory);
    if (!memory) exit(1);
    a = memory, b = a + an, r = b + n + 8, scratch = r + an + n + 8;
    for (mp_size_t i = 0; i < an + n; i++) {
        state = state * 6364136223846793005ULL + 1442695040888963407ULL;
        a[i] = (mp_limb_t)(state ^ state >> 29);
    }
    a[an - 1] >>= 1;
    b[0] |= 1;
    b[n - 1] |= GMP_NUMB_HIGHBIT;
}

static int set(const char *argument) {
    for (size_t i = 0; i < COUNT(thresholds); i++) {
        size_t length = strlen(thresholds[i].name);
        if (strncmp(argument, thresholds[i].name, length) == 0 && argument[length] == '=') {
            *thresholds[i].value = atol(argument + length + 1);
            return 1;
        }
    }
    return 0;
}

static long long nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

int main(int count, char **arguments) {
    const struct operation *operation = NULL;
    long size, calls;
    if (count == 1) {
        printf("%s\n", gmp_version);
        for (size_t i = 0; i < COUNT(thresholds); i++) printf("%s %ld\n", thresholds[i].name, (long)*thresholds[i].value);
#if defined TUNE_SQR_TOOM2_MAX && TUNE_SQR_TOOM2_MAX + 0 > 0
        printf("TUNE_SQR_TOOM2_MAX %d\n", TUNE_SQR_TOOM2_MAX);
#endif
        return 0;
    }
    for (size_t i = 0; i < COUNT(operations); i++)
        if (strcmp(operations[i].name, arguments[1]) == 0) operation = &operations[i];
    for (int i = 2; i < count; i++)
        if (!set(arguments[i])) operation = NULL;
    if (!operation) return fputs("unknown operation or threshold\n", stderr), 2;

    while (scanf("%ld %ld", &size, &calls) == 2) {
        if (size != n) {
            prepare(operation, size);
            operation->call();
        }
        mp_size_t length = 0;
        long long start = nanoseconds();
        for (long i = 0; i < calls; i++) length = operation->call();
        long long taken = nanoseconds() - start;
        unsigned long long checksum = 0;
        for (mp_size_t i = 0; i < length; i++) checksum = (checksum ^ checksum >> 31) * 0x9e3779b97f4a7c15ULL + r[i];
        printf("%lld %llx\n", taken, checksum);
        fflush(stdout);
    }
    return 0;
}
