#ifndef _STRING_H
#define _STRING_H

#include <bits/types.h>

void *memcpy(void *restrict __to, const void *restrict __from, size_t __size);
void *memmove(void *__to, const void *__from, size_t __size);
void *memset(void *__to, int __byte, size_t __size);
int memcmp(const void *__a, const void *__b, size_t __size);
void *memchr(const void *__from, int __byte, size_t __size);

size_t strlen(const char *__text);
char *strcpy(char *restrict __to, const char *restrict __from);
char *strncpy(char *restrict __to, const char *restrict __from, size_t __size);
char *strcat(char *restrict __to, const char *restrict __from);
char *strncat(char *restrict __to, const char *restrict __from, size_t __size);
int strcmp(const char *__a, const char *__b);
int strncmp(const char *__a, const char *__b, size_t __size);
int strcoll(const char *__a, const char *__b);
size_t strxfrm(char *restrict __to, const char *restrict __from, size_t __size);
char *strchr(const char *__text, int __c);
char *strrchr(const char *__text, int __c);
size_t strspn(const char *__text, const char *__set);
size_t strcspn(const char *__text, const char *__set);
char *strpbrk(const char *__text, const char *__set);
char *strstr(const char *__text, const char *__part);
char *strtok(char *restrict __text, const char *restrict __separators);
char *strerror(int __number);

/* From POSIX. */
size_t strnlen(const char *__text, size_t __size);
char *stpcpy(char *restrict __to, const char *restrict __from);
char *strdup(const char *__text);
char *strndup(const char *__text, size_t __size);
char *strtok_r(char *restrict __text, const char *restrict __separators, char **restrict __rest);
int strcasecmp(const char *__a, const char *__b);
int strncasecmp(const char *__a, const char *__b, size_t __size);

/* From GNU. */
void *mempcpy(void *restrict __to, const void *restrict __from, size_t __size);

#endif
