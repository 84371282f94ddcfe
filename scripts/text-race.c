/* Races limblab's conversions to and from text against GMP's, in one process, in turns, on the thread's own clock.
   For each base it prints two rows of a table: the speed over GMP at each size. It fails if their answers differ. */
#include <dlfcn.h>
#include <limblab.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST_ROUNDS = 31, LEAST_ROUNDS = 3 };
enum direction { TO_TEXT, FROM_TEXT };
enum subject { GMP, LIMBLAB };

/* The layout of GMP's mpz_t, from its manual. */
struct mpz {
    // cppcheck-suppress unusedStructMember
    int room, size;
    uint64_t *limbs;
};

static char *(*get_str)(char *, int, const struct mpz *);
static int (*set_str)(struct mpz *, const char *, int);
static void (*init)(struct mpz *), (*clear)(struct mpz *);
static __typeof__(limblab_to_text) *to_text;
static __typeof__(limblab_from_text) *from_text;

/* One number, and each subject's answers. */
struct problem {
    unsigned base;
    size_t n, capacity, length, rn;
    uint64_t *a, *r;
    char *texts[2];
    struct mpz parsed;
};

static void fail(const char *cause, int status) {
    fprintf(stderr, "text-race: %s\n", cause);
    exit(status);
}

static void *need(void *found, const char *cause) {
    if (!found) fail(cause, 2);
    return found;
}

static double run(enum subject subject, enum direction direction, struct problem *p, long calls) {
    struct timespec start, end;
    const struct mpz a = {.room = (int)p->n, .size = (int)p->n, .limbs = p->a};
    int failed = 0;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &start);
    while (calls-- > 0) {
        if (subject == GMP && direction == TO_TEXT) get_str(p->texts[GMP], (int)p->base, &a);
        else if (subject == GMP) failed |= set_str(&p->parsed, p->texts[GMP], (int)p->base);
        else if (direction == TO_TEXT) failed |= to_text(p->texts[LIMBLAB], p->capacity, &p->length, p->a, p->n, p->base);
        else failed |= from_text(p->r, p->n, &p->rn, p->texts[GMP], p->length, p->base);
    }
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &end);
    if (failed) fail("a conversion failed", 1);
    return 1e9 * (double)(end.tv_sec - start.tv_sec) + (double)(end.tv_nsec - start.tv_nsec);
}

static int ascending(const void *x, const void *y) { return (*(const double *)x > *(const double *)y) - (*(const double *)x < *(const double *)y); }

/* The median of the rounds, which take about 20 ms in all unless the fewest take longer. */
static double race(enum direction direction, struct problem *p) {
    double ratios[MOST_ROUNDS], spent = 0;
    long calls = 1;
    while (p->n < 1000 && run(GMP, direction, p, calls) < 1e5) calls *= 2;
    size_t rounds = 0;
    for (; rounds < LEAST_ROUNDS || (rounds < MOST_ROUNDS && spent < 2e7); rounds++) {
        double times[2];
        for (size_t turn = 0; turn < 2; turn++) {
            enum subject subject = (turn + rounds) % 2 ? LIMBLAB : GMP;
            spent += times[subject] = run(subject, direction, p, calls);
        }
        ratios[rounds] = times[GMP] / times[LIMBLAB];
    }
    qsort(ratios, rounds, sizeof *ratios, ascending);
    return ratios[rounds / 2];
}

static void race_both(unsigned base, size_t n, double speeds[2]) {
    const char *memory = "out of memory";
    struct problem p = {.base = base, .n = n, .capacity = 64 * n + 2};
    p.a = need(calloc(n, sizeof *p.a), memory), p.r = need(calloc(n, sizeof *p.r), memory);
    for (int subject = 0; subject < 2; subject++) p.texts[subject] = need(calloc(p.capacity, 1), memory);
    uint64_t state = base;
    for (size_t i = 0; i < n; i++) p.a[i] = state = state * 6364136223846793005U + 1442695040888963407U;
    init(&p.parsed);

    speeds[TO_TEXT] = race(TO_TEXT, &p);
    if (strcmp(p.texts[GMP], p.texts[LIMBLAB]) != 0) fail("the texts differ", 1);
    speeds[FROM_TEXT] = race(FROM_TEXT, &p);
    if (p.rn != n || (size_t)p.parsed.size != n || memcmp(p.r, p.a, n * sizeof *p.a) != 0 ||
        memcmp(p.parsed.limbs, p.a, n * sizeof *p.a) != 0)
        fail("the numbers differ", 1);
    clear(&p.parsed), free(p.a), free(p.r), free(p.texts[GMP]), free(p.texts[LIMBLAB]);
}

static void *symbol(const char *path, const char *name) {
    void *library = dlopen(path, RTLD_NOW);
    if (!library) fail(dlerror(), 2);
    return need(dlsym(library, name), "a library lacks the functions for text");
}

int main(int count, char **words) {
    enum { SIZES_AT = 5, MOST_SIZES = 64 };
    const char *usage = "usage: text-race LIBGMP LIBLIMBLAB FIRST_BASE LAST_BASE LIMBS...";
    if (count <= SIZES_AT || count > SIZES_AT + MOST_SIZES) fail(usage, 2);
    *(void **)&get_str = symbol(words[1], "__gmpz_get_str"), *(void **)&set_str = symbol(words[1], "__gmpz_set_str");
    *(void **)&init = symbol(words[1], "__gmpz_init"), *(void **)&clear = symbol(words[1], "__gmpz_clear");
    *(void **)&to_text = symbol(words[2], "limblab_to_text"), *(void **)&from_text = symbol(words[2], "limblab_from_text");
    unsigned long first = strtoul(words[3], NULL, 10), last = strtoul(words[4], NULL, 10);
    if (first < 2 || last > 36) fail(usage, 2);

    for (unsigned base = (unsigned)first; base <= last; base++) {
        double speeds[MOST_SIZES][2];
        for (int i = SIZES_AT; i < count; i++) {
            size_t n = strtoul(words[i], NULL, 10);
            if (n == 0 || n > LIMBLAB_MAX_LIMBS) fail(usage, 2);
            race_both(base, n, speeds[i - SIZES_AT]);
        }
        for (int direction = 0; direction < 2; direction++) {
            printf("| %s text, base %u |", direction == TO_TEXT ? "to" : "from", base);
            for (int i = SIZES_AT; i < count; i++) printf(" %.2f |", speeds[i - SIZES_AT][direction]);
            printf("\n");
        }
    }
    return 0;
}
