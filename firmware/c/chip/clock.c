#include "../start/start.h"
#include "chip.h"

#define WATCHDOG_OFF 0xB1
/* Seven states, 87 ns at 80 MHz. The one wait that reset gives is too few for a NOR flash at that speed. */
#define FIVE_WAITS 8

void _init_chip(void)
{
    WDMOD = 0;
    WDCR = WATCHDOG_OFF;
    /* After a download, the vectors still come from the boot ROM, and the UART has a rate for another clock. */
    BROMCR = BROMCR & ~BROMCR_VACE_MASK;
    SC0MOD0 = 0;
    B2CSL = FIELD(B2CSL_B2WW, FIVE_WAITS) | FIELD(B2CSL_B2WR, FIVE_WAITS);
    SYSCR1 = 0;
    PLLCR0 = 0;
    PLLCR1 = PLLCR1_PLL0_MASK | PLLCR1_PLLTIMES_MASK;
    while (!(PLLCR0 & PLLCR0_LUPFG_MASK)) continue;
    PLLCR0 = PLLCR0_FCSEL_MASK;
}
