/* There are no time zones: local time is UTC. */
#include <errno.h>
#include <limits.h>
#include <time.h>

#define DAY 86400L
#define DAYS_IN_400_YEARS 146097L
/* About a million years, whose days a long can still count. */
#define MAX_DAYS 365000000L
#define THURSDAY 4

static const short days_before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};

static long divide_down(long value, long divisor)
{
    return value / divisor - (value % divisor < 0);
}

static long leap_days_before(long year)
{
    return divide_down(year - 1, 4) - divide_down(year - 1, 100) + divide_down(year - 1, 400);
}

/* From the start of 1970 to that of a month. */
static long days_to(long year, int month)
{
    return 365 * (year - 1970) + leap_days_before(year + (month > 1)) - leap_days_before(1970) + days_before[month];
}

struct tm *gmtime_r(const time_t *restrict time, struct tm *restrict parts)
{
    long seconds = (long)(*time % DAY);
    time_t all_days = *time / DAY - (seconds < 0);
    long days = all_days > MAX_DAYS || all_days < -MAX_DAYS ? 0 : (long)all_days;
    long cycles = divide_down(days, DAYS_IN_400_YEARS);
    long year = 1970 + 400 * cycles + (days - cycles * DAYS_IN_400_YEARS) / 365;
    while (days_to(year, 0) > days) year--;
    if (days != all_days || year - 1900 > INT_MAX || year - 1900 < INT_MIN) {
        errno = EOVERFLOW;
        return NULL;
    }
    int month = 11;
    while (days_to(year, month) > days) month--;
    if (seconds < 0) seconds += DAY;
    *parts = (struct tm){
        .tm_sec = (int)(seconds % 60),
        .tm_min = (int)(seconds / 60 % 60),
        .tm_hour = (int)(seconds / 3600),
        .tm_mday = (int)(days - days_to(year, month)) + 1,
        .tm_mon = month,
        .tm_year = (int)(year - 1900),
        .tm_wday = (int)(days % 7 + 7 + THURSDAY) % 7,
        .tm_yday = (int)(days - days_to(year, 0)),
    };
    return parts;
}

time_t mktime(struct tm *parts)
{
    long more_years = divide_down(parts->tm_mon, 12);
    long long year = 1900LL + parts->tm_year + more_years;
    if (year > MAX_DAYS / 365 || year < -MAX_DAYS / 365) return -1;
    time_t days = (time_t)days_to((long)year, (int)(parts->tm_mon - 12 * more_years)) + parts->tm_mday - 1;
    time_t time = ((days * 24 + parts->tm_hour) * 60 + parts->tm_min) * 60 + parts->tm_sec;
    return gmtime_r(&time, parts) ? time : -1;
}

struct tm *gmtime(const time_t *time)
{
    static struct tm parts;
    return gmtime_r(time, &parts);
}

struct tm *localtime(const time_t *time) { return gmtime(time); }
struct tm *localtime_r(const time_t *restrict time, struct tm *restrict parts) { return gmtime_r(time, parts); }
double difftime(time_t later, time_t earlier) { return (double)(later - earlier); }
