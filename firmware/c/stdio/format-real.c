/* Floating point to text, correctly rounded: the number is written out in full, with integer arithmetic alone. */
#include "../float/bits.h"
#include "format.h"

#define GROUP 10000U
/* A double has at most 767 digits that are not leading zeros. */
#define MAX_GROUPS 193
/* Past this many digits, there are only zeros. */
#define MAX_PRECISION 1100
#define HEX_DIGITS 13

/* The value is an integer, in groups of four digits from the lowest on, times 10^scale. */
struct decimal {
    int count, scale;
    uint16_t groups[MAX_GROUPS];
};

static const uint16_t powers_of_ten[] = {1, 10, 100, 1000};

static void multiply_add(struct decimal *number, uint16_t factor, uint16_t carry)
{
    for (int i = 0; i < number->count || carry != 0; i++) {
        if (i == number->count) number->groups[number->count++] = 0;
        uint32_t product = (uint32_t)number->groups[i] * factor + carry;
        carry = (uint16_t)(product / GROUP);
        number->groups[i] = (uint16_t)((uint16_t)product - carry * GROUP);
    }
}

/* The value is significand * 2^exponent. A power of two below 1 is a power of five over one of ten. */
static void expand(struct decimal *number, uint64_t significand, int exponent)
{
    number->count = number->scale = 0;
    if (significand == 0) return;
    for (; (uint8_t)significand == 0; significand >>= 8) exponent += 8;
    for (int i = 0; i < 8; i++, significand <<= 8) multiply_add(number, 256, (uint16_t)(significand >> 56));
    if (exponent < 0) number->scale = exponent;
    while (exponent != 0) {
        uint16_t factor = 1;
        for (; exponent > 0 && factor < 0x8000; exponent--) factor *= 2;
        for (; exponent < 0 && factor < 0x2000; exponent++) factor *= 5;
        multiply_add(number, factor, 0);
    }
}

/* The digit that counts 10^place. */
static int digit_at(const struct decimal *number, int place)
{
    int index = place - number->scale;
    if (index < 0 || index >= 4 * number->count) return 0;
    return (int)((unsigned)number->groups[index >> 2] / powers_of_ten[index & 3] % 10);
}

static int highest_place(const struct decimal *number)
{
    if (number->count == 0) return 0;
    int place = number->scale + 4 * number->count - 1;
    while (digit_at(number, place) == 0) place--;
    return place;
}

/* Afterwards, the digits from `place` up are right. Those below it are not to be used. */
static void round_at(struct decimal *number, int place)
{
    int first_dropped = digit_at(number, place - 1);
    int goes_up = first_dropped > 5 || (first_dropped == 5 && (digit_at(number, place) & 1));
    for (int lower = place - 2; first_dropped == 5 && !goes_up && lower >= number->scale; lower--)
        goes_up = digit_at(number, lower) != 0;
    if (!goes_up) return;
    int index = place - number->scale;
    uint16_t carry = powers_of_ten[index & 3];
    for (int i = index >> 2; carry != 0; i++) {
        if (i == number->count) number->groups[number->count++] = 0;
        number->groups[i] += carry;
        carry = number->groups[i] >= GROUP;
        if (carry) number->groups[i] -= GROUP;
    }
}

/* Gives the length. */
static int write_exponent(char *to, char letter, int exponent, int min_digits)
{
    unsigned magnitude = (unsigned)(exponent < 0 ? -exponent : exponent);
    int length = 0;
    to[length++] = letter;
    to[length++] = exponent < 0 ? '-' : '+';
    for (int place = 3; place >= 0; place--)
        if (place < min_digits || magnitude >= powers_of_ten[place])
            to[length++] = (char)('0' + magnitude / powers_of_ten[place] % 10);
    return length;
}

static int at_most(int32_t value, int max)
{
    return value < max ? (int)value : max;
}

static void put_decimal(struct output *output, struct conversion *conversion, uint64_t significand, int exponent)
{
    struct decimal number;
    char style = conversion->letter | LOWER_CASE, suffix[6];
    int32_t precision = conversion->precision < 0 ? 6 : conversion->precision;
    if (style == 'g' && precision > 0) precision--;
    expand(&number, significand, exponent);
    round_at(&number, (style == 'f' ? 0 : highest_place(&number)) - at_most(precision, MAX_PRECISION));

    int highest = highest_place(&number);
    int is_scientific = style == 'e' || (style == 'g' && (highest < -4 || highest > precision));
    /* The place of the digit before the point. */
    int units = is_scientific ? highest : 0;
    if (style == 'g') {
        precision += units - highest;
        if (!(conversion->flags & ALTERNATE)) {
            precision = at_most(precision, MAX_PRECISION);
            while (precision > 0 && digit_at(&number, units - (int)precision) == 0) precision--;
        }
    }
    if (highest < units) highest = units;

    int has_point = precision > 0 || (conversion->flags & ALTERNATE);
    int suffix_length = is_scientific ? write_exponent(suffix, conversion->letter - style + 'e', units, 2) : 0;
    int32_t gap = __start_field(output, conversion, highest - units + 1 + has_point + precision + suffix_length);
    for (int place = highest; place >= units - at_most(precision, MAX_PRECISION); place--) {
        __put_repeated(output, (char)('0' + digit_at(&number, place)), 1);
        if (place == units) __put_repeated(output, '.', has_point);
    }
    __put_repeated(output, '0', precision - MAX_PRECISION);
    __put_text(output, suffix, (size_t)suffix_length);
    __put_repeated(output, ' ', gap);
}

static void put_hexadecimal(struct output *output, struct conversion *conversion, uint64_t significand, int exponent)
{
    char letter = conversion->letter, digits[1 + HEX_DIGITS], suffix[6];
    int precision = conversion->precision, count = HEX_DIGITS, is_inexact = 0, dropped = 0;
    int suffix_length = write_exponent(suffix, letter - 'a' + 'p', significand == 0 ? 0 : exponent, 1);
    for (; precision < 0 ? count > 0 && (significand & 15) == 0 : count > precision; count--) {
        is_inexact |= dropped;
        dropped = (int)(significand & 15);
        significand >>= 4;
    }
    if (dropped > 8 || (dropped == 8 && (is_inexact || (significand & 1)))) significand++;
    if (precision < 0) precision = count;
    for (int i = count; i >= 0; i--, significand >>= 4) {
        int digit = (int)(significand & 15);
        digits[i] = (char)(digit < 10 ? '0' + digit : letter + digit - 10);
    }
    conversion->prefix[conversion->prefix_length++] = '0';
    conversion->prefix[conversion->prefix_length++] = letter - 'a' + 'x';
    int has_point = precision > 0 || (conversion->flags & ALTERNATE);
    int32_t gap = __start_field(output, conversion, (int32_t)precision + 1 + has_point + suffix_length);
    __put_text(output, digits, 1);
    __put_repeated(output, '.', has_point);
    __put_text(output, digits + 1, (size_t)count);
    __put_repeated(output, '0', precision - count);
    __put_text(output, suffix, (size_t)suffix_length);
    __put_repeated(output, ' ', gap);
}

void __format_real(struct output *output, struct conversion *conversion, double value)
{
    uint64_t bits = bits_of(value), significand = bits & DOUBLE_FRACTION;
    int exponent = (int)(bits >> 52) & 0x7FF;
    __add_sign(conversion, (bits & DOUBLE_SIGN) != 0);
    if (exponent == 0x7FF) {
        const char *names = conversion->letter & LOWER_CASE ? "infnan" : "INFNAN";
        conversion->flags &= ~ZEROS;
        int32_t gap = __start_field(output, conversion, 3);
        __put_text(output, significand == 0 ? names : names + 3, 3);
        __put_repeated(output, ' ', gap);
        return;
    }
    if (exponent == 0) exponent = 1;
    else significand |= DOUBLE_HIDDEN;
    if ((conversion->letter | LOWER_CASE) == 'a') put_hexadecimal(output, conversion, significand, exponent - DOUBLE_BIAS);
    else put_decimal(output, conversion, significand, exponent - DOUBLE_BIAS - 52);
}
