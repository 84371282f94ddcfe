/* A stand-in for a GMP of the version VERSION. Its routines only note that they were called, and with what. */
typedef unsigned long word;
const char *const __gmp_version = VERSION;
const int __gmp_bits_per_limb = 64;
static word reached;

word __gmpn_mul(word *r, const word *a, word an, const word *b, word bn) {
    (void)r, (void)a, (void)b, (void)bn;
    reached |= an == 200 ? 1 : 2;
    return 0;
}

/* It has more parameters than GMP's, as a later version might. */
void __gmpn_powm(word *r, const word *base, word bn, const word *e, word en, const word *m, word n, word eighth, word ninth) {
    (void)r, (void)base, (void)bn, (void)e, (void)en, (void)m, (void)n;
    reached |= eighth == 8 && ninth == 9 ? 4 : 8;
}

word __gprobe(void) {
    static word r[400], a[200] = {3}, m[200] = {[0] = 5, [199] = 1};
    reached = 0;
    __gmpn_mul(r, a, 200, m, 200);
    /* One limb past the limit of limblab, which must not touch them. */
    __gmpn_mul(0, 0, (1 << 26) + 1, m, 200);
    __gmpn_powm(r, a, 1, a, 1, m, 200, 8, 9);
    return reached;
}
