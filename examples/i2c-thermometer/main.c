/* Prints the temperature whenever it changes. Move the slider in the Board panel; the thermometer is lm75.mjs. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include "lm75.h"

int main(void)
{
    int shown = INT_MIN;
    int now;

    i2c_open();
    lm75_write(LM75_HYSTERESIS, 2 * 28);
    lm75_write(LM75_LIMIT, 2 * 30);
    while (lm75_read(LM75_TEMPERATURE, &now)) {
        if (now == shown)
            continue;
        shown = now;
        printf("%s%d.%d C%s\n", now < 0 ? "-" : "", abs(now) / 2, abs(now) % 2 * 5, lm75_alerts() ? ", too hot" : "");
    }
    puts("No thermometer answers.");
    return 1;
}
