#include <errno.h>
#include "file.h"

int __fail(FILE *file, int number)
{
    file->has_error = 1;
    if (number != 0) errno = number;
    return EOF;
}

int fputc(int c, FILE *file)
{
    char byte = (char)c;
    if (file->orientation == 0) file->orientation = -1;
    if (!file->write) return __fail(file, EBADF);
    return file->write(file->cookie, &byte, 1) == 1 ? (unsigned char)c : __fail(file, 0);
}
