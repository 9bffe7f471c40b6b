#ifndef _WCHAR_H
#define _WCHAR_H

#include <bits/wide.h>

typedef __WCHAR_TYPE__ wchar_t;
typedef struct __file FILE;
struct tm;

#define WCHAR_MIN __WCHAR_MIN__
#define WCHAR_MAX __WCHAR_MAX__

int wprintf(const wchar_t *restrict __format, ...);
int fwprintf(FILE *restrict __file, const wchar_t *restrict __format, ...);
int swprintf(wchar_t *restrict __to, size_t __count, const wchar_t *restrict __format, ...);
int vwprintf(const wchar_t *restrict __format, __builtin_va_list __arguments);
int vfwprintf(FILE *restrict __file, const wchar_t *restrict __format, __builtin_va_list __arguments);
int vswprintf(wchar_t *restrict __to, size_t __count, const wchar_t *restrict __format, __builtin_va_list __arguments);

int wscanf(const wchar_t *restrict __format, ...);
int fwscanf(FILE *restrict __file, const wchar_t *restrict __format, ...);
int swscanf(const wchar_t *restrict __from, const wchar_t *restrict __format, ...);
int vwscanf(const wchar_t *restrict __format, __builtin_va_list __arguments);
int vfwscanf(FILE *restrict __file, const wchar_t *restrict __format, __builtin_va_list __arguments);
int vswscanf(const wchar_t *restrict __from, const wchar_t *restrict __format, __builtin_va_list __arguments);

wint_t putwchar(wchar_t __c);
wint_t putwc(wchar_t __c, FILE *__file);
wint_t fputwc(wchar_t __c, FILE *__file);
int fputws(const wchar_t *restrict __text, FILE *restrict __file);
wint_t getwchar(void);
wint_t getwc(FILE *__file);
wint_t fgetwc(FILE *__file);
wint_t ungetwc(wint_t __c, FILE *__file);
wchar_t *fgetws(wchar_t *restrict __to, int __count, FILE *restrict __file);
int fwide(FILE *__file, int __mode);

float wcstof(const wchar_t *restrict __text, wchar_t **restrict __end);
double wcstod(const wchar_t *restrict __text, wchar_t **restrict __end);
long double wcstold(const wchar_t *restrict __text, wchar_t **restrict __end);
long wcstol(const wchar_t *restrict __text, wchar_t **restrict __end, int __base);
long long wcstoll(const wchar_t *restrict __text, wchar_t **restrict __end, int __base);
unsigned long wcstoul(const wchar_t *restrict __text, wchar_t **restrict __end, int __base);
unsigned long long wcstoull(const wchar_t *restrict __text, wchar_t **restrict __end, int __base);

wchar_t *wmemcpy(wchar_t *restrict __to, const wchar_t *restrict __from, size_t __count);
wchar_t *wmemmove(wchar_t *__to, const wchar_t *__from, size_t __count);
wchar_t *wmemset(wchar_t *__to, wchar_t __c, size_t __count);
int wmemcmp(const wchar_t *__a, const wchar_t *__b, size_t __count);
wchar_t *wmemchr(const wchar_t *__from, wchar_t __c, size_t __count);

size_t wcslen(const wchar_t *__text);
wchar_t *wcscpy(wchar_t *restrict __to, const wchar_t *restrict __from);
wchar_t *wcsncpy(wchar_t *restrict __to, const wchar_t *restrict __from, size_t __count);
wchar_t *wcscat(wchar_t *restrict __to, const wchar_t *restrict __from);
wchar_t *wcsncat(wchar_t *restrict __to, const wchar_t *restrict __from, size_t __count);
int wcscmp(const wchar_t *__a, const wchar_t *__b);
int wcsncmp(const wchar_t *__a, const wchar_t *__b, size_t __count);
int wcscoll(const wchar_t *__a, const wchar_t *__b);
size_t wcsxfrm(wchar_t *restrict __to, const wchar_t *restrict __from, size_t __count);
wchar_t *wcschr(const wchar_t *__text, wchar_t __c);
wchar_t *wcsrchr(const wchar_t *__text, wchar_t __c);
size_t wcsspn(const wchar_t *__text, const wchar_t *__set);
size_t wcscspn(const wchar_t *__text, const wchar_t *__set);
wchar_t *wcspbrk(const wchar_t *__text, const wchar_t *__set);
wchar_t *wcsstr(const wchar_t *__text, const wchar_t *__part);
wchar_t *wcstok(wchar_t *restrict __text, const wchar_t *restrict __separators, wchar_t **restrict __rest);

size_t wcsftime(wchar_t *restrict __to, size_t __count, const wchar_t *restrict __format, const struct tm *restrict __parts);

wint_t btowc(int __c);
int wctob(wint_t __c);
int mbsinit(const mbstate_t *__state);
size_t mbrlen(const char *restrict __text, size_t __size, mbstate_t *restrict __state);
size_t mbrtowc(wchar_t *restrict __to, const char *restrict __from, size_t __size, mbstate_t *restrict __state);
size_t wcrtomb(char *restrict __to, wchar_t __c, mbstate_t *restrict __state);
size_t mbsrtowcs(wchar_t *restrict __to, const char **restrict __from, size_t __count, mbstate_t *restrict __state);
size_t wcsrtombs(char *restrict __to, const wchar_t **restrict __from, size_t __size, mbstate_t *restrict __state);

#endif
