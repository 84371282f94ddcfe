/* Usage: situations NAME [LIBRARY...]     Multiplies in a process of some kind. It is not linked with GMP. */
#include "common.h"
#include <errno.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LARGE = 20000 };
static word ones[LARGE];

/* Every allocation of at least this many bytes fails. limblab's working memory comes from calloc. */
static _Atomic size_t refused = ~0UL;
void *__libc_calloc(size_t, size_t), *__libc_malloc(size_t);
void *calloc(size_t count, size_t size) { return count * size >= refused ? errno = ENOMEM, NULL : __libc_calloc(count, size); }
static _Atomic int malloc_fails;
void *malloc(size_t size) { return malloc_fails && size >= refused ? errno = ENOMEM, NULL : __libc_malloc(size); }

/* (B^n - 1)^2 is B^2n - 2 B^n + 1. The operands lie apart, so it is no square. */
static void multiply_into(word *r, routine mul, word n) {
    CHECK(CALL(mul, (word)r, (word)ones, n, (word)(ones + LARGE - n), n) == ~0UL - (n == 1));
    for (word i = 0; i < 2 * n; i++) CHECK(r[i] == (i < n ? i == 0 : ~0UL - (i == n)));
}

static void multiply(routine mul, word n) {
    word *r = __libc_malloc(16 * n);
    multiply_into(r, mul, n);
    free(r);
}

static void *load(const char *path, int scope) {
    void *library = dlopen(path, RTLD_LAZY | scope);
    CHECK(library);
    return library;
}

static routine ours(void) { return find(RTLD_DEFAULT, "mpn_mul"); }

static void *climb(void *unused) {
    for (word n = 1; n < LARGE; n += 1 + n / 2) multiply(ours(), n);
    return unused;
}

/* The first calls of all the threads meet, on stacks as small as musl's. Children are forked all the while. */
static void threads_and_forks(void) {
    pthread_t threads[4];
    pthread_attr_t small;
    CHECK(!pthread_attr_init(&small) && !pthread_attr_setstacksize(&small, 128 << 10));
    for (int i = 0; i < 4; i++) CHECK(!pthread_create(&threads[i], &small, climb, NULL));
    for (int i = 0; i < 8; i++) {
        if (fork()) continue;
        alarm(120);
        climb(NULL);
        _exit(0);
    }
    for (int i = 0, status; i < 8; i++) CHECK(wait(&status) > 0 && status == 0);
    for (int i = 0; i < 4; i++) CHECK(!pthread_join(threads[i], NULL));
}

static sigjmp_buf prompt;
static void interrupt(int signal) { siglongjmp(prompt, signal); }

/* As an interactive program does on Ctrl-C. The timer fires inside the first large product, or else after it. */
static void interrupted(void) {
    static word r[2 * LARGE];
    multiply(ours(), 8);
    signal(SIGALRM, interrupt);
    if (!sigsetjmp(prompt, 1)) {
        setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = 1000}, NULL);
        multiply_into(r, ours(), LARGE - 1);
        for (;;) pause();
    }
    signal(SIGALRM, SIG_DFL);
    alarm(120);
    multiply_into(r, ours(), LARGE - 1);
}

static void sizes(char **words) {
    errno = EDOM;
    while (*words) multiply(ours(), strtoul(*words++, NULL, 10));
    CHECK(errno == EDOM);
}

static void no_memory(void) {
    multiply(ours(), 200);
    refused = 4096;
    multiply(ours(), LARGE - 1);
    refused = ~0UL;
    multiply(ours(), LARGE - 1);
}

/* Not even for the settings. GMP does a product of this size on the stack. */
static void no_memory_at_all(void) {
    refused = 1 << 16;
    malloc_fails = 1;
    multiply(ours(), 200);
}

static word pages(void) {
    word count = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(file && fscanf(file, "%lu", &count) == 1 && !fclose(file));
    return count;
}

/* Under a limit, the program gets all its memory back after a call. */
static void limited(void) {
    static word r[2 * LARGE];
    multiply(ours(), 8);
    word before = pages();
    CHECK(!setrlimit(RLIMIT_AS, &(struct rlimit){before * 4096 + (64 << 20), RLIM_INFINITY}));
    multiply_into(r, ours(), LARGE - 1);
    CHECK(pages() < before + 64);
}

/* A mock's `probe` calls its own routines through the loader, and returns a bit for each call that came back to it. */
static void probe(void *library) { printf("%lu\n", CALL(find(library, "probe"), 0)); }

static void side_channel_silent(void *gmp) {
    static word r[2000] = {0}, scratch[100000] = {0}, a[1000];
    CALL(find(gmp, "mpn_sec_mul"), (word)r, (word)ones, 900, (word)(ones + 1), 800, (word)scratch);
    CALL(find(gmp, "mpn_sec_sqr"), (word)r, (word)ones, 900, (word)scratch);
    CALL(find(gmp, "mpn_sec_div_qr"), (word)r, (word)memcpy(a, ones, sizeof a), 1000, (word)ones, 400, (word)scratch);
    CALL(find(gmp, "mpn_sec_powm"), (word)r, (word)ones, 299, (word)ones, 20, (word)ones, 300, (word)scratch);
    CALL(find(gmp, "mpn_sec_invert"), (word)r, (word)memcpy(a, ones, sizeof a), (word)ones, 40, 2 * 40 * 64, (word)scratch);
}

int main(int count, char **words) {
    CHECK(count >= 2);
    memset(ones, 0xff, sizeof ones);
#define IS(name) !strcmp(words[1], name)
    if (IS("no-gmp")) {
        climb(NULL);
    } else if (IS("late")) {
        /* GMP's own entry reaches `mpn_mul_n` through the loader. The second load would find the first one gone. */
        for (int round = 0; round < 2; round++) {
            void *gmp = load(words[2], RTLD_LOCAL);
            for (word n = 1; n < LARGE; n *= 9) multiply(find(gmp, "mpn_mul"), n);
            CHECK(!dlerror() && !dlclose(gmp));
        }
        climb(NULL);
    } else if (IS("mocks")) {
        for (int round = 0; round < 2; round++)
            for (int i = 2; i < count; i++) probe(load(words[i], RTLD_LOCAL));
    } else {
        void *gmp = load(words[2], RTLD_GLOBAL);
        if (IS("sizes")) sizes(words + 3);
        else if (IS("threads")) threads_and_forks();
        else if (IS("interrupted")) interrupted();
        else if (IS("no-memory")) no_memory();
        else if (IS("no-memory-at-all")) no_memory_at_all();
        else if (IS("limited")) limited();
        else if (IS("silent")) side_channel_silent(gmp);
        else if (IS("child")) multiply(ours(), 200), (void)(fork() && wait(NULL));
        else CHECK(!"a known situation");
    }
    return 0;
}
