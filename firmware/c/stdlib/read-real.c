/* Text to floating point, correctly rounded: the digits are scaled as one long integer. */
#include <math.h>
#include <stdlib.h>
#include "../float/bits.h"
#include "reader.h"

/* No number halfway between two doubles has more digits, so of later ones it only matters whether they are all 0. */
#define MAX_DIGITS 768
#define MAX_HEX_DIGITS 18
#define MAX_WORDS 176
/* Beyond every double, either way. */
#define MAX_DECADES 330
#define MAX_EXPONENT 2000
#define MAX_WRITTEN_EXPONENT 100000000L

struct natural {
    int count;
    /* Something that is not 0 has been dropped from its end. */
    int is_inexact;
    uint16_t words[MAX_WORDS];
};

static const uint16_t powers_of_five[] = {1, 5, 25, 125, 625, 3125, 15625};
#define MAX_FIVES 6

static void multiply_add(struct natural *number, uint16_t factor, uint16_t carry)
{
    for (int i = 0; i < number->count; i++) {
        uint32_t product = (uint32_t)number->words[i] * factor + carry;
        number->words[i] = (uint16_t)product;
        carry = (uint16_t)(product >> 16);
    }
    if (carry != 0) number->words[number->count++] = carry;
}

static void divide(struct natural *number, uint16_t divisor)
{
    uint16_t remainder = 0;
    for (int i = number->count - 1; i >= 0; i--) {
        uint32_t part = (uint32_t)remainder << 16 | number->words[i];
        number->words[i] = (uint16_t)(part / divisor);
        remainder = (uint16_t)(part - (uint32_t)number->words[i] * divisor);
    }
    if (number->words[number->count - 1] == 0) number->count--;
    number->is_inexact |= remainder != 0;
}

/* Adds zeros at the low end, and gives how many bits that was. */
static int widen(struct natural *number, int count)
{
    int added = count - number->count;
    if (added <= 0) return 0;
    for (int i = count - 1; i >= 0; i--) number->words[i] = i >= added ? number->words[i - added] : 0;
    number->count = count;
    return 16 * added;
}

/* Multiplies by 10^decades, and gives the power of two that is left to multiply by. */
static int scale(struct natural *number, int decades)
{
    int fives = decades < 0 ? -decades : decades;
    /* A five takes less than 7/48 of a word, and over 64 bits must be left. */
    int twos = decades - (decades < 0 ? widen(number, fives * 7 / 48 + 7) : 0);
    for (; fives > 0; fives -= MAX_FIVES) {
        uint16_t factor = powers_of_five[fives < MAX_FIVES ? fives : MAX_FIVES];
        if (decades < 0) divide(number, factor);
        else multiply_add(number, factor, 0);
    }
    return twos;
}

static void take_top_bits(struct natural *number, int32_t twos, struct real *result)
{
    twos -= widen(number, 4);
    int shift = __builtin_clzl(number->words[number->count - 1]) - 16;
    multiply_add(number, (uint16_t)(1U << shift), 0);
    for (int i = number->count - 1; i >= 0; i--) {
        if (i >= number->count - 4) result->significand = result->significand << 16 | number->words[i];
        else number->is_inexact |= number->words[i] != 0;
    }
    result->significand |= (unsigned)number->is_inexact;
    twos += 16 * number->count - 1 - shift;
    result->exponent = twos > MAX_EXPONENT ? MAX_EXPONENT : twos < -MAX_EXPONENT ? -MAX_EXPONENT : (int)twos;
}

static int take_word(struct reader *reader, const char *word)
{
    for (; *word; word++)
        if (!__take(reader, *word)) return 0;
    reader->accepted = reader->taken;
    return 1;
}

static int32_t read_exponent(struct reader *reader, int letter)
{
    int32_t value = 0;
    if (!__take(reader, letter)) return 0;
    int is_negative = __take_sign(reader);
    for (int digit; (digit = __take_digit(reader, 10)) >= 0; reader->accepted = reader->taken)
        if (value < MAX_WRITTEN_EXPONENT) value = value * 10 + digit;
    return is_negative ? -value : value;
}

static void read_number(struct reader *reader, struct real *result)
{
    struct natural number;
    int base = 10, digits = 0, has_digits = take_word(reader, "0"), has_point = 0;
    /* The number is to be multiplied by the base so many times. */
    int32_t places = 0;
    number.count = number.is_inexact = 0;
    if (has_digits && __take(reader, 'x')) {
        base = 16;
        has_digits = 0;
    }
    for (;;) {
        int digit = __take_digit(reader, base);
        if (digit >= 0) {
            has_digits = 1;
            places -= has_point;
            if (digits < (base == 10 ? MAX_DIGITS : MAX_HEX_DIGITS)) {
                multiply_add(&number, (uint16_t)base, (uint16_t)digit);
                digits += number.count > 0;
            } else {
                number.is_inexact |= digit != 0;
                places++;
            }
        } else if (!has_point && __take(reader, '.')) has_point = 1;
        else break;
        if (has_digits) reader->accepted = reader->taken;
    }
    if (!has_digits) return;
    int32_t exponent = read_exponent(reader, base == 10 ? 'e' : 'p');
    if (number.count == 0) return;
    if (base == 16) exponent += 4 * places;
    else if (exponent + places + digits > MAX_DECADES) exponent = 4 * MAX_EXPONENT;
    else if (exponent + places + digits < -MAX_DECADES) exponent = -4 * MAX_EXPONENT;
    else exponent = scale(&number, (int)(exponent + places));
    take_top_bits(&number, exponent, result);
}

void __read_real(struct reader *reader, struct real *result)
{
    *result = (struct real){0};
    int is_negative = __take_sign(reader);
    if (__take(reader, 'i')) {
        if ((result->is_infinite = (unsigned char)take_word(reader, "nf"))) take_word(reader, "inity");
    } else if (__take(reader, 'n')) {
        if ((result->is_nan = (unsigned char)take_word(reader, "an")) && __take(reader, '(')) {
            while (__take_digit(reader, 36) >= 0 || __take(reader, '_')) continue;
            take_word(reader, ")");
        }
    } else read_number(reader, result);
    result->is_negative = is_negative && reader->accepted > 0;
}

double __real_to_double(const struct real *real)
{
    if (!real->is_nan && !real->is_infinite) return __round_to_double(real->is_negative, real->significand, real->exponent);
    return double_of(DOUBLE_INFINITE | (real->is_nan ? DOUBLE_HIDDEN >> 1 : 0) | (real->is_negative ? DOUBLE_SIGN : 0));
}

float __real_to_float(const struct real *real)
{
    if (real->is_nan || real->is_infinite) return (float)__real_to_double(real);
    return __round_to_float(real->is_negative, real->significand, real->exponent);
}

static const struct real *convert(const char *text, char **end, struct real *result)
{
    struct reader reader;
    __read_string(&reader, text);
    __skip_spaces(&reader);
    __read_real(&reader, result);
    if (end) *end = (char *)text + reader.accepted;
    return result;
}

double strtod(const char *restrict text, char **restrict end)
{
    struct real real;
    return __real_to_double(convert(text, end, &real));
}

float strtof(const char *restrict text, char **restrict end)
{
    struct real real;
    return __real_to_float(convert(text, end, &real));
}

long double strtold(const char *restrict text, char **restrict end) { return strtod(text, end); }
double atof(const char *text) { return strtod(text, NULL); }
