#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <wchar.h>
#include "../stdlib/reader.h"

static int next_in_string(struct reader *reader, int consumes)
{
    wchar_t c = ((const wchar_t *)reader->source)[reader->taken];
    (void)consumes;
    return c ? c : EOF;
}

void __read_wide_string(struct reader *reader, const wchar_t *text)
{
    *reader = (struct reader){.next = next_in_string, .source = text, .limit = UINT32_MAX};
}

static uint64_t convert_integer(const wchar_t *text, wchar_t **end, int base, uint64_t max, int is_signed)
{
    struct reader reader;
    __read_wide_string(&reader, text);
    uint64_t value = __read_bounded(&reader, base, max, is_signed);
    if (end) *end = (wchar_t *)text + reader.accepted;
    return value;
}

long wcstol(const wchar_t *restrict text, wchar_t **restrict end, int base)
{
    return (long)convert_integer(text, end, base, LONG_MAX, 1);
}

unsigned long wcstoul(const wchar_t *restrict text, wchar_t **restrict end, int base)
{
    return (unsigned long)convert_integer(text, end, base, ULONG_MAX, 0);
}

long long wcstoll(const wchar_t *restrict text, wchar_t **restrict end, int base)
{
    return (long long)convert_integer(text, end, base, LLONG_MAX, 1);
}

unsigned long long wcstoull(const wchar_t *restrict text, wchar_t **restrict end, int base)
{
    return convert_integer(text, end, base, ULLONG_MAX, 0);
}

intmax_t wcstoimax(const wchar_t *restrict text, wchar_t **restrict end, int base) { return wcstoll(text, end, base); }
uintmax_t wcstoumax(const wchar_t *restrict text, wchar_t **restrict end, int base) { return wcstoull(text, end, base); }

static const struct real *convert_real(const wchar_t *text, wchar_t **end, struct real *result)
{
    struct reader reader;
    __read_wide_string(&reader, text);
    __skip_spaces(&reader);
    __read_real(&reader, result);
    if (end) *end = (wchar_t *)text + reader.accepted;
    return result;
}

double wcstod(const wchar_t *restrict text, wchar_t **restrict end)
{
    struct real real;
    return __real_to_double(convert_real(text, end, &real));
}

float wcstof(const wchar_t *restrict text, wchar_t **restrict end)
{
    struct real real;
    return __real_to_float(convert_real(text, end, &real));
}

long double wcstold(const wchar_t *restrict text, wchar_t **restrict end) { return wcstod(text, end); }
