/* These programs print the same with any conforming library. A line that starts with ~ may differ in its last bit. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static uint32_t state = SEED * 2 + 1;

static inline uint32_t next(void)
{
    state ^= state << 13;
    state ^= state >> 17;
    state ^= state << 5;
    return state;
}

static inline uint64_t next64(void)
{
    uint64_t high = next();
    return high << 32 | next();
}

static inline double from_bits(uint64_t bits)
{
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* All NaNs are alike. */
static inline uint64_t to_bits(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return value != value ? 1 : bits;
}

static inline double any_double(void)
{
    static const uint64_t edges[] = {0, 1, 0x000FFFFFFFFFFFFF, 0x0010000000000000, 0x3FF0000000000000, 0x3FE0000000000000,
                                     0x4004000000000000, 0x7FEFFFFFFFFFFFFF, 0x7FF0000000000000, 0x7FF8000000000000};
    uint64_t bits = next64(), kind = next() % 8;
    if (kind == 0) return from_bits(edges[next() % COUNT(edges)] | (bits & 1ULL << 63));
    if (kind == 1) return from_bits(bits);
    if (kind == 2) bits &= ~0ULL << (20 + next() % 32);
    return from_bits((bits & 0x800FFFFFFFFFFFFF) | (uint64_t)(1017 + next() % 12) << 52);
}
