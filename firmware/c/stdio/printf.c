#include <stdio.h>
#include "format.h"

static void put_in_stream(struct output *output, char c)
{
    if (!output->has_failed && fputc((unsigned char)c, output->target) == EOF) output->has_failed = 1;
}

static void put_in_string(struct output *output, char c)
{
    char *next = output->target;
    if (output->room == 0) return;
    output->room--;
    *next = c;
    output->target = next + 1;
}

int vfprintf(FILE *restrict file, const char *restrict format, va_list arguments)
{
    struct output output;
    output.put = put_in_stream;
    output.target = file;
    return __format(&output, format, arguments);
}

int vsnprintf(char *restrict to, size_t size, const char *restrict format, va_list arguments)
{
    struct output output;
    output.put = put_in_string;
    output.target = to;
    output.room = size > 0 ? size - 1 : 0;
    int count = __format(&output, format, arguments);
    if (size > 0) *(char *)output.target = '\0';
    return count;
}

int vprintf(const char *restrict format, va_list arguments)
{
    return vfprintf(stdout, format, arguments);
}

int vsprintf(char *restrict to, const char *restrict format, va_list arguments)
{
    return vsnprintf(to, SIZE_MAX, format, arguments);
}

int printf(const char *restrict format, ...)
{
    WITH_ARGUMENTS(vfprintf(stdout, format, arguments));
}

int fprintf(FILE *restrict file, const char *restrict format, ...)
{
    WITH_ARGUMENTS(vfprintf(file, format, arguments));
}

int sprintf(char *restrict to, const char *restrict format, ...)
{
    WITH_ARGUMENTS(vsnprintf(to, SIZE_MAX, format, arguments));
}

int snprintf(char *restrict to, size_t size, const char *restrict format, ...)
{
    WITH_ARGUMENTS(vsnprintf(to, size, format, arguments));
}
