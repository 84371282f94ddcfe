/* A library that runs one of GMP's operations, with several sets of thresholds in turn.

   It is compiled inside a built GMP, and defines the variables that GMP's sources read in place of their thresholds
   when they are compiled for tuning. As a program, it prints GMP's version and its shipped thresholds. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "gmp-impl.h"
#include "longlong.h"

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

#define DEFINE(name, variable) mp_size_t variable##_threshold;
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
        if (n < dc_div_qr_threshold) mpn_sbpi1_div_qr(r + n, scratch, an, b, n, inverse.inv32);
        else mpn_dcpi1_div_qr(r + n, scratch, an, b, n, &inverse);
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

/* Each side's thresholds. Side 0 keeps the shipped ones. */
#define SHIPPED(name, variable) name##_THRESHOLD,
static mp_size_t sides[16][COUNT(thresholds)] = {{THRESHOLDS(SHIPPED)}};
static const struct operation *operation;

/* Draws new operands, and gives every side the shipped thresholds. The divisor is odd and normalised, and the dividend's
   top limb is below its. Like limblab_set, it returns 0 if it cannot. */
int limblab_prepare(const char *name, long size) {
    static mp_ptr memory;
    static unsigned long long state;
    operation = NULL;
    for (size_t i = 0; i < COUNT(operations); i++)
        if (strcmp(operations[i].name, name) == 0) operation = &operations[i];
    if (!operation) return 0;
    for (size_t side = 1; side < COUNT(sides); side++) memcpy(sides[side], sides[0], sizeof *sides);
    n = size;
    an = n * operation->above / operation->below;
    free(memory);
    memory = calloc((size_t)(16 * (an + n) + 4096), sizeof *memory);
    if (!memory) return 0;
    a = memory + (state >> 56), b = a + an, r = b + n + 8, scratch = r + an + n + 8;
    for (mp_size_t i = 0; i < an + n; i++) {
        state = state * 6364136223846793005ULL + 1442695040888963407ULL;
        a[i] = (mp_limb_t)(state ^ state >> 29);
    }
    a[an - 1] >>= 1;
    b[0] |= 1;
    b[n - 1] |= GMP_NUMB_HIGHBIT;
    return 1;
}

int limblab_set(int side, const char *name, long value) {
    for (size_t i = 0; i < COUNT(thresholds) && (size_t)side < COUNT(sides); i++)
        if (strcmp(thresholds[i].name, name) == 0) return sides[side][i] = value, 1;
    return 0;
}

static mp_size_t run(int side, long calls) {
    mp_size_t length = 0;
    for (size_t i = 0; i < COUNT(thresholds); i++) *thresholds[i].value = sides[side][i];
    while (calls-- > 0) length = operation->call();
    return length;
}

void limblab_run(int side, long calls) { run(side, calls); }

unsigned long long limblab_checksum(int side) {
    unsigned long long checksum = 0;
    mpn_zero(r, an + n);
    for (mp_size_t i = 0, length = run(side, 1); i < length; i++)
        checksum = (checksum ^ checksum >> 31) * 0x9e3779b97f4a7c15ULL + r[i];
    return checksum;
}

int main(void) {
    printf("%s\n", gmp_version);
    for (size_t i = 0; i < COUNT(thresholds); i++) printf("%s %ld\n", thresholds[i].name, (long)sides[0][i]);
#if TUNE_SQR_TOOM2_MAX + 0 > 0
    printf("TUNE_SQR_TOOM2_MAX %d\n", TUNE_SQR_TOOM2_MAX);
#endif
    return 0;
}
