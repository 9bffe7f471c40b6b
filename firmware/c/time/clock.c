#include <time.h>

/* The seconds since the first call. */
clock_t clock(void)
{
    static time_t start;
    time_t now = time(NULL);
    if (start == 0) start = now;
    return (clock_t)(now - start);
}

int timespec_get(struct timespec *result, int base)
{
    if (base != TIME_UTC) return 0;
    result->tv_sec = time(NULL);
    result->tv_nsec = 0;
    return base;
}
