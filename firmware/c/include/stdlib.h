#ifndef _STDLIB_H
#define _STDLIB_H

#include <bits/types.h>

typedef __WCHAR_TYPE__ wchar_t;
typedef struct {
    int quot, rem;
} div_t;
typedef struct {
    long quot, rem;
} ldiv_t;
typedef struct {
    long long quot, rem;
} lldiv_t;

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
size_t __max_character_size(void);
#define MB_CUR_MAX __max_character_size()
#if __SIZEOF_INT__ == 2
#define RAND_MAX 32767
#else
#define RAND_MAX 2147483647
#endif

double atof(const char *__text);
int atoi(const char *__text);
long atol(const char *__text);
long long atoll(const char *__text);
float strtof(const char *restrict __text, char **restrict __end);
double strtod(const char *restrict __text, char **restrict __end);
long double strtold(const char *restrict __text, char **restrict __end);
long strtol(const char *restrict __text, char **restrict __end, int __base);
long long strtoll(const char *restrict __text, char **restrict __end, int __base);
unsigned long strtoul(const char *restrict __text, char **restrict __end, int __base);
unsigned long long strtoull(const char *restrict __text, char **restrict __end, int __base);

int rand(void);
void srand(unsigned __seed);

void *malloc(size_t __size);
void *calloc(size_t __count, size_t __size);
void *realloc(void *__block, size_t __size);
void *aligned_alloc(size_t __alignment, size_t __size);
void free(void *__block);

_Noreturn void abort(void);
_Noreturn void exit(int __status);
_Noreturn void quick_exit(int __status);
_Noreturn void _Exit(int __status);
int atexit(void (*__function)(void));
int at_quick_exit(void (*__function)(void));
char *getenv(const char *__name);
int system(const char *__command);

void *bsearch(const void *__key, const void *__array, size_t __count, size_t __size,
              int (*__compare)(const void *, const void *));
void qsort(void *__array, size_t __count, size_t __size, int (*__compare)(const void *, const void *));

int abs(int __value);
long labs(long __value);
long long llabs(long long __value);
div_t div(int __numerator, int __denominator);
ldiv_t ldiv(long __numerator, long __denominator);
lldiv_t lldiv(long long __numerator, long long __denominator);

int mblen(const char *__text, size_t __size);
int mbtowc(wchar_t *restrict __to, const char *restrict __from, size_t __size);
int wctomb(char *__to, wchar_t __c);
size_t mbstowcs(wchar_t *restrict __to, const char *restrict __from, size_t __count);
size_t wcstombs(char *restrict __to, const wchar_t *restrict __from, size_t __size);

#endif
