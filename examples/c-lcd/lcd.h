// A 320x240 TFT panel in 65536 colours.
#ifndef LCD_H
#define LCD_H

#include <stdint.h>

#define WIDTH 320
#define HEIGHT 240

typedef uint16_t pixel;

// Each from 0 to 255.
struct colour {
    int red, green, blue;
};

extern pixel screen[HEIGHT][WIDTH];
extern volatile uint32_t frame_count;

void start_lcd(void);
void wait_for_frame(void);

pixel pixel_of(struct colour colour);
// From a at 0 to b at 256.
struct colour mix(struct colour a, struct colour b, int share);
// Fills a part of a line, with a fine pattern for a colour that the panel lacks.
void fill_dithered(int y, int left, int right, struct colour colour);

#endif
