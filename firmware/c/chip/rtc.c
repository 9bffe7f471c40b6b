#include <string.h>
#include <time.h>
#include "chip.h"

#define START_OF_2000 946684800LL
#define START_OF_2100 4102444800LL
#define AFTERNOON 0x20

enum { SECOND, MINUTE, HOUR, DATE, MONTH, YEAR, PARTS };

static int from_bcd(int value)
{
    return (value >> 4) * 10 + (value & 15);
}

static unsigned char to_bcd(int value)
{
    return (unsigned char)(value / 10 * 16 + value % 10);
}

static void read_parts(unsigned char parts[PARTS])
{
    parts[SECOND] = SECR;
    parts[MINUTE] = MINR;
    parts[HOUR] = HOURR;
    parts[DATE] = DATER;
    parts[MONTH] = MONTHR;
    parts[YEAR] = YEARR;
}

static void set_clock(const time_t *time)
{
    struct tm parts;
    gmtime_r(time, &parts);
    unsigned char interrupt = PAGER & PAGER_INTENA_MASK, alarm = PAGER & PAGER_ENAALM_MASK;
    PAGER = PAGER_PAGE_MASK;
    MONTHR = 1; /* 24 hours */
    YEARR = parts.tm_year & 3;
    PAGER = 0;
    YEARR = to_bcd(parts.tm_year - 100);
    MONTHR = to_bcd(parts.tm_mon + 1);
    DATER = to_bcd(parts.tm_mday);
    DAYR = (unsigned char)parts.tm_wday;
    HOURR = to_bcd(parts.tm_hour);
    MINR = to_bcd(parts.tm_min);
    SECR = to_bcd(parts.tm_sec);
    /* The interrupt is enabled in a write of its own. */
    PAGER = PAGER_ENATMR_MASK | alarm;
    PAGER = PAGER_ENATMR_MASK | alarm | interrupt;
}

time_t time(time_t *result)
{
    unsigned char parts[PARTS], again[PARTS];
    time_t now = START_OF_2000;
    if (!(PAGER & PAGER_ENATMR_MASK)) set_clock(&now);

    unsigned short status = _mask_interrupts();
    unsigned char control = PAGER;
    PAGER = control | PAGER_PAGE_MASK;
    int has_24_hours = MONTHR & 1;
    PAGER = control & ~PAGER_PAGE_MASK;
    /* The registers are not latched, so a carry may come between two of them. */
    do {
        read_parts(parts);
        read_parts(again);
    } while (memcmp(parts, again, PARTS) != 0);
    PAGER = control;
    _restore_interrupts(status);

    struct tm date = {
        .tm_sec = from_bcd(parts[SECOND]),
        .tm_min = from_bcd(parts[MINUTE]),
        .tm_hour = has_24_hours ? from_bcd(parts[HOUR]) : from_bcd(parts[HOUR] & ~AFTERNOON) + (parts[HOUR] & AFTERNOON ? 12 : 0),
        .tm_mday = from_bcd(parts[DATE]),
        .tm_mon = from_bcd(parts[MONTH]) - 1,
        .tm_year = from_bcd(parts[YEAR]) + 100,
    };
    now = mktime(&date);
    if (result) *result = now;
    return now;
}

long long __seconds_set;

int stime(const time_t *wanted)
{
    time_t before = time(NULL);
    if (*wanted < START_OF_2000 || *wanted >= START_OF_2100) return -1;
    set_clock(wanted);
    __seconds_set += *wanted - before;
    return 0;
}
