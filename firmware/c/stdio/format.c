#include <errno.h>
#include <limits.h>
#include <string.h>
#include "../wide/encoding.h"
#include "format.h"

#define MAX_DIGITS 22

void __put_text(struct output *output, const char *text, size_t length)
{
    output->count += length;
    for (; length > 0; length--) output->put(output, *text++);
}

void __put_repeated(struct output *output, char c, int32_t count)
{
    for (; count > 0; count--) __put_text(output, &c, 1);
}

void __add_sign(struct conversion *conversion, int is_negative)
{
    char sign = is_negative ? '-' : conversion->flags & PLUS ? '+' : conversion->flags & SPACE ? ' ' : '\0';
    if (sign) conversion->prefix[conversion->prefix_length++] = sign;
}

int32_t __start_field(struct output *output, const struct conversion *conversion, int32_t length)
{
    int32_t gap = conversion->width - length - conversion->prefix_length;
    int alignment = conversion->flags & (LEFT | ZEROS);
    if (alignment == 0) __put_repeated(output, ' ', gap);
    __put_text(output, conversion->prefix, (size_t)conversion->prefix_length);
    if (alignment == ZEROS) __put_repeated(output, '0', gap);
    return alignment & LEFT ? gap : 0;
}

/* Divides a number that is in two halves, without the helpers for 64 bits, and gives the remainder. */
static unsigned take_digit(uint32_t *high, uint32_t *low, uint16_t base)
{
    uint32_t upper = 0, rest = *low;
    if (*high != 0) {
        uint32_t middle = *high % base << 16 | *low >> 16;
        *high /= base;
        upper = middle / base << 16;
        rest = middle % base << 16 | (*low & 0xFFFF);
    }
    uint32_t quotient = rest / base;
    *low = upper | quotient;
    return (uint16_t)((uint16_t)rest - (unsigned)quotient * base);
}

static void put_integer(struct output *output, struct conversion *conversion, uint64_t value)
{
    char digits[MAX_DIGITS], letter = conversion->letter;
    uint16_t base = letter == 'o' ? 8 : (letter | LOWER_CASE) == 'x' ? 16 : 10;
    int length = 0;
    for (uint32_t high = (uint32_t)(value >> 32), low = (uint32_t)value; (high | low) != 0;) {
        unsigned digit = take_digit(&high, &low, base);
        digits[MAX_DIGITS - ++length] = (char)(digit < 10 ? '0' + digit : letter - 'x' + 'a' + digit - 10);
    }
    if (conversion->precision >= 0) conversion->flags &= ~ZEROS;
    int zeros = (conversion->precision < 0 ? 1 : conversion->precision) - length;
    if (zeros <= 0) zeros = (conversion->flags & ALTERNATE) && base == 8;
    if ((conversion->flags & ALTERNATE) && base == 16 && length > 0) {
        conversion->prefix[conversion->prefix_length++] = '0';
        conversion->prefix[conversion->prefix_length++] = letter;
    }
    int32_t gap = __start_field(output, conversion, (int32_t)zeros + length);
    __put_repeated(output, '0', zeros);
    __put_text(output, digits + MAX_DIGITS - length, (size_t)length);
    __put_repeated(output, ' ', gap);
}

static void put_field(struct output *output, struct conversion *conversion, const char *text, size_t length)
{
    conversion->flags &= ~ZEROS;
    int32_t gap = __start_field(output, conversion, (int32_t)length);
    __put_text(output, text, length);
    __put_repeated(output, ' ', gap);
}

/* Gives the number of bytes of the whole characters that fit, and puts them if there is an output. */
static size_t encode_text(struct output *output, const wchar_t *text, size_t max_length)
{
    size_t length = 0;
    for (; length < max_length && *text; text++) {
        char bytes[MB_LEN_MAX];
        size_t count = __encode(bytes, CODE_OF(*text));
        if (count == INVALID) return INVALID;
        if (count > max_length - length) break;
        if (output) __put_text(output, bytes, count);
        length += count;
    }
    return length;
}

static void put_wide(struct output *output, struct conversion *conversion, const wchar_t *text, size_t max_length)
{
    size_t length = encode_text(NULL, text, max_length);
    if (length == INVALID) {
        output->has_failed = 1;
        return;
    }
    int32_t gap = __start_field(output, conversion, (int32_t)length);
    encode_text(output, text, length);
    __put_repeated(output, ' ', gap);
}

static uint64_t next_integer(va_list *arguments, size_t size, int is_signed)
{
    if (size == sizeof(uint64_t)) return va_arg(*arguments, uint64_t);
    uint32_t value = size > sizeof(int) ? va_arg(*arguments, uint32_t) : va_arg(*arguments, unsigned);
    if (size == 1) value = is_signed ? (uint32_t)(int8_t)value : (uint8_t)value;
    if (size == 2) value = is_signed ? (uint32_t)(int16_t)value : (uint16_t)value;
    return is_signed ? (uint64_t)(int32_t)value : value;
}

static int read_count(const char **format, va_list *arguments)
{
    unsigned count = 0;
    if (**format == '*') {
        ++*format;
        return va_arg(*arguments, int);
    }
    for (; **format >= '0' && **format <= '9'; ++*format)
        count = count > INT_MAX / 10 ? INT_MAX : count * 10 + (unsigned)(**format - '0');
    return count > INT_MAX ? INT_MAX : (int)count;
}

void __read_conversion(const char **format, va_list *arguments, struct conversion *conversion)
{
    static const char flags[] = FLAG_CHARACTERS;
    conversion->flags = conversion->prefix_length = 0;
    for (const char *flag; **format && (flag = strchr(flags, **format)); ++*format) conversion->flags |= 1 << (flag - flags);
    conversion->width = read_count(format, arguments);
    if (conversion->width < 0) {
        conversion->flags |= LEFT;
        conversion->width = -conversion->width;
    }
    conversion->precision = -1;
    if (**format != '.') return;
    ++*format;
    conversion->precision = read_count(format, arguments);
}

void __convert(struct output *output, const char **format, va_list *arguments)
{
    struct conversion conversion;
    int is_long;
    const char *start = *format - 1;
    __read_conversion(format, arguments, &conversion);
    size_t size = __read_size(format, &is_long);
    size_t max_length = conversion.precision < 0 ? SIZE_MAX : (size_t)conversion.precision;
    conversion.letter = **format;
    if (**format) ++*format;
    switch (conversion.letter) {
    case 'd': case 'i': {
        uint64_t value = next_integer(arguments, size, 1);
        __add_sign(&conversion, (int64_t)value < 0);
        put_integer(output, &conversion, (int64_t)value < 0 ? -value : value);
        break;
    }
    case 'p':
        conversion.letter = 'x';
        conversion.flags |= ALTERNATE;
        put_integer(output, &conversion, (uintptr_t)va_arg(*arguments, void *));
        break;
    case 'u': case 'o': case 'x': case 'X':
        put_integer(output, &conversion, next_integer(arguments, size, 0));
        break;
    case 'a': case 'e': case 'f': case 'g':
    case 'A': case 'E': case 'F': case 'G':
        /* With the cc900 ABI, a long double is two bytes longer than a double. */
        __format_real(output, &conversion,
                      size == sizeof(long long) ? va_arg(*arguments, long double) : va_arg(*arguments, double));
        break;
    case 'c': {
        wchar_t wide[] = {va_arg(*arguments, int), 0};
        char c = (char)*wide;
        if (is_long && *wide) put_wide(output, &conversion, wide, SIZE_MAX);
        else put_field(output, &conversion, &c, 1);
        break;
    }
    case 's': {
        const void *text = va_arg(*arguments, const void *);
        if (is_long && text) {
            put_wide(output, &conversion, text, max_length);
            break;
        }
        /* Address 0 is a port, which reading might disturb. */
        if (!text) text = "(null)";
        put_field(output, &conversion, text, strnlen(text, max_length));
        break;
    }
    case 'n':
        __store_integer(va_arg(*arguments, void *), size, output->count);
        break;
    case '%':
        __put_repeated(output, '%', 1);
        break;
    default:
        __put_text(output, start, (size_t)(*format - start));
    }
}

int __count_of(const struct output *output)
{
    if (output->count > INT_MAX) errno = EOVERFLOW;
    return output->has_failed || output->count > INT_MAX ? -1 : (int)output->count;
}

int __format(struct output *output, const char *format, va_list given)
{
    va_list arguments;
    va_copy(arguments, given);
    output->count = 0;
    output->has_failed = 0;
    while (*format && !output->has_failed) {
        if (*format++ == '%') __convert(output, &format, &arguments);
        else __put_text(output, format - 1, 1);
    }
    va_end(arguments);
    return __count_of(output);
}
