#include "../stdio/file.h"
#include "chip.h"

#define BUFFER_SIZE 256
/* At 115200 bps, more polls than fit between two bytes that follow each other. */
#define POLLS_IN_A_GAP 1000

static unsigned char buffer[BUFFER_SIZE];
static unsigned short next, count;

/* The UART holds one byte. So that a line is not lost while its start is worked on, bytes are taken until a gap. */
static void receive(void)
{
    _start_uart();
    unsigned char off = SC0MOD0 & ~SC0MOD0_RXE_MASK;
    SC0MOD0 = off | SC0MOD0_RXE_MASK;
    next = count = 0;
    while (count < BUFFER_SIZE) {
        int is_last = count == BUFFER_SIZE - 1;
        for (unsigned polls = 0; !(INTES0 & INTES0_IRX0C_MASK); polls++)
            if (polls >= POLLS_IN_A_GAP && count > 0) return;
        /* With no room for more, the receiver rests until the buffer has been read. */
        if (is_last) SC0MOD0 = off;
        buffer[count++] = SC0BUF;
        INTCLR = INTRX0_VECTOR;
    }
}

int getchar(void)
{
    if (stdin->pushed_count > 0) return stdin->pushed[--stdin->pushed_count];
    if (next == count) receive();
    return buffer[next++];
}
