/* Writes a line to a serial flash and reads it back. The flash is spi-flash.mjs: step back, and it forgets. */
#include <stdio.h>
#include "flash.h"

int main(void)
{
    static const char line[] = "Kept in a part of our own.";
    char copy[sizeof line];

    flash_open();
    printf("JEDEC ID %06lX\n", (unsigned long)flash_id());
    flash_erase_sector(0);
    flash_write(0, line, sizeof line);
    flash_read(0, copy, sizeof copy);
    puts(copy);
    return 0;
}
