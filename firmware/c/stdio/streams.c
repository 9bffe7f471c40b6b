#include <errno.h>
#include <stdlib.h>
#include "file.h"

static int release(FILE *file)
{
    int result = file->close ? file->close(file->cookie) : 0;
    free(file);
    return result == 0 ? 0 : EOF;
}

FILE *funopen(const void *cookie, int (*read)(void *, char *, int), int (*write)(void *, const char *, int),
              fpos_t (*seek)(void *, fpos_t, int), int (*close)(void *))
{
    FILE *file = malloc(sizeof *file);
    if (file)
        *file = (FILE){.cookie = (void *)cookie, .read = read, .write = write, .seek = seek, .release = release, .close = close};
    return file;
}

int fclose(FILE *file) { return file->release ? file->release(file) : 0; }
int feof(FILE *file) { return file->is_at_end; }
int ferror(FILE *file) { return file->has_error; }
void clearerr(FILE *file) { file->is_at_end = file->has_error = 0; }

int fflush(FILE *file)
{
    (void)file;
    return 0;
}

int setvbuf(FILE *restrict file, char *restrict buffer, int mode, size_t size)
{
    (void)file, (void)buffer, (void)size;
    return mode == _IOFBF || mode == _IOLBF || mode == _IONBF ? 0 : -1;
}

void setbuf(FILE *restrict file, char *restrict buffer)
{
    (void)file, (void)buffer;
}

static fpos_t seek(FILE *file, long offset, int origin)
{
    if (file->seek) return file->seek(file->cookie, offset, origin);
    errno = ESPIPE;
    return -1;
}

int fseek(FILE *file, long offset, int origin)
{
    if (seek(file, origin == SEEK_CUR ? offset - file->pushed_count : offset, origin) < 0) return -1;
    file->pushed_count = file->is_at_end = 0;
    return 0;
}

long ftell(FILE *file)
{
    fpos_t position = seek(file, 0, SEEK_CUR);
    return position < 0 ? -1 : position - file->pushed_count;
}

int fgetpos(FILE *restrict file, fpos_t *restrict position) { return (*position = ftell(file)) < 0 ? -1 : 0; }
int fsetpos(FILE *file, const fpos_t *position) { return fseek(file, *position, SEEK_SET); }

void rewind(FILE *file)
{
    fseek(file, 0, SEEK_SET);
    clearerr(file);
}
