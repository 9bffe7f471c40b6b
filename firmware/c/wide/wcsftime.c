#include <time.h>
#include <wchar.h>

/* Enough for %c with any numbers in the parts. */
#define MAX_FIELD 80

size_t wcsftime(wchar_t *restrict to, size_t count, const wchar_t *restrict format, const struct tm *restrict parts)
{
    size_t length = 0;
    while (*format && length < count) {
        size_t letter = format[0] == '%' && (format[1] == 'E' || format[1] == 'O') ? 2 : 1;
        if (format[0] != '%' || format[letter] <= 0 || format[letter] > 0x7F) {
            to[length++] = *format++;
            continue;
        }
        char conversion[4] = "", field[MAX_FIELD];
        for (size_t at = 0; at <= letter; at++) conversion[at] = (char)*format++;
        size_t size = strftime(field, sizeof field, conversion, parts);
        for (size_t at = 0; at < size && length < count; at++) to[length++] = field[at];
    }
    if (length == count) return 0;
    to[length] = 0;
    return length;
}
