/* Ordinary GMP programs, which know nothing of limblab. scripts/preload-speed times them with and without it. */
#include <gmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The terms from `first` up to `end` of the Chudnovskys' series add up to t / q, and their numerators multiply to p. */
static void split(unsigned long first, unsigned long end, mpz_t p, mpz_t q, mpz_t t) {
    if (end - first == 1) {
        mpz_set_ui(p, 1);
        mpz_set_ui(q, 1);
        if (first > 0) {
            mpz_set_ui(p, (6 * first - 5) * (2 * first - 1));
            mpz_mul_si(p, p, 1 - 6 * (long)first);
            mpz_ui_pow_ui(q, first, 3);
            mpz_mul_ui(q, q, 10939058860032000);
        }
        mpz_mul_ui(t, p, 13591409 + 545140134 * first);
        return;
    }
    mpz_t later_p, later_q, later_t;
    mpz_inits(later_p, later_q, later_t, NULL);
    split(first, (first + end) / 2, p, q, t);
    split((first + end) / 2, end, later_p, later_q, later_t);
    mpz_mul(t, t, later_q);
    mpz_addmul(t, p, later_t);
    mpz_mul(p, p, later_p);
    mpz_mul(q, q, later_q);
    mpz_clears(later_p, later_q, later_t, NULL);
}

static void pi(mpz_t r, unsigned long digits) {
    mpz_t p, q, t;
    mpz_inits(p, q, t, NULL);
    split(0, digits / 14 + 2, p, q, t);
    mpz_ui_pow_ui(r, 10, 2 * digits);
    mpz_mul_ui(r, r, 10005);
    mpz_sqrt(r, r);
    mpz_mul(r, r, q);
    mpz_mul_ui(r, r, 426880);
    mpz_tdiv_q(r, r, t);
    mpz_clears(p, q, t, NULL);
}

/* Sums, products, quotients and text of numbers of one to four limbs. */
static void small(mpz_t r, gmp_randstate_t random, unsigned long rounds) {
    enum { COUNT = 64 };
    mpz_t numbers[COUNT], product, quotient;
    char text[200];
    mpz_inits(product, quotient, NULL);
    for (unsigned i = 0; i < COUNT; i++) {
        mpz_init(numbers[i]);
        mpz_urandomb(numbers[i], random, 64 * (1 + i % 4));
    }
    for (unsigned long i = 0; i < rounds; i++) {
        mpz_mul(product, numbers[i % COUNT], numbers[i / COUNT % COUNT]);
        mpz_addmul(product, numbers[(i + 1) % COUNT], numbers[(i + 1) % COUNT]);
        mpz_tdiv_q(quotient, product, numbers[(i + 2) % COUNT]);
        mpz_add(product, product, quotient);
        mpz_mod(product, product, numbers[(i + 3) % COUNT]);
        if (i % 17 == 0) mpz_set_str(product, mpz_get_str(text, 10, product), 10);
        mpz_add(r, r, product);
    }
    for (unsigned i = 0; i < COUNT; i++) mpz_clear(numbers[i]);
    mpz_clears(product, quotient, NULL);
}

int main(int count, char **words) {
    if (count != 3) return fputs("usage: gmp-programs pi|factorial|gcd|power|small SIZE\n", stderr), 2;
    unsigned long size = strtoul(words[2], NULL, 10);
    mpz_t r, a, b;
    gmp_randstate_t random;
    mpz_inits(r, a, b, NULL);
    gmp_randinit_default(random);
    if (!strcmp(words[1], "pi")) {
        pi(r, size);
    } else if (!strcmp(words[1], "factorial")) {
        mpz_fac_ui(r, size);
    } else if (!strcmp(words[1], "gcd")) {
        /* Two numbers of `size` digits, with a common factor that shows a wrong answer. */
        mpz_urandomb(r, random, 1000);
        mpz_urandomb(a, random, size * 3322 / 1000 - 1000);
        mpz_urandomb(b, random, size * 3322 / 1000 - 1000);
        mpz_mul(a, a, r);
        mpz_mul(b, b, r);
        mpz_gcd(r, a, b);
    } else if (!strcmp(words[1], "power")) {
        /* An odd modulus of `size` limbs, and an exponent of 2048 bits. */
        mpz_urandomb(r, random, 64 * size);
        mpz_setbit(r, 0);
        mpz_urandomb(a, random, 64 * size);
        mpz_urandomb(b, random, 2048);
        mpz_powm(r, a, b, r);
    } else if (!strcmp(words[1], "small")) {
        small(r, random, size);
    } else {
        return fprintf(stderr, "there is no program %s\n", words[1]), 2;
    }
    mpz_out_str(stdout, 10, r);
    return puts("") < 0;
}
