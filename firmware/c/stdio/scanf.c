#include "../wide/encoding.h"

typedef char char_t;
#define VALUE_OF(c) ((unsigned char)(c))

#include "scan.h"

static size_t store_character(void *to, int c, int is_wide, mbstate_t *state)
{
    char byte = (char)c;
    if (!is_wide) {
        *(char *)to = byte;
        return 1;
    }
    size_t taken = mbrtowc(to, &byte, 1, state);
    return taken == INVALID ? INVALID : taken == INCOMPLETE ? 0 : sizeof(wchar_t);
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
