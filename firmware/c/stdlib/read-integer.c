#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include "reader.h"

void __read_integer(struct reader *reader, int base, struct integer *result)
{
    uint64_t value = 0;
    result->overflows = 0;
    result->is_negative = (unsigned char)__take_sign(reader);
    if ((base == 0 || base == 16) && __take(reader, '0')) {
        reader->accepted = reader->taken;
        if (__take(reader, 'x')) base = 16;
        else if (base == 0) base = 8;
    }
    if (base == 0) base = 10;
    for (int digit; (digit = __take_digit(reader, base)) >= 0;) {
        /* Below 2^58 no base overflows, which saves the division. */
        if (value >> 58 != 0 && value > (UINT64_MAX - (unsigned)digit) / (unsigned)base) result->overflows = 1;
        value = value * (unsigned)base + (unsigned)digit;
        reader->accepted = reader->taken;
    }
    result->magnitude = value;
}

uint64_t __read_bounded(struct reader *reader, int base, uint64_t max, int is_signed)
{
    struct integer number = {0};
    __skip_spaces(reader);
    if (base < 0 || base == 1 || base > 36) errno = EINVAL;
    else __read_integer(reader, base, &number);
    if (is_signed && number.is_negative) max++;
    if (number.overflows || number.magnitude > max) {
        errno = ERANGE;
        return max;
    }
    return number.is_negative ? -number.magnitude : number.magnitude;
}

static uint64_t convert(const char *text, char **end, int base, uint64_t max, int is_signed)
{
    struct reader reader;
    __read_string(&reader, text);
    uint64_t value = __read_bounded(&reader, base, max, is_signed);
    if (end) *end = (char *)text + reader.accepted;
    return value;
}

long strtol(const char *restrict text, char **restrict end, int base)
{
    return (long)convert(text, end, base, LONG_MAX, 1);
}

unsigned long strtoul(const char *restrict text, char **restrict end, int base)
{
    return (unsigned long)convert(text, end, base, ULONG_MAX, 0);
}

long long strtoll(const char *restrict text, char **restrict end, int base)
{
    return (long long)convert(text, end, base, LLONG_MAX, 1);
}

unsigned long long strtoull(const char *restrict text, char **restrict end, int base)
{
    return convert(text, end, base, ULLONG_MAX, 0);
}

intmax_t strtoimax(const char *restrict text, char **restrict end, int base) { return strtoll(text, end, base); }
uintmax_t strtoumax(const char *restrict text, char **restrict end, int base) { return strtoull(text, end, base); }
long long atoll(const char *text) { return strtoll(text, NULL, 10); }

/* It need not notice overflow, which keeps it small. */
long atol(const char *text)
{
    unsigned long value = 0;
    while (*text == ' ' || (*text >= '\t' && *text <= '\r')) text++;
    int is_negative = *text == '-';
    if (is_negative || *text == '+') text++;
    while (*text >= '0' && *text <= '9') value = value * 10 + (unsigned char)(*text++ - '0');
    return (long)(is_negative ? -value : value);
}

int atoi(const char *text)
{
    return (int)atol(text);
}
