// A sunset over a grid, drawn once.

#include <math.h>
#include <stdlib.h>

#include "lcd.h"
#include "scene.h"

#define HORIZON 168
#define SUN_X (WIDTH / 2)
#define SUN_Y 116
#define SUN_RADIUS 78

static const struct colour night = {8, 6, 38}, dusk = {88, 20, 110}, glow = {255, 84, 130};
static const struct colour gold = {255, 232, 110}, ground = {12, 4, 36}, neon = {70, 225, 255};

static struct colour sky_at(int y)
{
    int share = y * y / (HORIZON * HORIZON / 512 + 1);
    return share < 256 ? mix(night, dusk, share) : mix(dusk, glow, share - 256);
}

static void draw_sky(void)
{
    for (int y = 0; y < HORIZON; y++) fill_dithered(y, 0, WIDTH, sky_at(y));
    for (int star = 0; star < 110; star++) {
        int x = rand() % WIDTH, y = rand() % 110;
        screen[y][x] = pixel_of(mix(sky_at(y), (struct colour){255, 255, 255}, rand() % (256 - 2 * y)));
    }
}

// Its lower half has gaps that widen downwards.
static void draw_sun(void)
{
    for (int y = SUN_Y - SUN_RADIUS; y < HORIZON; y++) {
        int below = y - SUN_Y;
        if (below > -10 && (below + 10) % 10 < (below + 20) / 14) continue;
        int half = (int)sqrtf(SUN_RADIUS * SUN_RADIUS - (below + 0.5f) * (below + 0.5f));
        fill_dithered(y, SUN_X - half, SUN_X + half, mix(gold, glow, 2 * (below + SUN_RADIUS) - 4));
    }
}

// The ridge wanders, and sinks towards the middle.
static void draw_mountains(int peak, struct colour colour)
{
    pixel body = pixel_of(colour), edge = pixel_of(mix(colour, glow, 130));
    int height = 200, slope = 0;
    for (int x = 0; x < WIDTH; x++) {
        if (x % 11 == 0) slope = rand() % 13 - (height > 190 ? 8 : 4);
        height += slope;
        int top = HORIZON - (int)((long)height * peak * abs(x - SUN_X) / (256L * SUN_X));
        for (int y = top; y < HORIZON; y++) screen[y][x] = y == top ? edge : body;
    }
}

static void draw_grid(void)
{
    for (int y = HORIZON, next_line = 1, step = 2; y < HEIGHT; y++) {
        int near = y - HORIZON, distance = near + 8;
        struct colour floor = mix(dusk, ground, near < 32 ? 8 * near : 256), line = mix(glow, neon, 3 * near + 40);
        fill_dithered(y, 0, WIDTH, near == next_line ? line : floor);
        if (near == next_line) next_line += step += 1 + step / 4;
        pixel bright = pixel_of(line);
        for (int ray = 0; ray * distance * 5 / 8 < SUN_X; ray++) {
            for (int x = ray * distance * 5 / 8; x <= (ray * (distance + 1) * 5 - 5) / 8 || x == ray * distance * 5 / 8; x++)
                if (x < SUN_X) screen[y][SUN_X + x] = screen[y][SUN_X - x] = bright;
        }
    }
}

void draw_landscape(void)
{
    draw_sky();
    draw_sun();
    draw_mountains(70, (struct colour){58, 16, 92});
    draw_mountains(38, (struct colour){24, 8, 56});
    draw_grid();
}
