/* Between UTF-16 or UTF-32 and the locale's bytes. */
#include <uchar.h>
#include "encoding.h"

#define FROM_STATE ((size_t)-3)
#define FIRST_PAIRED 0x10000
#define HIGH_SURROGATE 0xD800u
#define LOW_SURROGATE 0xDC00u
#define HALF_BITS 10
#define HALF 0x3FFu

size_t mbrtoc32(char32_t *restrict to, const char *restrict from, size_t size, mbstate_t *restrict state)
{
    static mbstate_t own;
    uint32_t code;
    size_t taken = __decode(&code, from ? from : "", from ? size : 1, state ? state : &own);
    if (taken >= INCOMPLETE) return taken;
    if (to && from) *to = code;
    return code == 0 ? 0 : taken;
}

size_t c32rtomb(char *restrict to, char32_t c, mbstate_t *restrict state)
{
    if (state && (!to || c == 0)) *state = (mbstate_t){0};
    return to ? __encode(to, c) : 1;
}

size_t mbrtoc16(char16_t *restrict to, const char *restrict from, size_t size, mbstate_t *restrict given)
{
    static mbstate_t own;
    mbstate_t *state = given ? given : &own;
    char32_t code = state->__bits;
    size_t taken = FROM_STATE;
    if (state->__missing == 0 && code != 0) state->__bits = 0;
    else if ((taken = mbrtoc32(&code, from, size, state)) >= INCOMPLETE) return taken;
    else if (code >= FIRST_PAIRED) {
        state->__bits = LOW_SURROGATE | (code & HALF);
        code = HIGH_SURROGATE | (code - FIRST_PAIRED) >> HALF_BITS;
    }
    if (to && from) *to = (char16_t)code;
    return taken;
}

size_t c16rtomb(char *restrict to, char16_t c, mbstate_t *restrict given)
{
    static mbstate_t own;
    mbstate_t *state = given ? given : &own;
    uint32_t high = state->__bits;
    state->__bits = 0;
    if (!to) return 1;
    if (high != 0 && (c & ~HALF) != LOW_SURROGATE) return __invalid_sequence();
    if (high != 0) return __encode(to, FIRST_PAIRED + ((high & HALF) << HALF_BITS | (c & HALF)));
    if ((c & ~HALF) != HIGH_SURROGATE) return __encode(to, c);
    state->__bits = c;
    return 0;
}
