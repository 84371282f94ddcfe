/* Times limblab_mul_threads on two cores, in turns with one product on one core and with a product on each.
 * See scripts/thread-limit. */
#define _GNU_SOURCE
#include <limblab.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { CORES = 2, MOST = 1 << 22, LEAST_ROUNDS = 15, MOST_ROUNDS = 4000 };
static const double SECONDS = 20;
static const uint64_t PRIME = 0xffffffffffffffc5;

static uint64_t a[MOST], b[MOST], products[CORES][2 * MOST];
static size_t n, busy, cores[CORES];
static pthread_barrier_t gate;

static void require(int condition, const char *otherwise) {
    if (!condition) fprintf(stderr, "thread-race: %s\n", otherwise), exit(1);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static unsigned __int128 residue(const uint64_t *x, size_t limbs) {
    unsigned __int128 rest = 0;
    while (limbs--) rest = (rest << 64 | x[limbs]) % PRIME;
    return rest;
}

/* Makes a product of its own between two passes of the gate, if it is among the busy ones. */
static void *worker(void *core) {
    size_t place = (size_t)((size_t *)core - cores);
    cpu_set_t set;
    CPU_ZERO(&set);
    CPU_SET(cores[place], &set);
    require(!sched_setaffinity(0, sizeof set, &set), "cannot pin a thread");
    for (;;) {
        pthread_barrier_wait(&gate);
        require(place >= busy || !limblab_mul(products[place], a, n, b, n), "a product failed");
        pthread_barrier_wait(&gate);
    }
    return NULL;
}

/* The seconds for so many separate products at once. With none, those for one product on both cores. */
static double timed(size_t separate, const uint64_t *expected) {
    busy = separate;
    for (size_t place = 0; place < CORES; place++) products[place][n] = ~expected[n];
    double start = now();
    if (separate) {
        pthread_barrier_wait(&gate);
        pthread_barrier_wait(&gate);
    } else {
        require(!limblab_mul_threads(products[0], a, n, b, n, CORES), "a product failed");
    }
    double seconds = now() - start;
    for (size_t place = 0; place == 0 || place < separate; place++)
        require(!memcmp(products[place], expected, 2 * n * sizeof *expected), "a wrong product");
    return seconds;
}

static int by_value(const void *x, const void *y) {
    return (*(const double *)x > *(const double *)y) - (*(const double *)x < *(const double *)y);
}

static double median(double *values, size_t count) {
    qsort(values, count, sizeof *values, by_value);
    return values[count / 2];
}

static void race(void) {
    static uint64_t expected[2 * MOST];
    static double shared[MOST_ROUNDS], separate[MOST_ROUNDS];
    require(!limblab_mul(expected, a, n, b, n), "a product failed");
    require(residue(a, n) * residue(b, n) % PRIME == residue(expected, 2 * n), "a wrong product");
    size_t rounds = 0;
    for (double end = now() + SECONDS; rounds < LEAST_ROUNDS || (rounds < MOST_ROUNDS && now() < end); rounds++) {
        double one = timed(1, expected);
        shared[rounds] = one / timed(0, expected);
        separate[rounds] = CORES * one / timed(CORES, expected);
    }
    printf("| %zu | %.2f | %.2f |\n", n, median(shared, rounds), median(separate, rounds));
    fflush(stdout);
}

int main(void) {
    cpu_set_t allowed;
    require(!sched_getaffinity(0, sizeof allowed, &allowed) && CPU_COUNT(&allowed) == CORES,
            "it needs exactly two cores; choose them with taskset");
    require(!pthread_barrier_init(&gate, NULL, CORES + 1), "cannot make a barrier");
    for (size_t core = 0, place = 0; place < CORES; core++) {
        if (!CPU_ISSET(core, &allowed)) continue;
        pthread_t thread;
        cores[place] = core;
        require(!pthread_create(&thread, NULL, worker, &cores[place++]), "cannot start a thread");
    }
    for (size_t i = 0; i < MOST; i++) a[i] = 0x9e3779b97f4a7c15 * (i + 1) * (i + 1), b[i] = a[i] * a[i];
    puts("| limbs | two threads | two separate products |\n|--:|--:|--:|");
    for (const size_t *size = (const size_t[]){1 << 14, 1 << 16, 1 << 17, 1 << 18, 1 << 20, MOST, 0}; *size; size++) {
        n = *size;
        race();
    }
}
