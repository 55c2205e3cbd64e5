/*
 * What lies under a picture's transparency. A decoder lays each pixel over it as it goes, so that
 * no alpha channel is held in memory, and runs again if the backdrop then turns black.
 */
#ifndef IMAGE_BACKDROP_H
#define IMAGE_BACKDROP_H

#include <stdbool.h>
#include <stdint.h>

/* In the order of the options dither= and background=. */
enum dither { DITHER_NONE, DITHER_ORDERED, DITHER_DIFFUSE };
enum background { BACKGROUND_AUTO, BACKGROUND_WHITE, BACKGROUND_BLACK };

struct backdrop {
    enum background background;
    unsigned contrast; /* the least difference in tone that shows */
    bool shows_through;
    uint64_t seen_on_white, seen_on_black; /* in pixels */
};

static inline struct backdrop backdrop_for(enum background background, enum dither dither)
{
    return (struct backdrop){background, .contrast = dither == DITHER_NONE ? 128 : 64};
}

/* The tone of a pixel over the backdrop. All three run from 0 to 255. */
static inline uint8_t backdrop_blend(struct backdrop *backdrop, unsigned tone, unsigned alpha)
{
    unsigned light = (tone * alpha + 127) / 255, shade = ((255 - tone) * alpha + 127) / 255;
    backdrop->shows_through |= alpha < 255;
    backdrop->seen_on_white += shade >= backdrop->contrast;
    backdrop->seen_on_black += light >= backdrop->contrast;
    return (uint8_t)(backdrop->background == BACKGROUND_BLACK ? light : 255 - shade);
}

/*
 * Settles `auto` after a whole picture. It would vanish on white if less than a hundredth as much
 * of it shows there as on black.
 */
static inline bool backdrop_turns_black(struct backdrop *backdrop)
{
    bool turns = backdrop->background == BACKGROUND_AUTO && backdrop->shows_through &&
                 100 * backdrop->seen_on_white < backdrop->seen_on_black;
    if (turns)
        backdrop->background = BACKGROUND_BLACK;
    return turns;
}

#endif
