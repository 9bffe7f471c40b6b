// Four tasks share the CPU: one never waits, and the others still run on time. Press F5, and watch the board's LEDs.

#include <stdio.h>
#include <tmp92cz26a.h>

#include "scheduler.h"

#define LED 0x02 // PP1

static struct mutex console;
static volatile uint32_t primes_found;

static int is_prime(uint32_t number)
{
    for (uint32_t divisor = 2; divisor * divisor <= number; divisor++)
        if (number % divisor == 0) return 0;
    return 1;
}

static void count_primes(void)
{
    for (uint32_t number = 2;; number++) {
        if (!is_prime(number) || ++primes_found % 1000 != 0) continue;
        lock(&console);
        printf("prime %lu is %lu\n", (unsigned long)primes_found, (unsigned long)number);
        unlock(&console);
    }
}

static void blink(void)
{
    PPCR = LED;
    for (unsigned char lit = LED;; lit ^= LED) {
        PP = lit;
        sleep_ms(250);
    }
}

static void report(void)
{
    for (;;) {
        sleep_ms(500 - milliseconds % 500);
        lock(&console);
        printf("%lu ms: %lu primes\n", (unsigned long)milliseconds, (unsigned long)primes_found);
        unlock(&console);
    }
}

int main(void)
{
    static struct task counter, blinker, reporter;
    add_task(&counter, count_primes);
    add_task(&blinker, blink);
    add_task(&reporter, report);
    start_scheduler();
    for (;;) sleep_ms(1000);
}
