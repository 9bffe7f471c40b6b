#include <stdlib.h>
#include <string.h>

char *stpcpy(char *restrict to, const char *restrict from)
{
    while ((*to = *from++)) to++;
    return to;
}

char *strcpy(char *restrict to, const char *restrict from)
{
    char *next = to;
    while ((*next++ = *from++)) continue;
    return to;
}

char *strncpy(char *restrict to, const char *restrict from, size_t size)
{
    for (char *next = to; size > 0; size--)
        if ((*next++ = *from)) from++;
    return to;
}

char *strcat(char *restrict to, const char *restrict from)
{
    strcpy(to + strlen(to), from);
    return to;
}

char *strncat(char *restrict to, const char *restrict from, size_t size)
{
    char *end = to + strlen(to);
    for (; size > 0 && *from; size--) *end++ = *from++;
    *end = '\0';
    return to;
}

size_t strxfrm(char *restrict to, const char *restrict from, size_t size)
{
    size_t length = strlen(from);
    if (length < size) strcpy(to, from);
    return length;
}

char *strndup(const char *text, size_t size)
{
    size_t length = strnlen(text, size);
    char *copy = malloc(length + 1);
    if (!copy) return NULL;
    copy[length] = '\0';
    return memcpy(copy, text, length);
}

char *strdup(const char *text)
{
    return strndup(text, (size_t)-1);
}

void *mempcpy(void *restrict to, const void *restrict from, size_t size)
{
    return (char *)memcpy(to, from, size) + size;
}
