#include <tmp92cz26a.h>

#ifndef __CRYSTAL_HZ__
#define __CRYSTAL_HZ__ 10000000UL
#endif

/* The PLL multiplies by 16, and its output is halved. */
#define SYSTEM_HZ (8 * __CRYSTAL_HZ__)

/* A value at the place of a field, which a project's corrections may have moved. */
#define FIELD(name, value) ((value) << name##_SHIFT)

/* Masks interrupts, and gives what _restore_interrupts needs to undo that. */
unsigned short _mask_interrupts(void);
void _restore_interrupts(unsigned short status);

/* Sets the UART up, unless the program has. */
void _start_uart(void);

/* How far stime has moved the real-time clock, in all. */
extern long long __seconds_set;
