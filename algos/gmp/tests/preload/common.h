/* What the test programs share. They declare GMP's routines themselves, so that they need no header of GMP's. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) ((condition) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #condition), _Exit(1)))

/* Every argument of these routines fits a word, and a routine ignores the words that it has no parameter for. */
typedef unsigned long word;
typedef word (*routine)(word, word, word, word, word, word, word, word);

static inline word call(routine function, const word a[8]) { return function(a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7]); }
#define CALL(function, ...) call(function, (const word[8]){__VA_ARGS__})

static inline routine find(void *library, const char *name) {
    char symbol[64];
    routine function;
    snprintf(symbol, sizeof symbol, "__g%s", name);
    *(void **)&function = dlsym(library, symbol);
    CHECK(function);
    return function;
}

static inline word next(word *state) {
    word x = *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (x ^ x >> 32) * 0x9e3779b97f4a7c15U;
}
