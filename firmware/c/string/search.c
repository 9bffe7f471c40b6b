#include <string.h>

size_t strlen(const char *text)
{
    const char *end = text;
    while (*end) end++;
    return (size_t)(end - text);
}

size_t strnlen(const char *text, size_t size)
{
    size_t length = 0;
    while (length < size && text[length]) length++;
    return length;
}

void *memchr(const void *from, int byte, size_t size)
{
    for (const unsigned char *next = from; size > 0; size--, next++)
        if (*next == (unsigned char)byte) return (void *)next;
    return NULL;
}

char *strchr(const char *text, int c)
{
    for (; *text != (char)c; text++)
        if (!*text) return NULL;
    return (char *)text;
}

char *strrchr(const char *text, int c)
{
    const char *found = NULL;
    do {
        if (*text == (char)c) found = text;
    } while (*text++);
    return (char *)found;
}

size_t strspn(const char *text, const char *set)
{
    const char *end = text;
    while (*end && strchr(set, *end)) end++;
    return (size_t)(end - text);
}

size_t strcspn(const char *text, const char *set)
{
    const char *end = text;
    while (!strchr(set, *end)) end++;
    return (size_t)(end - text);
}

char *strpbrk(const char *text, const char *set)
{
    text += strcspn(text, set);
    return *text ? (char *)text : NULL;
}

char *strstr(const char *text, const char *part)
{
    for (;; text++) {
        const char *a = text, *b = part;
        for (; *b && *a == *b; a++) b++;
        if (!*b) return (char *)text;
        if (!*a) return NULL;
    }
}

char *strtok_r(char *restrict text, const char *restrict separators, char **restrict rest)
{
    if (!text) text = *rest;
    if (!text) return NULL;
    text += strspn(text, separators);
    char *end = text + strcspn(text, separators);
    *rest = *end ? end + 1 : end;
    if (end == text) return NULL;
    *end = '\0';
    return text;
}

char *strtok(char *restrict text, const char *restrict separators)
{
    static char *rest;
    return strtok_r(text, separators, &rest);
}
