#include <stdio.h>
#include "reader.h"

#define LOWER_CASE 0x20

static int next_in_string(struct reader *reader, int consumes)
{
    unsigned char c = ((const unsigned char *)reader->source)[reader->taken];
    (void)consumes;
    return c ? c : EOF;
}

void __read_string(struct reader *reader, const char *text)
{
    reader->next = next_in_string;
    reader->source = text;
    reader->taken = reader->accepted = 0;
    reader->limit = UINT32_MAX;
}

int __peek(struct reader *reader)
{
    return reader->taken < reader->limit ? reader->next(reader, 0) : EOF;
}

void __advance(struct reader *reader)
{
    reader->next(reader, 1);
    reader->taken++;
}

int __take(struct reader *reader, int c)
{
    int next = __peek(reader);
    if ((c >= 'a' && c <= 'z' ? next | LOWER_CASE : next) != c) return 0;
    __advance(reader);
    return 1;
}

void __skip_spaces(struct reader *reader)
{
    for (int c; (c = __peek(reader)) == ' ' || (c >= '\t' && c <= '\r');) __advance(reader);
}

int __take_sign(struct reader *reader)
{
    return !__take(reader, '+') && __take(reader, '-');
}

int __take_digit(struct reader *reader, int base)
{
    int c = __peek(reader);
    int digit = c >= '0' && c <= '9' ? c - '0' : (c | LOWER_CASE) >= 'a' ? (c | LOWER_CASE) - 'a' + 10 : base;
    if (digit >= base) return -1;
    __advance(reader);
    return digit;
}
