/* Races limblab_mul against each named algorithm, through the C library, on random shapes.
 *
 * Usage: shape-race SEED [COUNT]
 *
 * The shorter operand has 16 to 2048 limbs, and the longer one up to 64 times as many, both evenly on a logarithmic axis.
 * A line of the output has the two lengths, and then twice the best rival and limblab_mul's time over that rival's:
 * over its first visits, and over those in which no other thread had the same physical core. This program shares no code
 * with the tuner.
 */
#define _POSIX_C_SOURCE 200809L
#include <limblab.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { SUBJECTS = 8, ROUNDS = 7, MOST_SHAPES = 2000, LEAST = 16, MOST = 2048, RATIO = 64 };
/* Every shape gets the first passes. It gets more, up to a limit, until enough of its visits have had no neighbour. */
enum { FIRST_PASSES = 11, PASSES = 100, ENOUGH = 9 };
static const double SAMPLE_NS = 30e3;
/* A rival that takes this many times as long in its best sample of the first pass is not timed again. */
static const double HOPELESS = 1.6;
static const uint64_t PRIME = 0xffffffffffffffc5;

typedef int Multiply(uint64_t *, const uint64_t *, size_t, const uint64_t *, size_t);
static Multiply *const FUNCTIONS[SUBJECTS] = {
    limblab_mul,        limblab_mul_schoolroom, limblab_mul_karatsuba, limblab_mul_tc4,
    limblab_mul_zuras4, limblab_mul_tc8,        limblab_mul_fft,       limblab_mul_ntt,
};
static const char *const NAMES[SUBJECTS] = {"tuned", "schoolroom", "karatsuba", "tc4", "zuras4", "tc8", "fft", "ntt"};

typedef struct {
    size_t an, bn;
    int visits;
    int dropped[SUBJECTS];
    double ratios[SUBJECTS][PASSES], crowding[PASSES];
} Shape;

static uint64_t state;
static uint64_t a[MOST * RATIO + 8], b[MOST + 8], r[MOST * (RATIO + 1) + 8];

static uint64_t random_limb(void) {
    state = state * 0x5851f42d4c957f2d + 1;
    return state ^ state >> 29;
}

static double random_fraction(void) { return (double)(random_limb() >> 11) / 0x1p53; }

static double now_ns(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return 1e9 * (double)time.tv_sec + (double)time.tv_nsec;
}

static int ascending(const void *x, const void *y) {
    return (*(const double *)x > *(const double *)y) - (*(const double *)x < *(const double *)y);
}

static double median(double *values, size_t count) {
    qsort(values, count, sizeof *values, ascending);
    return values[count / 2];
}

/* The time of a loop that needs the whole core, over that of one which does not. A neighbour raises it. */
static double crowding(void) {
#ifdef __x86_64__
    double start = now_ns();
    for (int i = 0; i < 200; i++) __asm__ volatile(".rept 160\nnop\n.endr");
    double middle = now_ns();
    for (uint64_t i = 0, x = 3; i < 200; i++) __asm__ volatile(".rept 8\nimul %0, %0\n.endr" : "+r"(x));
    return (middle - start) / (now_ns() - middle);
#else
    return 1;
#endif
}

static uint64_t residue(const uint64_t *x, size_t n) {
    unsigned __int128 value = 0;
    while (n--) value = (value << 64 | x[n]) % PRIME;
    return (uint64_t)value;
}

static double time_calls(int subject, const Shape *shape, size_t shift, long calls) {
    double start = now_ns();
    for (long call = 0; call < calls; call++) FUNCTIONS[subject](r + shift, a + shift, shape->an, b + shift, shape->bn);
    return (now_ns() - start) / (double)calls;
}

static void check(int subject, const Shape *shape, size_t shift, uint64_t expected) {
    memset(r + shift, 0, 8 * (shape->an + shape->bn));
    int code = FUNCTIONS[subject](r + shift, a + shift, shape->an, b + shift, shape->bn);
    if (code != 0 || residue(r + shift, shape->an + shape->bn) != expected) {
        const char *cause = code ? limblab_strerror(code) : "the product is wrong";
        fprintf(stderr, "%s at %zu x %zu: %s\n", NAMES[subject], shape->an, shape->bn, cause);
        exit(1);
    }
}

/* One visit: rounds of one sample of each subject, in a random order. Each pass has another alignment. */
__attribute__((noinline)) static void visit(Shape *shape, int pass) {
    size_t shift = (size_t)pass % 4 * 2;
    unsigned __int128 whole = (unsigned __int128)residue(a + shift, shape->an) * residue(b + shift, shape->bn);
    double times[SUBJECTS][ROUNDS], crowdings[ROUNDS], least[SUBJECTS];
    long calls[SUBJECTS];
    int order[SUBJECTS], count = 0;
    for (int subject = 0; subject < SUBJECTS; subject++) {
        if (shape->dropped[subject]) continue;
        check(subject, shape, shift, (uint64_t)(whole % PRIME));
        least[subject] = fmin(time_calls(subject, shape, shift, 1), time_calls(subject, shape, shift, 1));
        calls[subject] = lround(ceil(SAMPLE_NS / least[subject]));
        shape->dropped[subject] = pass == 0 && least[subject] > HOPELESS * least[0] + 1e3;
        if (!shape->dropped[subject]) order[count++] = subject;
    }
    for (int round = 0; round < ROUNDS; round++) {
        for (int turn = 0; turn < count; turn++) {
            int other = turn + (int)(random_fraction() * (count - turn)), subject = order[other];
            order[other] = order[turn];
            order[turn] = subject;
            time_calls(subject, shape, shift, (calls[subject] + 3) / 4);
            times[subject][round] = time_calls(subject, shape, shift, calls[subject]);
        }
        crowdings[round] = crowding();
    }
    qsort(crowdings, ROUNDS, sizeof *crowdings, ascending);
    shape->crowding[pass] = crowdings[ROUNDS - 2];
    for (int turn = 0; turn < count; turn++) {
        double ratios[ROUNDS];
        for (int round = 0; round < ROUNDS; round++) ratios[round] = times[0][round] / times[order[turn]][round];
        shape->ratios[order[turn]][pass] = median(ratios, ROUNDS);
    }
}

/* Kernels work on the stack, so each pass has that at another place in a page too. */
static void visit_deeper(Shape *shape) {
    int pass = shape->visits++;
    volatile char padding[1 + pass % 15 * 272];
    padding[0] = 0;
    visit(shape, pass + padding[0]);
}

/* Prints the best rival over those of the first visits that had at most this crowding, and the ladder's time over that rival's. */
static void print_rival(const Shape *shape, int visits, double limit) {
    const char *rival = "none";
    double worst = 0;
    for (int subject = 1; subject < SUBJECTS; subject++) {
        double ratios[PASSES];
        size_t count = 0;
        for (int pass = 0; pass < visits; pass++) {
            if (!shape->dropped[subject] && shape->crowding[pass] <= limit) ratios[count++] = shape->ratios[subject][pass];
        }
        if (count > 0 && median(ratios, count) > worst) worst = median(ratios, count), rival = NAMES[subject];
    }
    printf(" %s %.4f", rival, worst);
}

/* The crowding above which a visit had a neighbour. */
static double crowding_limit(const Shape *shapes, long count) {
    static double all[MOST_SHAPES * PASSES];
    size_t known = 0;
    for (const Shape *shape = shapes; shape < shapes + count; shape++) {
        for (int pass = 0; pass < shape->visits; pass++) all[known++] = shape->crowding[pass];
    }
    qsort(all, known, sizeof *all, ascending);
    return 1.15 * all[known / 20];
}

int main(int argc, char **argv) {
    static Shape shapes[MOST_SHAPES];
    long count = argc > 2 ? atol(argv[2]) : 300;
    if (argc < 2 || count < 1 || count > MOST_SHAPES) {
        fprintf(stderr, "usage: shape-race SEED [COUNT], with at most %d shapes\n", MOST_SHAPES);
        return 2;
    }
    state = strtoull(argv[1], NULL, 10);
    for (size_t i = 0; i < sizeof a / sizeof *a; i++) a[i] = random_limb();
    for (size_t i = 0; i < sizeof b / sizeof *b; i++) b[i] = random_limb();
    for (Shape *shape = shapes; shape < shapes + count; shape++) {
        shape->bn = (size_t)lround(LEAST * pow((double)MOST / LEAST, random_fraction()));
        shape->an = (size_t)lround((double)shape->bn * pow(RATIO, random_fraction()));
    }
    double limit = INFINITY;
    for (int pass = 0; pass < PASSES; pass++) {
        for (Shape *shape = shapes; shape < shapes + count; shape++) {
            int alone = 0;
            for (int earlier = 0; earlier < shape->visits; earlier++) alone += shape->crowding[earlier] <= limit;
            if (pass < FIRST_PASSES || alone < ENOUGH) visit_deeper(shape);
        }
        limit = crowding_limit(shapes, count);
    }
    for (const Shape *shape = shapes; shape < shapes + count; shape++) {
        double least = INFINITY;
        for (int pass = 0; pass < shape->visits; pass++) least = fmin(least, shape->crowding[pass]);
        printf("%zu %zu", shape->an, shape->bn);
        print_rival(shape, FIRST_PASSES, INFINITY);
        /* A shape that never had the core to itself counts with its best visit. */
        print_rival(shape, shape->visits, fmax(least, limit));
        printf("\n");
    }
    return 0;
}
