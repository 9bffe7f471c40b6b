#ifndef SCENE_H
#define SCENE_H

void draw_landscape(void);

// Remembers what the screen shows where the gem will be.
void keep_backdrop(void);
// Draws the gem out of sight, as it stands after so many seconds.
void draw_gem(float seconds);
void show_gem(void);

#endif
