#include <stddef.h>
#include <stdint.h>

/* Text from a string or a stream, with one character of lookahead, for the strto functions and scanf. */
struct reader {
    /* Gives the next character or EOF, and moves past it if told to. */
    int (*next)(struct reader *reader, int consumes);
    const void *source;
    /* Counts of characters: those moved past, those up to the end of the last valid number, and the most allowed. */
    uint32_t taken, accepted, limit;
};

struct integer {
    uint64_t magnitude;
    unsigned char is_negative, overflows;
};

/* The value is significand * 2^(exponent - 63), as __round_to_double takes it. */
struct real {
    uint64_t significand;
    int exponent;
    unsigned char is_negative, is_infinite, is_nan;
};

void __read_string(struct reader *reader, const char *text);
void __read_wide_string(struct reader *reader, const wchar_t *text);
int __peek(struct reader *reader);
void __advance(struct reader *reader);
/* Moves past the next character if it is this one, or this small letter's capital. */
int __take(struct reader *reader, int c);
void __skip_spaces(struct reader *reader);
/* True for a minus. */
int __take_sign(struct reader *reader);
/* Moves past the next character and gives its value, if it is a digit of the base. Else gives -1. */
int __take_digit(struct reader *reader, int base);

void __read_integer(struct reader *reader, int base, struct integer *result);
/* As strtol, for a type whose largest value is `max`. */
uint64_t __read_bounded(struct reader *reader, int base, uint64_t max, int is_signed);
void __read_real(struct reader *reader, struct real *result);
double __real_to_double(const struct real *real);
float __real_to_float(const struct real *real);
