// Firmware for the TMP92CZ26A. Click left of a line number for a breakpoint, then press F5.
// Hover over the name of a register to read about it.

#include <stdio.h>
#include <tmp92cz26a.h>

#define TICKS_PER_SECOND 100

static volatile unsigned long ticks;

// Its name puts it in the vector table.
void __interrupt INTTA1_handler(void)
{
    ticks++;
}

// Timers 0 and 1 as one of 16 bits: 80 MHz / 32 / 25,000.
static void start_timer(void)
{
    TA01MOD = 0x42;
    TA0REG = 25000 & 0xFF;
    TA1REG = 25000 >> 8;
    INTETA01 = 1 << INTETA01_ITA1M_SHIFT;
    TA01RUN = 0x0F;
}

int main(void)
{
    start_timer();
    __EI();
    for (unsigned long seconds = 0;; seconds++) {
        printf("Up for %lu s\n", seconds);
        while (ticks < (seconds + 1) * TICKS_PER_SECOND) __asm(" halt");
    }
}
