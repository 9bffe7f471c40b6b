#include "format.h"

size_t __read_size(const char **format, int *is_long)
{
    char letter = *(*format)++;
    int is_doubled = (letter == 'h' || letter == 'l') && **format == letter;
    *format += is_doubled;
    *is_long = letter == 'l' || letter == 'L';
    if (letter == 'h') return is_doubled ? sizeof(char) : sizeof(short);
    if (letter == 'j' || letter == 'L' || is_doubled) return sizeof(long long);
    if (letter == 'l' || letter == 't') return sizeof(long);
    if (letter != 'z') --*format;
    return sizeof(int);
}

void __store_integer(void *to, size_t size, uint64_t value)
{
    if (size == 1) *(uint8_t *)to = (uint8_t)value;
    else if (size == 2) *(uint16_t *)to = (uint16_t)value;
    else if (size == 4) *(uint32_t *)to = (uint32_t)value;
    else *(uint64_t *)to = value;
}
