#include "encoding.h"

#define CONTINUATION 0x80
#define PAYLOAD_BITS 6
#define PAYLOAD 0x3F

/* 0 for a surrogate, and for what lies beyond Unicode. */
static size_t length_of(uint32_t code)
{
    if (code >> 11 == 0xD800 >> 11 || code > 0x10FFFF) return 0;
    return code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

/* False for a byte that cannot come next. */
static int add_byte(mbstate_t *state, unsigned char byte)
{
    if (state->__missing > 0) {
        state->__bits = state->__bits << PAYLOAD_BITS | (byte & PAYLOAD);
        state->__missing--;
        /* The second byte settles whether the character exists and has its shortest form. */
        return (byte & ~PAYLOAD) == CONTINUATION &&
               length_of(state->__bits << PAYLOAD_BITS * state->__missing) == state->__length;
    }
    state->__length = byte < 0x80 ? 1 : byte < 0xE0 ? 2 : byte < 0xF0 ? 3 : 4;
    state->__missing = state->__length - 1;
    state->__bits = byte < 0x80 ? byte : byte & (0x7F >> state->__length);
    return byte < 0x80 || (byte >= 0xC2 && byte <= 0xF4);
}

static size_t decode(uint32_t *code, const char *from, size_t size, mbstate_t *state)
{
    for (size_t taken = 0; taken < size;) {
        int is_valid = add_byte(state, (unsigned char)from[taken++]);
        if (is_valid && state->__missing > 0) continue;
        *code = state->__bits;
        state->__bits = state->__missing = 0;
        return is_valid ? taken : __invalid_sequence();
    }
    return INCOMPLETE;
}

static size_t encode(char *to, uint32_t code)
{
    size_t length = length_of(code);
    if (length == 0) return __invalid_sequence();
    for (size_t at = length - 1; at > 0; at--, code >>= PAYLOAD_BITS) to[at] = (char)(CONTINUATION | (code & PAYLOAD));
    to[0] = (char)(length == 1 ? code : (0xF00 >> length) | code);
    return length;
}

const struct encoding __utf8 = {decode, encode};
