#ifndef _TIME_H
#define _TIME_H

#include <bits/types.h>

typedef long long time_t;
typedef long clock_t;

#define CLOCKS_PER_SEC ((clock_t)1000)
#define TIME_UTC 1

struct tm {
    int tm_sec, tm_min, tm_hour;
    int tm_mday, tm_mon, tm_year;
    int tm_wday, tm_yday, tm_isdst;
};

struct timespec {
    time_t tv_sec;
    long tv_nsec;
};

/* These two read the real-time clock, which counts whole seconds and is taken to keep UTC. */
time_t time(time_t *__result);
int timespec_get(struct timespec *__result, int __base);

/* The time since its first call, from both 16-bit timers. If the program uses either, it goes in whole seconds. */
clock_t clock(void);

/* Sets the real-time clock, to a time in the years 2000 to 2099. Gives 0, or -1 for any other. */
int stime(const time_t *__time);

double difftime(time_t __later, time_t __earlier);
time_t mktime(struct tm *__parts);
struct tm *gmtime(const time_t *__time);
struct tm *gmtime_r(const time_t *restrict __time, struct tm *restrict __parts);
struct tm *localtime(const time_t *__time);
struct tm *localtime_r(const time_t *restrict __time, struct tm *restrict __parts);
char *asctime(const struct tm *__parts);
char *ctime(const time_t *__time);
size_t strftime(char *restrict __to, size_t __size, const char *restrict __format, const struct tm *restrict __parts);

#endif
