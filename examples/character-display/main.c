/* Counts presses of the board's button on a character display, which is hd44780.mjs. See it in the Board panel. */
#include <stdio.h>
#include "display.h"

#define BUTTON 0x01 /* on PC0 */

int main(void)
{
    char line[17];

    display_open();
    display_print("Press the button");
    for (unsigned presses = 0;; presses++) {
        snprintf(line, sizeof line, "Count: %u", presses);
        display_move(1, 0);
        display_print(line);
        while (PC & BUTTON) {}
        while (!(PC & BUTTON)) {}
    }
}
