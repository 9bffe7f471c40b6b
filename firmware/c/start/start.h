/* Stops the watchdog, and runs the CPU from the PLL. */
void _init_chip(void);
/* Gives the variables their first values. */
void _init_data(void);
/* Halts for good. */
_Noreturn void _stop(long status);
/* Lets a byte that the UART has begun to send leave the chip. */
void _drain_uart(void);

/* Set by atexit and signal, so that a program which calls neither links neither. */
extern void (*_run_at_exit)(void);
extern void (*_run_at_abort)(void);
