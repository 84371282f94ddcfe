/* What each release of the C library has declared. A change of type or of value stops this from compiling, and a
 * missing symbol stops it from linking. Add what a later release adds, and change nothing. */
#include <limblab.h>

#define RELEASED(result, name, arguments) \
    result name arguments;                \
    result(*volatile uses_##name) arguments = name

#define MUL(name) RELEASED(int, name, (uint64_t *, const uint64_t *, size_t, const uint64_t *, size_t))
#define SQR(name) RELEASED(int, name, (uint64_t *, const uint64_t *, size_t))

/* f3cfb28 */
MUL(limblab_mul);
MUL(limblab_mul_schoolroom);
MUL(limblab_mul_karatsuba);
MUL(limblab_mul_tc4);
MUL(limblab_mul_zuras4);
MUL(limblab_mul_tc8);
MUL(limblab_mul_ntt);
SQR(limblab_sqr);
SQR(limblab_sqr_schoolroom);
SQR(limblab_sqr_karatsuba);
SQR(limblab_sqr_tc4);
SQR(limblab_sqr_zuras4);
SQR(limblab_sqr_tc8);
SQR(limblab_sqr_ntt);
RELEASED(int, limblab_mul_threads, (uint64_t *, const uint64_t *, size_t, const uint64_t *, size_t, unsigned));
RELEASED(int, limblab_divrem, (uint64_t *, uint64_t *, const uint64_t *, size_t, const uint64_t *, size_t));
RELEASED(void, limblab_release_memory, (void));
RELEASED(const char *, limblab_strerror, (int));

/* The release that added the FFT. */
MUL(limblab_mul_loops);
MUL(limblab_mul_fft);
SQR(limblab_sqr_loops);
SQR(limblab_sqr_fft);

/* The release that added text. */
RELEASED(int, limblab_to_text, (char *, size_t, size_t *, const uint64_t *, size_t, unsigned));
RELEASED(int, limblab_from_text, (uint64_t *, size_t, size_t *, const char *, size_t, unsigned));
RELEASED(size_t, limblab_to_text_size, (size_t, unsigned));
RELEASED(size_t, limblab_from_text_size, (size_t, unsigned));

_Static_assert(LIMBLAB_MAX_LIMBS >= (size_t)1 << 26, "the limit has shrunk");
_Static_assert(LIMBLAB_OK == 0 && LIMBLAB_ERROR_NULL == 1 && LIMBLAB_ERROR_OVERLAP == 2 && LIMBLAB_ERROR_SIZE == 3 &&
                   LIMBLAB_ERROR_MEMORY == 4 && LIMBLAB_ERROR_CONFIG == 5 && LIMBLAB_ERROR_THREADS == 6 &&
                   LIMBLAB_ERROR_INTERNAL == 7 && LIMBLAB_ERROR_DIVISOR == 8 && LIMBLAB_ERROR_BASE == 9 &&
                   LIMBLAB_ERROR_DIGIT == 10 && LIMBLAB_ERROR_CAPACITY == 11,
               "a code has changed");

int main(void) {
    uint64_t a = 6, b = 7, r[2];
    return uses_limblab_mul(r, &a, 1, &b, 1) != LIMBLAB_OK || r[0] != 42 || r[1] != 0;
}
