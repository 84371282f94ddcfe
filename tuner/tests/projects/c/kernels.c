#include "kernels.h"

#include <stdlib.h>

// Harmless changes go here.

static volatile int rounds = 25;

uint64_t hash(const uint64_t *words, size_t count) {
    uint64_t state = 1;
    for (size_t index = 0; index < count; index++) {
        state = (state ^ words[index]) * 0x9e3779b97f4a7c15;
        state = state << 23 | state >> 41;
    }
    return state;
}

static int order(const void *first, const void *second) {
    uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

void sort(uint64_t *words, size_t count) { qsort(words, count, sizeof *words, order); }

void product(const uint64_t *limbs, size_t count, uint64_t *sum) {
    for (int round = rounds; round > 0; round--) {
        for (size_t row = 0; row < count; row++) {
            unsigned __int128 wide = 0;
            for (size_t column = 0; column < count; column++) {
                wide = (wide >> 64) + (unsigned __int128)limbs[row] * limbs[column] + sum[row + column];
                sum[row + column] = (uint64_t)wide;
            }
            sum[row + count] = (uint64_t)(wide >> 64);
        }
    }
}
