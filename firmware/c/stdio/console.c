#include "file.h"

static int read_console(void *cookie, char *to, int size)
{
    int c = getchar();
    (void)cookie;
    (void)size;
    *to = (char)c;
    return c != EOF;
}

/* The result of putchar is not looked at: in older firmware, the program's own has none. */
static int write_console(void *cookie, const char *from, int size)
{
    (void)cookie;
    for (int i = 0; i < size; i++) putchar((unsigned char)from[i]);
    return size;
}

FILE __stdin = {.read = read_console};
FILE __stdout = {.write = write_console};
FILE __stderr = {.write = write_console};
