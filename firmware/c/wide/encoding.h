#ifndef ENCODING_H
#define ENCODING_H

#include <limits.h>
#include <stdint.h>
#include <wchar.h>

#define INVALID ((size_t)-1)
#define INCOMPLETE ((size_t)-2)

/* With 16 bits, wchar_t is signed too, and the upper half of its characters is negative. */
#define CODE_OF(wide) ((uint32_t)(unsigned)(wide))

/* The locale reaches its encoding through pointers, so that a program that never changes it is spared the code. */
struct encoding {
    size_t (*decode)(uint32_t *code, const char *from, size_t size, mbstate_t *state);
    size_t (*encode)(char *to, uint32_t code);
};

extern const struct encoding __utf8;
/* Null in the "C" locale, where each byte is a character. */
extern const struct encoding *__encoding;

/* Gives the number of bytes taken, also for a null character, or INCOMPLETE, or INVALID with EILSEQ. */
size_t __decode(uint32_t *code, const char *from, size_t size, mbstate_t *state);
/* Gives the number of bytes, or INVALID with EILSEQ. */
size_t __encode(char *to, uint32_t code);
/* Sets EILSEQ, and gives INVALID. */
size_t __invalid_sequence(void);

#endif
