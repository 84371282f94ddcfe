/* Usage: contracts COPY     Compares each routine that the process reaches with that of COPY, a GMP that binds its own
   calls. Every operand and output ends at a page that cannot be touched. */
#include "common.h"
#include <sys/mman.h>

enum { ROOM = 1 << 20, PAGE = 4096, MARGIN = 64, FILLER = 0xa5 };
static void *gmp;
static word state = 1;

/* `bytes` bytes at the end of one of a few areas. */
static void *place(int area, word bytes) {
    static char *ends[8];
    if (!ends[area]) {
        char *start = mmap(NULL, ROOM + PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        CHECK(start != MAP_FAILED && !mprotect(ends[area] = start + ROOM, PAGE, PROT_NONE));
    }
    CHECK(bytes + MARGIN <= ROOM);
    return ends[area] - bytes;
}

/* A number whose top limb is not zero: random, all ones, a single bit, or long runs of both. */
static word *number(int area, word n) {
    word *x = place(area, 8 * n), kind = next(&state) % 6;
    for (word i = 0; i < n; i++) x[i] = kind == 0 ? ~0UL : kind == 1 ? 0 : kind == 2 ? -(next(&state) % 2) : next(&state);
    if (next(&state) % 2) x[n - 1] >>= next(&state) % 64;
    if (!x[n - 1]) x[n - 1] = 1UL << next(&state) % 64;
    return x;
}

/* Lengths of every magnitude up to `most`. */
static word length(word most) { return 1 + next(&state) % (1 + ((most - 1) >> next(&state) % 10)); }

struct output {
    void *start;
    word bytes;
    /* What it holds before the call, if it is also an input. */
    const void *before;
};

static struct output output(int area, word bytes) { return (struct output){place(area, bytes), bytes, NULL}; }

/* Both sides must leave the same in and before the outputs, and return the same if the routine `returns`. */
static word compare(const char *name, int returns, const word arguments[8], struct output first, struct output second) {
    static char expected[2][ROOM];
    const struct output outputs[] = {first, second};
    word values[2];
    for (int side = 0; side < 2; side++) {
        for (int i = 0; i < 2 && outputs[i].start; i++) {
            memset((char *)outputs[i].start - MARGIN, FILLER, MARGIN + outputs[i].bytes);
            if (outputs[i].before) memcpy(outputs[i].start, outputs[i].before, outputs[i].bytes);
        }
        values[side] = call(find(side ? RTLD_DEFAULT : gmp, name), arguments);
        for (int i = 0; i < 2 && outputs[i].start; i++) {
            const char *left = (char *)outputs[i].start - MARGIN;
            if (!side) memcpy(expected[i], left, MARGIN + outputs[i].bytes);
            if (memcmp(expected[i], left, MARGIN + outputs[i].bytes) || (side && returns && values[0] != values[1])) {
                fprintf(stderr, "%s differs from GMP's for", name);
                for (int k = 0; k < 8; k++) fprintf(stderr, " %lu", arguments[k] < ROOM ? arguments[k] : 0);
                CHECK(!"the same");
            }
        }
    }
    return values[0];
}

#define WITH(...) (const word[8]){__VA_ARGS__}
static const struct output NONE;

static void products(word most) {
    word an = length(most), bn = length(an), a = (word)number(0, an), b = (word)number(1, bn);
    /* Products take high zero limbs. */
    if (next(&state) % 8 == 0) ((word *)b)[bn - 1] = 0;
    struct output r = output(2, 8 * (an + bn));
    compare("mpn_mul", 1, WITH((word)r.start, a, an, b, bn), r, NONE);
    compare("mpn_mul", 1, WITH((word)r.start, a, an, a, bn), r, NONE);
    r = output(2, 16 * bn);
    compare("mpn_mul", 1, WITH((word)r.start, b, bn, b, bn), r, NONE);
    compare("mpn_mul_n", 0, WITH((word)r.start, a, b, bn), r, NONE);
    compare("mpn_sqr", 0, WITH((word)r.start, b, bn), r, NONE);
    r = output(2, 8 * bn);
    compare("mpn_mullo_n", 0, WITH((word)r.start, a, b, bn), r, NONE);

    word n = CALL(find(gmp, "mpn_mulmod_bnm1_next_size"), an + next(&state) % (bn + 1));
    if (2 * (an + bn) <= n) return;
    r = output(2, 8 * (n < an + bn ? n : an + bn));
    compare("mpn_mulmod_bnm1", 0, WITH((word)r.start, n, a, an, b, bn, (word)place(3, 8 * (2 * n + 4))), r, NONE);
}

static void divisions(word most) {
    static word dividend[ROOM / 8];
    word dn = length(most), qn = length(most), an = dn + qn - 1, *a = number(0, an), *d = number(1, dn);
    /* A multiple of the divisor, or one less, leaves an estimate from the top limbs in doubt. */
    if (qn > 1 && next(&state) % 2) {
        word *q = number(2, qn - 1), less = next(&state) % 2;
        if (dn >= qn) CALL(find(gmp, "mpn_mul"), (word)a, (word)d, dn, (word)q, qn - 1);
        else CALL(find(gmp, "mpn_mul"), (word)a, (word)q, qn - 1, (word)d, dn);
        for (word i = 0; less; i++) less = a[i]-- == 0;
    }
    struct output q = output(2, 8 * qn), r = output(3, 8 * dn);
    compare("mpn_tdiv_qr", 0, WITH((word)q.start, (word)r.start, 0, (word)a, an, (word)d, dn), q, r);
    compare("mpn_div_q", 0, WITH((word)q.start, (word)a, an, (word)d, dn, (word)place(3, 8 * (an + 1))), q, NONE);
    /* The remainder may replace the bottom of the dividend. */
    memcpy(dividend, a, 8 * an);
    r = (struct output){a, 8 * an, dividend};
    compare("mpn_tdiv_qr", 0, WITH((word)q.start, (word)a, 0, (word)a, an, (word)d, dn), q, r);
}

static void power(word most) {
    word n = length(most), bn = length(2 * n), en = n > 20 ? 1 : length(3), *m = number(0, n), *e = number(2, en);
    m[0] |= 1;
    if (en == 1) e[0] = e[0] % (n > 20 ? 300 : ~0UL) | 2;
    struct output r = output(3, 8 * n);
    word base = (word)number(1, bn), scratch = (word)place(4, 8 * (16 * n + 1024));
    compare("mpn_powm", 0, WITH((word)r.start, base, bn, (word)e, en, (word)m, n, scratch), r, NONE);
}

/* GMP destroys the number, and may write zeros first or leave other bytes after the digits. So this compares by hand. */
static void text(word most) {
    static unsigned char digits[2][ROOM];
    static word copy[ROOM / 8];
    word n = length(most), base = next(&state) % 2 ? 10 : 2 + next(&state) % 255, *a = number(0, n), counts[2];
    for (int side = 0; side < 2; side++) {
        memcpy(copy, a, 8 * n);
        memset(digits[side], FILLER, 64 * n + MARGIN);
        counts[side] = CALL(find(side ? RTLD_DEFAULT : gmp, "mpn_get_str"), (word)digits[side], base, (word)copy, n);
        CHECK((base & (base - 1)) || !memcmp(copy, a, 8 * n));
    }
    word count = counts[0];
    CHECK(counts[1] == count && !memcmp(digits[0], digits[1], count) && digits[1][count + 1] == FILLER);

    unsigned char *given = memcpy(place(1, count), digits[0], count);
    for (word zeros = 0; zeros <= count / 2; zeros += 1 + count / 3) {
        word *r = place(2, 8 * (n + 2)), lengths[2];
        memset(given, 0, zeros);
        for (int side = 0; side < 2; side++) {
            memset(r, FILLER, 8 * (n + 2));
            lengths[side] = CALL(find(side ? RTLD_DEFAULT : gmp, "mpn_set_str"), (word)r, (word)given, count, base);
            if (!side) memcpy(copy, r, 8 * lengths[0]);
        }
        CHECK(lengths[0] == lengths[1] && !memcmp(copy, r, 8 * lengths[0]) && (zeros || !memcmp(a, r, 8 * n)));
    }
}

int main(int count, char **words) {
    CHECK(count == 2 && (gmp = dlopen(words[1], RTLD_NOW | RTLD_DEEPBIND)));
    for (word round = 0; round < 1500; round++) {
        word most = round % 10 ? 150 : 2500;
        products(most);
        divisions(most);
        if (round % 3 == 0) power(most / 8);
        if (round % 3 == 1) text(most);
    }
    return 0;
}
