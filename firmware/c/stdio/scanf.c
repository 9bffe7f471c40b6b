#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include "../stdlib/reader.h"
#include "format.h"

enum outcome { MATCHED, MISMATCH, INPUT_ENDED };

struct scan {
    struct reader *reader;
    const char *format;
    va_list arguments;
    int assigned, has_converted;
};

/* `set` is what follows the [, and `end` is its ]. */
static int is_in_set(int c, const char *set, const char *end)
{
    int is_negated = *set == '^';
    for (set += is_negated; set < end; set++) {
        int first = (unsigned char)*set, last = first;
        if (set[1] == '-' && set + 2 < end) last = (unsigned char)*(set += 2);
        if (c >= first && c <= last) return !is_negated;
    }
    return is_negated;
}

static int scan_text(struct scan *scan, char letter, void *to, int is_wide)
{
    struct reader *reader = scan->reader;
    const char *set = scan->format, *end = NULL;
    size_t length = 0, size = is_wide ? sizeof(wchar_t) : 1;
    if (letter == '[') {
        const char *first = set + (*set == '^');
        if (!*first || !(end = strchr(first + 1, ']'))) return 0;
        scan->format = end + 1;
    }
    for (int c; (c = __peek(reader)) != EOF; length++) {
        if (letter == 's' ? isspace(c) : letter == '[' && !is_in_set(c, set, end)) break;
        if (to) __store_integer((char *)to + length * size, size, (unsigned)c);
        __advance(reader);
    }
    if (letter == 'c') return reader->taken == reader->limit;
    if (to && length > 0) __store_integer((char *)to + length * size, size, 0);
    return length > 0;
}

/* A stream cannot take back more than one character, so all that was read must belong to the number. */
static int is_whole_number(const struct reader *reader, uint32_t start)
{
    return reader->taken > start && reader->accepted == reader->taken;
}

static int scan_integer(struct reader *reader, int base, void *to, size_t size)
{
    struct integer number;
    uint32_t start = reader->taken;
    __read_integer(reader, base, &number);
    if (!is_whole_number(reader, start)) return 0;
    if (to) __store_integer(to, size, number.is_negative ? -number.magnitude : number.magnitude);
    return 1;
}

static int scan_real(struct reader *reader, void *to, int is_long)
{
    struct real number;
    uint32_t start = reader->taken;
    __read_real(reader, &number);
    if (!is_whole_number(reader, start)) return 0;
    if (to && is_long) *(double *)to = __real_to_double(&number);
    else if (to) *(float *)to = __real_to_float(&number);
    return 1;
}

static enum outcome match(struct reader *reader, char c)
{
    int next = __peek(reader);
    if (next != (unsigned char)c) return next == EOF ? INPUT_ENDED : MISMATCH;
    __advance(reader);
    return MATCHED;
}

static enum outcome convert(struct scan *scan)
{
    struct reader *reader = scan->reader;
    int is_long, matches, is_skipped = *scan->format == '*';
    uint32_t width = 0;
    for (scan->format += is_skipped; isdigit((unsigned char)*scan->format);)
        width = width * 10 + (unsigned)(*scan->format++ - '0');
    size_t size = __read_size(&scan->format, &is_long);
    char letter = *scan->format++;
    if (!letter) return MISMATCH;
    if (!strchr("c[n", letter)) __skip_spaces(reader);
    if (letter == '%') return match(reader, '%');
    void *to = is_skipped ? NULL : va_arg(scan->arguments, void *);
    if (letter == 'n') {
        if (to) __store_integer(to, size, reader->taken);
        return MATCHED;
    }
    if (__peek(reader) == EOF) return INPUT_ENDED;

    if (width > 0 || letter == 'c') reader->limit = reader->taken + (width > 0 ? width : 1);
    switch (letter) {
    case 'c': case 's': case '[': matches = scan_text(scan, letter, to, is_long); break;
    case 'd': case 'u': matches = scan_integer(reader, 10, to, size); break;
    case 'i': matches = scan_integer(reader, 0, to, size); break;
    case 'o': matches = scan_integer(reader, 8, to, size); break;
    case 'x': case 'X': matches = scan_integer(reader, 16, to, size); break;
    case 'p': matches = scan_integer(reader, 16, to, sizeof(void *)); break;
    default: matches = strchr("aefgAEFG", letter) && scan_real(reader, to, is_long);
    }
    reader->limit = UINT32_MAX;
    if (!matches) return MISMATCH;
    scan->has_converted = 1;
    scan->assigned += !is_skipped;
    return MATCHED;
}

static int scan_all(struct reader *reader, const char *format, va_list arguments)
{
    struct scan scan = {.reader = reader, .format = format};
    enum outcome outcome = MATCHED;
    va_copy(scan.arguments, arguments);
    while (outcome == MATCHED && *scan.format) {
        char c = *scan.format++;
        if (isspace((unsigned char)c)) __skip_spaces(reader);
        else outcome = c == '%' ? convert(&scan) : match(reader, c);
    }
    va_end(scan.arguments);
    return outcome == INPUT_ENDED && !scan.has_converted ? EOF : scan.assigned;
}

static int next_in_stream(struct reader *reader, int consumes)
{
    FILE *file = (FILE *)reader->source;
    int c = fgetc(file);
    return consumes ? c : ungetc(c, file);
}

int vfscanf(FILE *restrict file, const char *restrict format, va_list arguments)
{
    struct reader reader = {.next = next_in_stream, .source = file, .limit = UINT32_MAX};
    return scan_all(&reader, format, arguments);
}

int vsscanf(const char *restrict from, const char *restrict format, va_list arguments)
{
    struct reader reader;
    __read_string(&reader, from);
    return scan_all(&reader, format, arguments);
}

int vscanf(const char *restrict format, va_list arguments)
{
    return vfscanf(stdin, format, arguments);
}

int scanf(const char *restrict format, ...)
{
    WITH_ARGUMENTS(vfscanf(stdin, format, arguments));
}

int fscanf(FILE *restrict file, const char *restrict format, ...)
{
    WITH_ARGUMENTS(vfscanf(file, format, arguments));
}

int sscanf(const char *restrict from, const char *restrict format, ...)
{
    WITH_ARGUMENTS(vsscanf(from, format, arguments));
}
