#ifndef _UCHAR_H
#define _UCHAR_H

#include <bits/wide.h>

typedef __CHAR16_TYPE__ char16_t;
typedef __CHAR32_TYPE__ char32_t;

size_t mbrtoc16(char16_t *restrict __to, const char *restrict __from, size_t __size, mbstate_t *restrict __state);
size_t mbrtoc32(char32_t *restrict __to, const char *restrict __from, size_t __size, mbstate_t *restrict __state);
size_t c16rtomb(char *restrict __to, char16_t __c, mbstate_t *restrict __state);
size_t c32rtomb(char *restrict __to, char32_t __c, mbstate_t *restrict __state);

#endif
