/* Calls `product` as often as its argument says. */
#include <stdio.h>
#include <stdlib.h>

#include "kernels.h"

int main(int count, char **arguments) {
    uint64_t limbs[32], sum[64] = {0};
    for (uint64_t index = 0; index < 32; index++) limbs[index] = hash(&index, 1);
    for (long calls = count > 1 ? atol(arguments[1]) : 1; calls > 0; calls--) product(limbs, 32, sum);
    printf("%llx\n", (unsigned long long)hash(sum, 64));
    return 0;
}
