#include <string.h>
#include <wchar.h>

wchar_t *wmemcpy(wchar_t *restrict to, const wchar_t *restrict from, size_t count)
{
    return memcpy(to, from, count * sizeof *from);
}

wchar_t *wmemmove(wchar_t *to, const wchar_t *from, size_t count)
{
    return memmove(to, from, count * sizeof *from);
}

wchar_t *wmemset(wchar_t *to, wchar_t c, size_t count)
{
    while (count > 0) to[--count] = c;
    return to;
}

int wmemcmp(const wchar_t *a, const wchar_t *b, size_t count)
{
    for (; count > 0; count--, a++, b++)
        if (*a != *b) return *a > *b ? 1 : -1;
    return 0;
}

wchar_t *wmemchr(const wchar_t *from, wchar_t c, size_t count)
{
    for (; count > 0; count--, from++)
        if (*from == c) return (wchar_t *)from;
    return NULL;
}

static size_t length_within(const wchar_t *text, size_t count)
{
    size_t length = 0;
    while (length < count && text[length]) length++;
    return length;
}

size_t wcslen(const wchar_t *text)
{
    return length_within(text, (size_t)-1);
}

wchar_t *wcscpy(wchar_t *restrict to, const wchar_t *restrict from)
{
    return wmemcpy(to, from, wcslen(from) + 1);
}

wchar_t *wcsncpy(wchar_t *restrict to, const wchar_t *restrict from, size_t count)
{
    size_t length = length_within(from, count);
    wmemset(to + length, 0, count - length);
    return wmemcpy(to, from, length);
}

wchar_t *wcsncat(wchar_t *restrict to, const wchar_t *restrict from, size_t count)
{
    size_t length = length_within(from, count);
    wmemcpy(to + wcslen(to), from, length)[length] = 0;
    return to;
}

wchar_t *wcscat(wchar_t *restrict to, const wchar_t *restrict from)
{
    return wcsncat(to, from, (size_t)-1);
}

int wcsncmp(const wchar_t *a, const wchar_t *b, size_t count)
{
    for (; count > 0; count--, a++, b++)
        if (*a != *b || !*a) return (*a > *b) - (*a < *b);
    return 0;
}

int wcscmp(const wchar_t *a, const wchar_t *b) { return wcsncmp(a, b, (size_t)-1); }
int wcscoll(const wchar_t *a, const wchar_t *b) { return wcscmp(a, b); }

size_t wcsxfrm(wchar_t *restrict to, const wchar_t *restrict from, size_t count)
{
    size_t length = wcslen(from);
    if (length < count) wcscpy(to, from);
    return length;
}

wchar_t *wcschr(const wchar_t *text, wchar_t c)
{
    for (; *text != c; text++)
        if (!*text) return NULL;
    return (wchar_t *)text;
}

wchar_t *wcsrchr(const wchar_t *text, wchar_t c)
{
    const wchar_t *last = NULL;
    do {
        if (*text == c) last = text;
    } while (*text++);
    return (wchar_t *)last;
}

size_t wcsspn(const wchar_t *text, const wchar_t *set)
{
    size_t length = 0;
    while (text[length] && wcschr(set, text[length])) length++;
    return length;
}

size_t wcscspn(const wchar_t *text, const wchar_t *set)
{
    size_t length = 0;
    while (!wcschr(set, text[length])) length++;
    return length;
}

wchar_t *wcspbrk(const wchar_t *text, const wchar_t *set)
{
    text += wcscspn(text, set);
    return *text ? (wchar_t *)text : NULL;
}

wchar_t *wcsstr(const wchar_t *text, const wchar_t *part)
{
    for (size_t length = wcslen(part); wcsncmp(text, part, length) != 0; text++)
        if (!*text) return NULL;
    return (wchar_t *)text;
}

wchar_t *wcstok(wchar_t *restrict text, const wchar_t *restrict separators, wchar_t **restrict rest)
{
    wchar_t *token = text ? text : *rest;
    if (!token) return NULL;
    token += wcsspn(token, separators);
    wchar_t *end = wcspbrk(token, separators);
    if (end) *end++ = 0;
    *rest = end;
    return *token ? token : NULL;
}
