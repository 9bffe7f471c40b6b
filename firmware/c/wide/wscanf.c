#include "encoding.h"

typedef wchar_t char_t;
#define VALUE_OF(c) (c)

#include "../stdio/scan.h"

static size_t store_character(void *to, int c, int is_wide, mbstate_t *state)
{
    if (!is_wide) return wcrtomb(to, c, state);
    *(wchar_t *)to = c;
    return sizeof(wchar_t);
}

static int next_in_stream(struct reader *reader, int consumes)
{
    FILE *file = (FILE *)reader->source;
    wint_t c = fgetwc(file);
    return consumes ? c : ungetwc(c, file);
}

int vfwscanf(FILE *restrict file, const wchar_t *restrict format, va_list arguments)
{
    struct reader reader = {.next = next_in_stream, .source = file, .limit = UINT32_MAX};
    return scan_all(&reader, format, arguments);
}

int vswscanf(const wchar_t *restrict from, const wchar_t *restrict format, va_list arguments)
{
    struct reader reader;
    __read_wide_string(&reader, from);
    return scan_all(&reader, format, arguments);
}

int vwscanf(const wchar_t *restrict format, va_list arguments)
{
    return vfwscanf(stdin, format, arguments);
}

int wscanf(const wchar_t *restrict format, ...)
{
    WITH_ARGUMENTS(vfwscanf(stdin, format, arguments));
}

int fwscanf(FILE *restrict file, const wchar_t *restrict format, ...)
{
    WITH_ARGUMENTS(vfwscanf(file, format, arguments));
}

int swscanf(const wchar_t *restrict from, const wchar_t *restrict format, ...)
{
    WITH_ARGUMENTS(vswscanf(from, format, arguments));
}
