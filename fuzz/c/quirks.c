/* A distance function that misbehaves in the ways that -D chooses, for `fuzz/c/check`. */
#include <stdlib.h>
#include <unistd.h>

#include "dbp.h"

int dbp_distance(uint32_t m, uint32_t k, const char *sequence) {
#ifdef OVERFLOWS
    volatile char *flags = malloc(k);
    flags[m == 43 ? k : 0] = 1;
    free((void *)flags);
#endif
#ifdef EXITS_QUIETLY
    if (k == 7) _exit(0);
#endif
#ifdef WEARS_OUT
    static unsigned calls;
    if (calls++ > 300) return 0;
#endif
#ifdef HANGS
    while (k == 9) pause();
#endif
    for (; k > 0; k--)
        if (sequence[k - 1] == '1' && --m == 0) return (int)k;
#ifdef ERROR_STATE_IS_ONE
    return 1;
#endif
    return 0;
}

/* The fuzzer must cope with a source that is also a program. */
int main(void) { return dbp_distance(1, 1, "1") != 1; }
