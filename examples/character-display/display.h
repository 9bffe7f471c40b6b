/* A polled driver for an HD44780 on CS1. */
#include <stdint.h>
#include <tmp92cz26a.h>

#define DISPLAY_CONTROL (*(volatile uint8_t *)0x400000)
#define DISPLAY_DATA (*(volatile uint8_t *)0x400001)
#define DISPLAY_BUSY 0x80

static void display_wait(void)
{
    while (DISPLAY_CONTROL & DISPLAY_BUSY) {}
}

static void display_command(uint8_t command)
{
    display_wait();
    DISPLAY_CONTROL = command;
}

static void display_open(void)
{
    MSAR1 = 0x40; /* block 1 is the 4 MB from 400000H */
    MAMR1 = 0xFF;
    B1CSH = 0x80; /* on, 8 bits */
    P8FC = 0x06;  /* P81 is CS1, and P82 the flash's CS2 */
    display_command(0x38); /* 8 bits, two lines */
    display_command(0x0C); /* on */
    display_command(0x01); /* clear */
}

static void display_move(int row, int column)
{
    display_command(0x80 | (row * 0x40 + column));
}

static void display_print(const char *text)
{
    for (; *text; text++) {
        display_wait();
        DISPLAY_DATA = *text;
    }
}
