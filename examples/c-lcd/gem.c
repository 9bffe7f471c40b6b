// An icosahedron with flat faces, lit from two sides.

#include <math.h>
#include <string.h>

#include "lcd.h"
#include "scene.h"

#define SIZE 120
#define LEFT ((WIDTH - SIZE) / 2)
#define TOP 50
#define CORNERS 12
#define GOLDEN 1.618034f
#define EYE 9.0f
// The length of the sum of a face's corners.
#define FACE_SUM 4.5346f

struct vector {
    float x, y, z;
};

struct point {
    int x, y;
};

static const struct vector corners[CORNERS] = {
    {-1, GOLDEN, 0}, {1, GOLDEN, 0}, {-1, -GOLDEN, 0}, {1, -GOLDEN, 0}, {0, -1, GOLDEN},  {0, 1, GOLDEN},
    {0, -1, -GOLDEN}, {0, 1, -GOLDEN}, {GOLDEN, 0, -1}, {GOLDEN, 0, 1}, {-GOLDEN, 0, -1}, {-GOLDEN, 0, 1},
};

// Anticlockwise, seen from outside.
static const unsigned char faces[][3] = {
    {0, 11, 5}, {0, 5, 1}, {0, 1, 7}, {0, 7, 10}, {0, 10, 11}, {1, 5, 9}, {5, 11, 4}, {11, 10, 2}, {10, 7, 6}, {7, 1, 8},
    {3, 9, 4},  {3, 4, 2}, {3, 2, 6}, {3, 6, 8},  {3, 8, 9},   {4, 9, 5}, {2, 4, 11}, {6, 2, 10},  {8, 6, 7},  {9, 8, 1},
};

static pixel backdrop[SIZE][SIZE], canvas[SIZE][SIZE];

void keep_backdrop(void)
{
    for (int y = 0; y < SIZE; y++) memcpy(backdrop[y], &screen[TOP + y][LEFT], sizeof backdrop[y]);
}

void show_gem(void)
{
    for (int y = 0; y < SIZE; y++) memcpy(&screen[TOP + y][LEFT], canvas[y], sizeof canvas[y]);
}

// Widens each line's span to where an edge crosses it.
static void trace_edge(struct point a, struct point b, int *lefts, int *rights)
{
    if (a.y > b.y) {
        trace_edge(b, a, lefts, rights);
        return;
    }
    int x = 256 * a.x + 128, step = a.y == b.y ? 0 : 256 * (b.x - a.x) / (b.y - a.y);
    for (int y = a.y; y < b.y; y++, x += step) {
        if (x >> 8 < lefts[y]) lefts[y] = x >> 8;
        if (x >> 8 > rights[y]) rights[y] = x >> 8;
    }
}

static void fill_triangle(const struct point points[3], pixel colour)
{
    static int lefts[SIZE], rights[SIZE];
    int top = SIZE, bottom = 0;
    for (int i = 0; i < 3; i++) {
        if (points[i].y < top) top = points[i].y;
        if (points[i].y > bottom) bottom = points[i].y;
    }
    for (int y = top; y < bottom; y++) {
        lefts[y] = SIZE;
        rights[y] = 0;
    }
    for (int i = 0; i < 3; i++) trace_edge(points[i], points[(i + 1) % 3], lefts, rights);
    for (int y = top; y < bottom; y++)
        for (pixel *next = &canvas[y][lefts[y]], *end = &canvas[y][rights[y]]; next < end;) *next++ = colour;
}

static const struct vector sky = {-0.55f, 0.65f, 0.52f};
static const struct vector sun = {0.8f, -0.55f, 0.24f};
static const struct colour navy = {22, 14, 84};
static const struct colour cyan = {40, 215, 255};
static const struct colour magenta = {205, 30, 200};
static const struct colour white = {255, 255, 255};

// From 0 for a face that the light misses,
// to 256 for one that looks straight at it.
static int brightness(struct vector face, struct vector light)
{
    float dot = face.x * light.x + face.y * light.y;
    dot += face.z * light.z;
    int share = (int)(dot * (256 / FACE_SUM));
    return share < 0 ? 0 : share;
}

static pixel shade(struct vector a, struct vector b,
                   struct vector c)
{
    struct vector face = {
        a.x + b.x + c.x,
        a.y + b.y + c.y,
        a.z + b.z + c.z,
    };
    int cool = brightness(face, sky);
    int warm = brightness(face, sun);
    int glint = cool > 215 ? 4 * (cool - 215) : 0;
    struct colour colour = mix(navy, cyan, cool);
    colour = mix(colour, magenta, warm);
    return pixel_of(mix(colour, white, glint));
}

void draw_gem(float seconds)
{
    struct vector turned[CORNERS];
    struct point points[CORNERS];
    float sin_turn = sinf(0.9f * seconds), cos_turn = cosf(0.9f * seconds);
    float sin_tilt = sinf(0.37f * seconds), cos_tilt = cosf(0.37f * seconds);
    for (int i = 0; i < CORNERS; i++) {
        struct vector v = corners[i];
        v = (struct vector){v.x * cos_turn + v.z * sin_turn, v.y, v.z * cos_turn - v.x * sin_turn};
        v = (struct vector){v.x, v.y * cos_tilt - v.z * sin_tilt, v.z * cos_tilt + v.y * sin_tilt};
        float scale = 2.2f * SIZE / (EYE - v.z);
        turned[i] = v;
        points[i] = (struct point){(int)(SIZE / 2 + v.x * scale), (int)(SIZE / 2 - v.y * scale)};
    }

    memcpy(canvas, backdrop, sizeof canvas);
    for (size_t i = 0; i < sizeof faces / sizeof *faces; i++) {
        const unsigned char *face = faces[i];
        struct point p[3] = {points[face[0]], points[face[1]], points[face[2]]};
        int is_in_front = (p[1].x - p[0].x) * (p[2].y - p[0].y) < (p[1].y - p[0].y) * (p[2].x - p[0].x);
        if (is_in_front) fill_triangle(p, shade(turned[face[0]], turned[face[1]], turned[face[2]]));
    }
}
