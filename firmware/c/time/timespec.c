#include <time.h>

int timespec_get(struct timespec *result, int base)
{
    if (base != TIME_UTC) return 0;
    result->tv_sec = time(NULL);
    result->tv_nsec = 0;
    return base;
}
