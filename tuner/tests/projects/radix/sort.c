/* A worker that sorts keys by their leading digits, and finishes short runs by insertion. The two constants interact:
   wide digits leave many short runs. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define BITS 2
#define CUTOFF 4

enum { POOL = 1 << 20 };
static uint64_t pool[2 * POOL], keys[POOL], spare[POOL];

static void insertion_sort(uint64_t *run, size_t count) {
    for (size_t i = 1; i < count; i++) {
        uint64_t key = run[i];
        size_t j = i;
        for (; j > 0 && run[j - 1] > key; j--) run[j] = run[j - 1];
        run[j] = key;
    }
}

static void sort(uint64_t *run, size_t count, int used) {
    if (count <= CUTOFF || used + BITS > 64) {
        insertion_sort(run, count);
        return;
    }
    uint32_t ends[(1 << BITS) + 1] = {0}, start = 0;
    for (size_t i = 0; i < count; i++) ends[(run[i] << used >> (64 - BITS)) + 1]++;
    for (size_t digit = 0; digit < 1 << BITS; digit++) ends[digit + 1] += ends[digit];
    for (size_t i = 0; i < count; i++) spare[ends[run[i] << used >> (64 - BITS)]++] = run[i];
    memcpy(run, spare, count * sizeof *run);
    for (size_t digit = 0; digit < 1 << BITS; start = ends[digit++])
        if (ends[digit] - start > 1) sort(run + start, ends[digit] - start, used + BITS);
}

static long long nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

int main(void) {
    size_t size, calls, next = 0;
    uint64_t state = 1;
    for (size_t i = 0; i < 2 * POOL; i++) pool[i] = state = state * 6364136223846793005U + 1442695040888963407U;
    while (scanf("%zu %zu", &size, &calls) == 2 && size <= POOL) {
        long long taken = 0;
        uint64_t checksum = 0;
        /* Each call gets other keys, so that the branch predictor cannot learn them. The checksum is of the first. */
        for (size_t call = 0; call <= calls; call++, next = (next + size) % POOL) {
            memcpy(keys, call < calls ? pool + next : pool, size * sizeof *keys);
            long long start = nanoseconds();
            sort(keys, size, 0);
            taken += call < calls ? nanoseconds() - start : 0;
        }
        for (size_t i = 0; i < size; i++) checksum = checksum * 31 + keys[i];
        printf("%lld %llx\n", taken, (unsigned long long)checksum);
        fflush(stdout);
    }
    return 0;
}
