#ifndef _STDIO_H
#define _STDIO_H

#include <bits/types.h>

typedef struct __file FILE;
typedef long fpos_t;

#define EOF (-1)
#define BUFSIZ 256
#define FOPEN_MAX 8
#define FILENAME_MAX 256
#define L_tmpnam 16
#define TMP_MAX 25
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2

/* All three are the UART. Every byte passes through putchar or getchar, which a program may replace. */
extern FILE __stdin, __stdout, __stderr;
#define stdin (&__stdin)
#define stdout (&__stdout)
#define stderr (&__stderr)

#define __PRINTF(at, first) __attribute__((__format__(__printf__, at, first)))
#define __SCANF(at, first) __attribute__((__format__(__scanf__, at, first)))

int printf(const char *restrict __format, ...) __PRINTF(1, 2);
int fprintf(FILE *restrict __file, const char *restrict __format, ...) __PRINTF(2, 3);
int sprintf(char *restrict __to, const char *restrict __format, ...) __PRINTF(2, 3);
int snprintf(char *restrict __to, size_t __size, const char *restrict __format, ...) __PRINTF(3, 4);
int vprintf(const char *restrict __format, __builtin_va_list __arguments);
int vfprintf(FILE *restrict __file, const char *restrict __format, __builtin_va_list __arguments);
int vsprintf(char *restrict __to, const char *restrict __format, __builtin_va_list __arguments);
int vsnprintf(char *restrict __to, size_t __size, const char *restrict __format, __builtin_va_list __arguments);

int scanf(const char *restrict __format, ...) __SCANF(1, 2);
int fscanf(FILE *restrict __file, const char *restrict __format, ...) __SCANF(2, 3);
int sscanf(const char *restrict __from, const char *restrict __format, ...) __SCANF(2, 3);
int vscanf(const char *restrict __format, __builtin_va_list __arguments);
int vfscanf(FILE *restrict __file, const char *restrict __format, __builtin_va_list __arguments);
int vsscanf(const char *restrict __from, const char *restrict __format, __builtin_va_list __arguments);

int putchar(int __c);
int putc(int __c, FILE *__file);
int fputc(int __c, FILE *__file);
int puts(const char *__text);
int fputs(const char *restrict __text, FILE *restrict __file);
size_t fwrite(const void *restrict __from, size_t __size, size_t __count, FILE *restrict __file);
void perror(const char *__prefix);

int getchar(void);
int getc(FILE *__file);
int fgetc(FILE *__file);
int ungetc(int __c, FILE *__file);
char *fgets(char *restrict __to, int __size, FILE *restrict __file);
size_t fread(void *restrict __to, size_t __size, size_t __count, FILE *restrict __file);

void clearerr(FILE *__file);
int feof(FILE *__file);
int ferror(FILE *__file);
int fflush(FILE *__file);
int fclose(FILE *__file);
void setbuf(FILE *restrict __file, char *restrict __buffer);
int setvbuf(FILE *restrict __file, char *restrict __buffer, int __mode, size_t __size);
int fseek(FILE *__file, long __offset, int __origin);
long ftell(FILE *__file);
int fgetpos(FILE *restrict __file, fpos_t *restrict __position);
int fsetpos(FILE *__file, const fpos_t *__position);
void rewind(FILE *__file);

/* A stream on a device or file system of the program's own, as in BSD. Any of the functions may be null. */
FILE *funopen(const void *__cookie, int (*__read)(void *, char *, int), int (*__write)(void *, const char *, int),
              fpos_t (*__seek)(void *, fpos_t, int), int (*__close)(void *));

/* There is no file system: these fail with ENOSYS, unless the program replaces them. */
FILE *fopen(const char *restrict __name, const char *restrict __mode);
FILE *freopen(const char *restrict __name, const char *restrict __mode, FILE *restrict __file);
FILE *tmpfile(void);
char *tmpnam(char *__name);
int remove(const char *__name);
int rename(const char *__from, const char *__to);

#endif
