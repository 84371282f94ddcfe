/* Preloaded into a benchmark's process. It moves the heap by LIMBLAB_HEAP bytes.
 *
 * Built with -DCLOCK, it also replaces the monotonic clock. The new one counts the process's processor time, or with
 * LIMBLAB_CLOCK=wall the time that has passed, and runs LIMBLAB_SPEED times too fast. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void *volatile gap;

#ifdef CLOCK
/* Reading processor time takes a system call. For this long after one, the cheap clock is trusted to keep step. */
#define TRUSTED_NS 100000

static int (*real_clock)(clockid_t, struct timespec *);
static double speed = 1;
static int is_wall;
static int64_t start;
static __thread int64_t wall_then, processor_then, latest;

static int64_t now(clockid_t clock) {
    struct timespec time;
    real_clock(clock, &time);
    return time.tv_sec * INT64_C(1000000000) + time.tv_nsec;
}

static void set_clock(void) {
    const char *factor = getenv("LIMBLAB_SPEED"), *kind = getenv("LIMBLAB_CLOCK");
    *(void **)&real_clock = dlsym(RTLD_NEXT, "clock_gettime");
    speed = factor ? atof(factor) : 1;
    is_wall = kind && strcmp(kind, "wall") == 0;
    start = now(CLOCK_MONOTONIC);
}

int clock_gettime(clockid_t clock, struct timespec *time) {
    if (!real_clock) set_clock();
    if (clock != CLOCK_MONOTONIC) return real_clock(clock, time);
    int64_t wall = now(CLOCK_MONOTONIC);
    if (!is_wall && wall - wall_then > TRUSTED_NS) {
        /* In this order, a preemption between the two readings only ends the trust early. */
        wall_then = wall;
        processor_then = now(CLOCK_PROCESS_CPUTIME_ID);
    }
    int64_t passed = is_wall ? wall - start : processor_then + (wall - wall_then);
    int64_t shown = (int64_t)((double)passed * speed);
    latest = shown > latest ? shown : latest + 1;
    time->tv_sec = latest / 1000000000;
    time->tv_nsec = latest % 1000000000;
    return 0;
}
#endif

__attribute__((constructor)) static void move_heap(void) {
    const char *bytes = getenv("LIMBLAB_HEAP");
    if (bytes) gap = malloc(strtoul(bytes, NULL, 10));
}
