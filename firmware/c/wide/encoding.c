#include <errno.h>
#include <stdlib.h>
#include "encoding.h"

const struct encoding *__encoding;

size_t __max_character_size(void)
{
    return __encoding ? MB_LEN_MAX : 1;
}

size_t __invalid_sequence(void)
{
    errno = EILSEQ;
    return INVALID;
}

size_t __decode(uint32_t *code, const char *from, size_t size, mbstate_t *state)
{
    if (__encoding) return __encoding->decode(code, from, size, state);
    if (size == 0) return INCOMPLETE;
    *code = (unsigned char)*from;
    return 1;
}

size_t __encode(char *to, uint32_t code)
{
    if (__encoding) return __encoding->encode(to, code);
    if (code > UCHAR_MAX) return __invalid_sequence();
    *to = (char)code;
    return 1;
}
