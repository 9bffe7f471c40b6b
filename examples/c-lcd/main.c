// A gem that turns before a sunset, with the frame rate on the UART. Press F5.

#include <stdio.h>

#include "lcd.h"
#include "scene.h"

#define FRAMES_PER_SECOND 60

int main(void)
{
    draw_landscape();
    keep_backdrop();
    start_lcd();
    __EI();

    for (uint32_t second = 1;; second++) {
        int pictures = 0;
        for (; frame_count < second * FRAMES_PER_SECOND; pictures++) {
            draw_gem((float)frame_count / FRAMES_PER_SECOND);
            // The copy then stays ahead of the line that the panel is drawing.
            wait_for_frame();
            show_gem();
        }
        printf("%d pictures a second\n", pictures);
    }
}
