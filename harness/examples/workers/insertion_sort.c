/* A worker for `limblab bench`: insertion sort. Build it with `cc -O2 insertion_sort.c`. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

int main(void) {
    for (size_t size, calls; scanf("%zu %zu", &size, &calls) == 2;) {
        uint32_t *keys = calloc(size, 2 * sizeof *keys), key = 1, checksum = 0;
        if (!keys) return 1;
        uint32_t *sorted = keys + size;
        for (size_t i = 0; i < size; i++) keys[i] = key = key * 1664525 + 1013904223;
        struct timespec start, end;
        clock_gettime(CLOCK_MONOTONIC, &start);
        while (calls--) {
            for (size_t i = 0, place; i < size; sorted[place] = keys[i++])
                for (place = i; place > 0 && sorted[place - 1] > keys[i]; place--) sorted[place] = sorted[place - 1];
            __asm__ volatile("" : : "r"(sorted) : "memory"); /* No call may be optimised away. */
        }
        clock_gettime(CLOCK_MONOTONIC, &end);
        for (size_t i = 0; i < size; i++) checksum = checksum * 31 + sorted[i];
        printf("%lld %u\n", (end.tv_sec - start.tv_sec) * 1000000000LL + (end.tv_nsec - start.tv_nsec), checksum);
        fflush(stdout);
        free(keys);
    }
}
