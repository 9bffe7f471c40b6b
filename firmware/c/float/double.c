#include "bits.h"

typedef uint64_t bits_t;
#define WIDTH 64
#define FRACTION_BITS 52
#define NAME(operation, ending) __##operation##df##ending
#define leading_zeros __builtin_clzll
#define multiply_wide __multiply_wide

#include "arithmetic.h"
