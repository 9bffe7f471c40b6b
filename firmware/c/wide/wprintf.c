/* Numbers go through the conversions of printf, whose text is ASCII. Characters and strings are counted in wide ones. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include "../stdio/format.h"
#include "encoding.h"

/* Of a conversion's text. */
#define MAX_CONVERSION 40

struct wide_output {
    struct output narrow;
    void (*put)(struct output *output, wchar_t c);
};

static void put_widened(struct output *output, char c)
{
    ((struct wide_output *)output)->put(output, c);
}

static void put_wide(struct output *output, wchar_t c)
{
    output->count++;
    ((struct wide_output *)output)->put(output, c);
}

static void put_field(struct output *output, const struct conversion *conversion, const wchar_t *text, size_t length)
{
    int32_t gap = __start_field(output, conversion, (int32_t)length);
    for (; length > 0; length--) put_wide(output, *text++);
    __put_repeated(output, ' ', gap);
}

/* Gives the number of characters, and puts them if there is an output. */
static size_t decode_text(struct output *output, const char *text, size_t max_length)
{
    size_t length = 0;
    for (wchar_t c; length < max_length && *text; length++) {
        size_t taken = mbrtowc(&c, text, MB_LEN_MAX, &(mbstate_t){0});
        if (taken == INVALID) return INVALID;
        if (output) put_wide(output, c);
        text += taken;
    }
    return length;
}

static void put_string(struct output *output, const struct conversion *conversion, const void *text, int is_wide)
{
    size_t length = 0, max_length = conversion->precision < 0 ? SIZE_MAX : (size_t)conversion->precision;
    if (is_wide) {
        while (length < max_length && ((const wchar_t *)text)[length]) length++;
        put_field(output, conversion, text, length);
    } else if ((length = decode_text(NULL, text, max_length)) != INVALID) {
        int32_t gap = __start_field(output, conversion, (int32_t)length);
        decode_text(output, text, length);
        __put_repeated(output, ' ', gap);
    } else output->has_failed = 1;
}

static void convert_text(struct output *output, const char *format, va_list *arguments)
{
    struct conversion conversion;
    int is_long;
    __read_conversion(&format, arguments, &conversion);
    __read_size(&format, &is_long);
    conversion.flags &= ~ZEROS;
    if (*format == 's') {
        const void *text = va_arg(*arguments, const void *);
        put_string(output, &conversion, text ? text : "(null)", is_long && text);
        return;
    }
    wchar_t c = va_arg(*arguments, int);
    if (!is_long) c = btowc((unsigned char)c);
    if (c != WEOF) put_field(output, &conversion, &c, 1);
    else output->has_failed = __invalid_sequence() == INVALID;
}

/* From its %. Gives what follows it. */
static const wchar_t *convert(struct output *output, const wchar_t *format, va_list *arguments)
{
    char text[MAX_CONVERSION + 1];
    const char *rest = text + 1;
    size_t length = 1 + wcsspn(format + 1, L"" FLAG_CHARACTERS "123456789.*hljztL");
    if (format[length] > 0 && format[length] <= 0x7F) length++;
    if (length > MAX_CONVERSION) {
        errno = EOVERFLOW;
        output->has_failed = 1;
        return format;
    }
    for (size_t at = 0; at < length; at++) text[at] = (char)format[at];
    text[length] = '\0';
    if (strchr("cs", text[length - 1])) convert_text(output, rest, arguments);
    else __convert(output, &rest, arguments);
    return format + length;
}

static int format_all(struct wide_output *wide, const wchar_t *format, va_list given)
{
    struct output *output = &wide->narrow;
    va_list arguments;
    va_copy(arguments, given);
    output->put = put_widened;
    while (*format && !output->has_failed) {
        if (*format == '%') format = convert(output, format, &arguments);
        else put_wide(output, *format++);
    }
    va_end(arguments);
    return __count_of(output);
}

static void put_in_stream(struct output *output, wchar_t c)
{
    if (!output->has_failed && fputwc(c, output->target) == WEOF) output->has_failed = 1;
}

static void put_in_string(struct output *output, wchar_t c)
{
    wchar_t *next = output->target;
    if (output->room == 0) output->has_failed = 1;
    else {
        output->room--;
        *next = c;
        output->target = next + 1;
    }
}

int vfwprintf(FILE *restrict file, const wchar_t *restrict format, va_list arguments)
{
    struct wide_output output = {{.target = file}, put_in_stream};
    fwide(file, 1);
    return format_all(&output, format, arguments);
}

int vswprintf(wchar_t *restrict to, size_t count, const wchar_t *restrict format, va_list arguments)
{
    if (count == 0) return -1;
    struct wide_output output = {{.target = to, .room = count - 1}, put_in_string};
    int length = format_all(&output, format, arguments);
    *(wchar_t *)output.narrow.target = 0;
    return length;
}

int vwprintf(const wchar_t *restrict format, va_list arguments)
{
    return vfwprintf(stdout, format, arguments);
}

int wprintf(const wchar_t *restrict format, ...)
{
    WITH_ARGUMENTS(vfwprintf(stdout, format, arguments));
}

int fwprintf(FILE *restrict file, const wchar_t *restrict format, ...)
{
    WITH_ARGUMENTS(vfwprintf(file, format, arguments));
}

int swprintf(wchar_t *restrict to, size_t size, const wchar_t *restrict format, ...)
{
    WITH_ARGUMENTS(vswprintf(to, size, format, arguments));
}
