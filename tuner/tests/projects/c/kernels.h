/* Three small kernels to gate: one bound by latency, one by branches and one by throughput. */
#include <stddef.h>
#include <stdint.h>

uint64_t hash(const uint64_t *words, size_t count);
void sort(uint64_t *words, size_t count);
/* Adds the square of a number to `sum`, several times. */
void product(const uint64_t *limbs, size_t count, uint64_t *sum);
