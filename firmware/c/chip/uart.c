#include "../start/start.h"
#include "chip.h"

#define BAUD 115200UL
/* The generator divides fSYS/4 by N + (16 - K)/16, and a bit takes 16 of its clocks. */
#define SIXTEENTHS ((SYSTEM_HZ / 4 + BAUD / 2) / BAUD)
#define EIGHT_BITS 2
#define FROM_GENERATOR 1
#define MAX_FRAME_BITS 11
/* No round of a loop is quicker. */
#define STATES_PER_ROUND 8

void _start_uart(void)
{
    if (SC0MOD0 & SC0MOD0_SM_MASK) return;
    P9CR = P9CR_P90C_MASK;
    P9FC = P9FC_P90F_MASK;
    if (SIXTEENTHS % 16 != 0) BR0ADD = FIELD(BR0ADD_BR0K, (16 - SIXTEENTHS % 16) % 16);
    BR0CR = FIELD(BR0CR_BR0ADDE, SIXTEENTHS % 16 != 0) | FIELD(BR0CR_BR0S, SIXTEENTHS / 16);
    SC0CR = 0;
    SC0MOD1 = SC0MOD1_I2S0_MASK;
    SC0MOD0 = FIELD(SC0MOD0_SM, EIGHT_BITS) | FIELD(SC0MOD0_SC, FROM_GENERATOR);
}

/* The UART has no flag for being idle, so this waits for the time of a frame. */
void _drain_uart(void)
{
    if (!(SC0MOD0 & SC0MOD0_SM_MASK)) return;
    unsigned char setting = BR0CR;
    unsigned divisor = (((setting >> BR0CR_BR0S_SHIFT) - 1) & 15) + 2;
    unsigned long states = (unsigned long)(divisor * (MAX_FRAME_BITS * 16 * 4)) << 2 * (setting >> BR0CR_BR0CK_SHIFT & 3);
    for (volatile unsigned long rounds = states / STATES_PER_ROUND; rounds > 0; rounds--) continue;
}
