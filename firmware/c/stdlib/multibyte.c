/* In the "C" locale, each byte is a character. */
#include <errno.h>
#include <stdlib.h>

int mbtowc(wchar_t *restrict to, const char *restrict from, size_t size)
{
    if (!from) return 0;
    if (size == 0) return -1;
    if (to) *to = (unsigned char)*from;
    return *from != '\0';
}

int mblen(const char *text, size_t size)
{
    return mbtowc(NULL, text, size);
}

int wctomb(char *to, wchar_t c)
{
    if (!to) return 0;
    if (c < 0 || c > 0xFF) {
        errno = EILSEQ;
        return -1;
    }
    *to = (char)c;
    return 1;
}

size_t mbstowcs(wchar_t *restrict to, const char *restrict from, size_t count)
{
    size_t length = 0;
    while ((!to || length < count) && mbtowc(to ? to + length : NULL, from + length, 1) > 0) length++;
    return length;
}

size_t wcstombs(char *restrict to, const wchar_t *restrict from, size_t size)
{
    size_t length = 0;
    for (char ignored; !to || length < size; length++) {
        if (wctomb(to ? to + length : &ignored, from[length]) < 0) return (size_t)-1;
        if (from[length] == 0) break;
    }
    return length;
}
