#ifndef _WCHAR_H
#define _WCHAR_H

#include <bits/types.h>

typedef __WCHAR_TYPE__ wchar_t;
typedef int wint_t;

#define WEOF (-1)

size_t wcslen(const wchar_t *__text);
int wcscmp(const wchar_t *__a, const wchar_t *__b);
int wcsncmp(const wchar_t *__a, const wchar_t *__b, size_t __count);
wchar_t *wcscpy(wchar_t *restrict __to, const wchar_t *restrict __from);
wchar_t *wcscat(wchar_t *restrict __to, const wchar_t *restrict __from);
wchar_t *wcschr(const wchar_t *__text, wchar_t __c);

#endif
