/*
 * clock needs no interrupt. Both 16-bit timers count the same clock with periods that differ a little, so the distance
 * between their counts tells how often they have wrapped.
 */
#include <stdint.h>
#include <time.h>
#include "chip.h"

#define TICKS_PER_SECOND (SYSTEM_HZ / 128)
#define SLOWEST_CLOCK 3
/* The two counts are captured one after the other, so their distance may be a few ticks off. */
#define DRIFT 8
#define PERIOD_0 65528UL
#define PERIOD_1 (PERIOD_0 - DRIFT)
#define WRAPS (PERIOD_1 / DRIFT)
/* After these ticks, 859 s at 80 MHz, both counts repeat. */
#define CYCLE (WRAPS * PERIOD_0)

#define RUNNING (TB0RUN_I2TB0_MASK | TB0RUN_TB0PRUN_MASK | TB0RUN_TB0RUN_MASK)
#define MODE (TB0MOD_TB0CLE_MASK | FIELD(TB0MOD_TB0CLK, SLOWEST_CLOCK))
/* It has no effect, as nothing is captured into CP1. A program that sets the timer up for itself clears it. */
#define MARK TB0FFCR_TB0C1T1_MASK
#define FLIP_FLOP_BITS (TB0FFCR_FIXED_MASK | TB0FFCR_TB0FF0C_MASK)
#define LEVELS (INTETB0_ITB01M_MASK | INTETB0_ITB00M_MASK)
#define WORD(name) (*(volatile uint16_t *)name##L_ADDRESS)

static enum { UNSTARTED, WITH_TIMERS, WITHOUT_TIMERS } method;
static uint16_t first_distance;
static uint32_t last_position;
static uint64_t ticks;
/* What the real-time clock said when the ticks were last counted. */
static time_t last_time;

static int is_ours(unsigned char run, unsigned char mode, unsigned char flip_flop, unsigned char levels)
{
    return (run & (RUNNING | TB0RUN_TB0RDE_MASK)) == RUNNING && (mode & ~TB0MOD_TB0CP0I_MASK) == MODE &&
           (flip_flop & ~FLIP_FLOP_BITS) == MARK && !(levels & LEVELS);
}

/* Gives the count of timer 0, and how far timer 1 is ahead of it. */
static uint16_t capture(uint16_t *distance)
{
    uint16_t before, after;
    /* DMA may come between the captures. */
    do {
        TB0MOD = MODE;
        before = WORD(TB0CP0);
        TB1MOD = MODE;
        TB0MOD = MODE;
        after = WORD(TB0CP0);
    } while ((uint16_t)(after - before) > 2);
    *distance = (uint16_t)((WORD(TB1CP0) + 2 * PERIOD_1 - before) % PERIOD_1);
    return before;
}

static int start_timers(void)
{
    if (((TB0RUN | TB1RUN) & RUNNING) || ((INTETB0 | INTETB1) & LEVELS)) return 0;
    TB0MOD = MODE | TB0MOD_TB0CP0I_MASK;
    TB1MOD = MODE | TB0MOD_TB0CP0I_MASK;
    TB0FFCR = MARK | FLIP_FLOP_BITS;
    TB1FFCR = MARK | FLIP_FLOP_BITS;
    WORD(TB0RG1) = PERIOD_0;
    WORD(TB1RG1) = PERIOD_1;
    TB0RUN = RUNNING;
    TB1RUN = RUNNING;
    last_position = capture(&first_distance);
    return 1;
}

/* Since the last call, apart from whole cycles. */
static uint32_t read_timers(void)
{
    uint16_t distance, count = capture(&distance);
    uint32_t position = (distance + PERIOD_1 - first_distance + DRIFT / 2) % PERIOD_1 / DRIFT * PERIOD_0 + count;
    uint32_t passed = (position + CYCLE - last_position) % CYCLE;
    last_position = position;
    return passed;
}

clock_t clock(void)
{
    time_t now = time(NULL) - __seconds_set;
    unsigned short status = _mask_interrupts();
    uint64_t roughly = method != UNSTARTED && now > last_time ? (uint64_t)(now - last_time) * TICKS_PER_SECOND : 0;
    last_time = now;
    if (method == UNSTARTED) method = start_timers() ? WITH_TIMERS : WITHOUT_TIMERS;
    else if (!is_ours(TB0RUN, TB0MOD, TB0FFCR, INTETB0) || !is_ours(TB1RUN, TB1MOD, TB1FFCR, INTETB1))
        method = WITHOUT_TIMERS;
    if (method == WITH_TIMERS) {
        uint32_t passed = read_timers();
        ticks += passed;
        if (roughly > passed + CYCLE / 2) ticks += (roughly - passed + CYCLE / 2) / CYCLE * CYCLE;
    } else ticks += roughly;
    uint64_t total = ticks;
    _restore_interrupts(status);
    return (clock_t)(total * CLOCKS_PER_SEC / TICKS_PER_SECOND);
}
