/* The work of scanf and of wscanf. The includer gives char_t, VALUE_OF for one as the reader gives it, and store_character. */
#include <stdio.h>
#include <string.h>
#include "../stdlib/reader.h"
#include "format.h"

#define IS_SPACE(c) ((c) == ' ' || ((c) >= '\t' && (c) <= '\r'))

/* For %c, %s and %[. Gives the number of bytes that it has stored, or INVALID. */
static size_t store_character(void *to, int c, int is_wide, mbstate_t *state);

enum outcome { MATCHED, MISMATCH, INPUT_ENDED };

struct scan {
    struct reader *reader;
    const char_t *format;
    va_list arguments;
    int assigned, has_converted;
};

/* `set` is what follows the [, and `end` is its ]. */
static int is_in_set(int c, const char_t *set, const char_t *end)
{
    int is_negated = *set == '^';
    for (set += is_negated; set < end; set++) {
        unsigned first = VALUE_OF(*set), last = first;
        if (set[1] == '-' && set + 2 < end) last = VALUE_OF(*(set += 2));
        if ((unsigned)c >= first && (unsigned)c <= last) return !is_negated;
    }
    return is_negated;
}

static int scan_text(struct scan *scan, char letter, char *to, int is_wide)
{
    struct reader *reader = scan->reader;
    const char_t *set = scan->format, *end = set + (*set == '^');
    mbstate_t state = {0};
    uint32_t start = reader->taken;
    if (letter == '[') {
        do {
            if (!*end) return 0;
        } while (*++end != ']');
        scan->format = end + 1;
    }
    for (int c; (c = __peek(reader)) != EOF; __advance(reader)) {
        if (letter == 's' ? IS_SPACE(c) : letter == '[' && !is_in_set(c, set, end)) break;
        /* What is skipped is converted too, as the width counts whole characters. */
        wchar_t skipped;
        size_t size = to ? store_character(to, c, is_wide, &state)
                         : store_character(&skipped, c, is_wide || sizeof(char_t) > 1, &state);
        if (size == INVALID) return 0;
        if (size == 0 && reader->limit != UINT32_MAX) reader->limit++;
        if (to) to += size;
    }
    if (letter == 'c') return reader->taken == reader->limit;
    return reader->taken > start && (!to || store_character(to, 0, is_wide, &state) != INVALID);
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

static enum outcome match(struct reader *reader, char_t c)
{
    int next = __peek(reader);
    if (next != VALUE_OF(c)) return next == EOF ? INPUT_ENDED : MISMATCH;
    __advance(reader);
    return MATCHED;
}

static char as_ascii(char_t c)
{
    return c > 0 && c <= 0x7F ? (char)c : '\0';
}

static size_t read_size(struct scan *scan, int *is_long)
{
    char modifier[] = {as_ascii(scan->format[0]), scan->format[0] ? as_ascii(scan->format[1]) : '\0'};
    const char *end = modifier;
    size_t size = __read_size(&end, is_long);
    scan->format += end - modifier;
    return size;
}

static enum outcome convert(struct scan *scan)
{
    struct reader *reader = scan->reader;
    int is_long, matches, is_skipped = *scan->format == '*';
    uint32_t width = 0;
    for (scan->format += is_skipped; *scan->format >= '0' && *scan->format <= '9';)
        width = width * 10 + (unsigned)(*scan->format++ - '0');
    size_t size = read_size(scan, &is_long);
    char letter = as_ascii(*scan->format++);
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

static int scan_all(struct reader *reader, const char_t *format, va_list arguments)
{
    struct scan scan = {.reader = reader, .format = format};
    enum outcome outcome = MATCHED;
    va_copy(scan.arguments, arguments);
    while (outcome == MATCHED && *scan.format) {
        char_t c = *scan.format++;
        if (IS_SPACE(c)) __skip_spaces(reader);
        else outcome = c == '%' ? convert(&scan) : match(reader, c);
    }
    va_end(scan.arguments);
    return outcome == INPUT_ENDED && !scan.has_converted ? EOF : scan.assigned;
}
