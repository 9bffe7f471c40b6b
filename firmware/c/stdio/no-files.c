/* There is no file system. A program that has one defines these, and makes its streams with funopen. */
#include <errno.h>
#include "file.h"

static void *refuse(void)
{
    errno = ENOSYS;
    return NULL;
}

FILE *fopen(const char *restrict name, const char *restrict mode)
{
    (void)name, (void)mode;
    return refuse();
}

FILE *freopen(const char *restrict name, const char *restrict mode, FILE *restrict file)
{
    (void)mode;
    /* Every stream is binary, so a change of mode alone changes nothing else. */
    if (name) return refuse();
    file->orientation = 0;
    return file;
}

FILE *tmpfile(void)
{
    return refuse();
}

char *tmpnam(char *name)
{
    (void)name;
    return refuse();
}

int remove(const char *name)
{
    (void)name, (void)refuse();
    return -1;
}

int rename(const char *from, const char *to)
{
    (void)from, (void)to, (void)refuse();
    return -1;
}
