#include <errno.h>
#include "file.h"

int fgetc(FILE *file)
{
    char byte;
    if (file->orientation == 0) file->orientation = -1;
    if (file->pushed_count > 0) return file->pushed[--file->pushed_count];
    if (!file->read) return __fail(file, EBADF);
    int count = file->is_at_end ? 0 : file->read(file->cookie, &byte, 1);
    if (count < 0) return __fail(file, 0);
    file->is_at_end = count == 0;
    return count == 0 ? EOF : (unsigned char)byte;
}

int ungetc(int c, FILE *file)
{
    if (c == EOF || file->pushed_count == MAX_PUSHED) return EOF;
    file->is_at_end = 0;
    return file->pushed[file->pushed_count++] = (unsigned char)c;
}
