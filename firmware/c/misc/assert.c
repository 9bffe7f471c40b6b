#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

/* Without printf, which would be most of a small program. */
static void put_number(unsigned value)
{
    if (value >= 10) put_number(value / 10);
    fputc('0' + value % 10, stderr);
}

void __assert_fail(const char *condition, const char *file, int line, const char *function)
{
    fputs(file, stderr);
    fputc(':', stderr);
    put_number((unsigned)line);
    fputs(": ", stderr);
    fputs(function, stderr);
    fputs(": assertion failed: ", stderr);
    fputs(condition, stderr);
    fputc('\n', stderr);
    abort();
}
