#include <stdio.h>
#include "chip.h"

static volatile unsigned char is_sending;

/* Sends the byte unless it is EOF. Gives 0 while the UART is busy. Interrupts wait only for a moment, and may print too. */
static int try_to_send(int byte)
{
    unsigned short status = _mask_interrupts();
    int is_free = !is_sending || (INTES0 & INTES0_ITX0C_MASK);
    if (is_free) {
        INTCLR = INTTX0_VECTOR;
        is_sending = byte != EOF;
        if (byte != EOF) SC0BUF = (unsigned char)byte;
    }
    _restore_interrupts(status);
    return is_free;
}

int putchar(int c)
{
    _start_uart();
    while (!try_to_send((unsigned char)c)) continue;
    while (!try_to_send(EOF)) continue;
    return (unsigned char)c;
}
