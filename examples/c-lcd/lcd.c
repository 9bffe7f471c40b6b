#include "lcd.h"

#include <string.h>
#include <tmp92cz26a.h>

// The controller reads it straight from internal RAM.
pixel screen[HEIGHT][WIDTH] __attribute__((aligned(4)));
volatile uint32_t frame_count;

void __interrupt INTLCD_handler(void)
{
    frame_count++;
}

// 60 frames a second: 80 MHz / 12 / 424 / 262. The codes of LCDMODE0, LCDMODE1 and LCDSIZE are unverified.
void start_lcd(void)
{
    uintptr_t address = (uintptr_t)screen;
    PKFC = 0x1B; // pins for the pixel clock, LLOAD, LVSYNC and LHSYNC
    PLFC = 0xFF; // and for 16 bits of data
    PTCR = 0xFF;
    PTFC = 0xFF;
    LCDMODE0 = 0x1C; // TFT, 16 bits a pixel, from internal RAM
    LCDMODE1 = 0x05; // a pixel clock of fSYS/12; INTLCD at the top of each frame
    LCDSIZE = 0x75;
    LCDHSP = 424 - 1; // pixel clocks in a line
    LCDVSP = 262 - 1; // lines in a frame
    LCDPRVSP = 18;    // of which so many come before the picture
    LCDHSW = 30 - 1;
    LCDLDDLY = 0x80 + 68; // LLOAD marks the pixels of a line
    LCDLDW = WIDTH & 0xFF;
    LCDHWB8 = WIDTH >> 8 << 1;
    LSAML = address & 0xFF;
    LSAMM = address >> 8 & 0xFF;
    LSAMH = address >> 16 & 0xFF;
    INTELCD = 1;
    LCDCTL0 = 1;
}

void wait_for_frame(void)
{
    uint32_t seen = frame_count;
    while (frame_count == seen) __asm(" halt");
}

static unsigned limited(int value)
{
    return value > 255 ? 255 : (unsigned)value;
}

// On this chip red is in the low bits.
pixel pixel_of(struct colour colour)
{
    return (pixel)(limited(colour.red) >> 3 | limited(colour.green) >> 2 << 5 | limited(colour.blue) >> 3 << 11);
}

static int between(int a, int b, int share)
{
    return a + (int)((long)(b - a) * share / 256);
}

struct colour mix(struct colour a, struct colour b, int share)
{
    return (struct colour){between(a.red, b.red, share), between(a.green, b.green, share), between(a.blue, b.blue, share)};
}

void fill_dithered(int y, int left, int right, struct colour colour)
{
    static const int thresholds[4][4] = {{0, 4, 1, 5}, {6, 2, 7, 3}, {1, 5, 0, 4}, {7, 3, 6, 2}};
    pixel *line = &screen[y][left];
    int length = right - left, done = 0;
    for (; done < 4 && done < length; done++) {
        int extra = thresholds[y & 3][(left + done) & 3];
        line[done] = pixel_of((struct colour){colour.red + extra, colour.green + extra / 2, colour.blue + extra});
    }
    // The pattern doubles with each copy.
    for (; done < length; done *= 2) memcpy(line + done, line, sizeof(pixel) * (2 * done < length ? done : length - done));
}
