#include <stdlib.h>
#include "start.h"

int main(int count, char **arguments);

/* A program may define this to set up external memory. It runs before variables have their values. */
__attribute__((weak)) void __low_level_init(void);

_Noreturn void _start_program(void)
{
    char name[1];
    char *arguments[2];
    _init_chip();
    if (__low_level_init) __low_level_init();
    _init_data();
    name[0] = '\0';
    arguments[0] = name;
    arguments[1] = NULL;
    exit(main(1, arguments));
}
