/* Between wide characters and the locale's bytes. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "encoding.h"

int mbsinit(const mbstate_t *state)
{
    return !state || (state->__missing == 0 && state->__bits == 0);
}

size_t mbrtowc(wchar_t *restrict to, const char *restrict from, size_t size, mbstate_t *restrict state)
{
    static mbstate_t own;
    uint32_t code;
    size_t taken = __decode(&code, from ? from : "", from ? size : 1, state ? state : &own);
    if (taken >= INCOMPLETE) return taken;
    if (CODE_OF(code) != code || (wint_t)code == WEOF) return __invalid_sequence();
    if (to && from) *to = (wchar_t)code;
    return code == 0 ? 0 : taken;
}

size_t mbrlen(const char *restrict text, size_t size, mbstate_t *restrict state)
{
    static mbstate_t own;
    return mbrtowc(NULL, text, size, state ? state : &own);
}

size_t wcrtomb(char *restrict to, wchar_t c, mbstate_t *restrict state)
{
    if (state && (!to || c == 0)) *state = (mbstate_t){0};
    return to ? __encode(to, CODE_OF(c)) : 1;
}

size_t mbsrtowcs(wchar_t *restrict to, const char **restrict from, size_t count, mbstate_t *restrict state)
{
    /* Counting changes nothing. */
    mbstate_t copy = state ? *state : (mbstate_t){0};
    const char *next = *from;
    size_t length = 0, taken = 1;
    for (; !to || length < count; length++, next += taken) {
        taken = mbrtowc(to ? to + length : NULL, next, MB_LEN_MAX, to && state ? state : &copy);
        if (taken == 0 || taken == INVALID) break;
    }
    if (to) *from = taken == 0 ? NULL : next;
    return taken == INVALID ? INVALID : length;
}

size_t wcsrtombs(char *restrict to, const wchar_t **restrict from, size_t size, mbstate_t *restrict state)
{
    size_t length = 0;
    for (const wchar_t *next = *from; !to || length < size; next++) {
        char bytes[MB_LEN_MAX];
        size_t count = wcrtomb(bytes, *next, to ? state : NULL);
        if (count == INVALID) return INVALID;
        if (to) {
            if (count > size - length) break;
            memcpy(to + length, bytes, count);
            *from = *next ? next + 1 : NULL;
        }
        if (!*next) break;
        length += count;
    }
    return length;
}

wint_t btowc(int c)
{
    return c == EOF || (__encoding && (c & 0x80)) ? WEOF : (unsigned char)c;
}

int wctob(wint_t c)
{
    return c >= 0 && c <= (__encoding ? 0x7F : UCHAR_MAX) ? c : EOF;
}

int mbtowc(wchar_t *restrict to, const char *restrict from, size_t size)
{
    size_t taken = mbrtowc(to, from, size, &(mbstate_t){0});
    return (int)(taken == INCOMPLETE ? __invalid_sequence() : taken);
}

int mblen(const char *text, size_t size) { return mbtowc(NULL, text, size); }
int wctomb(char *to, wchar_t c) { return to ? (int)wcrtomb(to, c, NULL) : 0; }

size_t mbstowcs(wchar_t *restrict to, const char *restrict from, size_t count)
{
    const char *next = from;
    return mbsrtowcs(to, &next, count, NULL);
}

size_t wcstombs(char *restrict to, const wchar_t *restrict from, size_t size)
{
    const wchar_t *next = from;
    return wcsrtombs(to, &next, size, NULL);
}
