/* A worker that multiplies two numbers of SIZE digits, or with an argument squares one. */
#include <stdio.h>
#include <time.h>

#include "tommath.h"

static long long nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static mp_err fill(mp_int *number, int size, mp_digit state) {
    mp_err error = mp_init_size(number, size);
    for (; error == MP_OKAY && number->used < size; number->used++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        number->dp[number->used] = (state >> 4 | 1) & MP_MASK;
    }
    return error;
}

int main(int count, char **arguments) {
    int size, calls;
    (void)arguments;
    while (scanf("%d %d", &size, &calls) == 2) {
        mp_int a, b, product;
        mp_digit checksum;
        if (fill(&a, size, 1) || fill(&b, size, 2) || mp_init(&product)) return 1;
        long long start = nanoseconds();
        for (int call = 0; call < calls; call++)
            if (count > 1 ? mp_sqr(&a, &product) : mp_mul(&a, &b, &product)) return 1;
        long long taken = nanoseconds() - start;
        if (mp_mod_d(&product, 4294967291U, &checksum)) return 1;
        printf("%lld %llu\n", taken, (unsigned long long)checksum);
        fflush(stdout);
        mp_clear_multi(&a, &b, &product, NULL);
    }
    return 0;
}
