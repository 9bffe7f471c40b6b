#include <assert.h>
#include "lm75.h"

/* Waits for the conversion that brings another temperature. */
static int next_temperature(void)
{
    int first, now;
    assert(lm75_read(LM75_TEMPERATURE, &first));
    do
        assert(lm75_read(LM75_TEMPERATURE, &now));
    while (now == first);
    return now;
}

void test_reads_below_zero(void)
{
    // @input part thermometer celsius -10.5
    i2c_open();
    assert(next_temperature() == -21);
}

void test_alerts_from_the_limit_down_to_the_hysteresis(void)
{
    i2c_open();
    assert(lm75_write(LM75_HYSTERESIS, 2 * 28) && lm75_write(LM75_LIMIT, 2 * 30));
    // @input part thermometer celsius 31
    assert(next_temperature() == 62 && lm75_alerts());
    // @input part thermometer celsius 29
    assert(next_temperature() == 58 && lm75_alerts());
    // @input part thermometer celsius 27.5
    assert(next_temperature() == 55 && !lm75_alerts());
}

void test_refuses_a_write_to_the_temperature(void)
{
    i2c_open();
    assert(!lm75_write(LM75_TEMPERATURE, 0));
}
