#include <errno.h>
#include <string.h>
#include "file.h"

int putc(int c, FILE *file) { return fputc(c, file); }
int getc(FILE *file) { return fgetc(file); }

int fputs(const char *restrict text, FILE *restrict file)
{
    for (; *text; text++)
        if (fputc((unsigned char)*text, file) == EOF) return EOF;
    return 1;
}

int puts(const char *text)
{
    return fputs(text, stdout) == EOF ? EOF : fputc('\n', stdout);
}

void perror(const char *prefix)
{
    const char *message = strerror(errno);
    if (prefix && *prefix) {
        fputs(prefix, stderr);
        fputs(": ", stderr);
    }
    fputs(message, stderr);
    fputc('\n', stderr);
}

size_t fwrite(const void *restrict from, size_t size, size_t count, FILE *restrict file)
{
    const unsigned char *next = from;
    if (size == 0) return 0;
    for (size_t done = 0; done < count; done++) {
        for (size_t left = size; left > 0; left--)
            if (fputc(*next++, file) == EOF) return done;
    }
    return count;
}

size_t fread(void *restrict to, size_t size, size_t count, FILE *restrict file)
{
    unsigned char *next = to;
    if (size == 0) return 0;
    for (size_t done = 0; done < count; done++) {
        for (size_t left = size; left > 0; left--) {
            int c = fgetc(file);
            if (c == EOF) return done;
            *next++ = (unsigned char)c;
        }
    }
    return count;
}

char *fgets(char *restrict to, int size, FILE *restrict file)
{
    int length = 0, c = 0;
    if (size <= 0) return NULL;
    while (length < size - 1 && c != '\n' && (c = fgetc(file)) != EOF) to[length++] = (char)c;
    if (c == EOF && (length == 0 || !file->is_at_end)) return NULL;
    to[length] = '\0';
    return to;
}
