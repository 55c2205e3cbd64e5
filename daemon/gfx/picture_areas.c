#include "daemon/gfx/picture_areas.h"

/* What is left of `rect` if that is a rectangle, and otherwise all of it. */
static struct rect trimmed(struct rect rect, struct rect cover)
{
    struct rect cut = rect_intersection(rect, cover);
    bool is_at_start = cut.x == rect.x && cut.y == rect.y;
    bool is_at_end =
        cut.x + cut.width == rect.x + rect.width && cut.y + cut.height == rect.y + rect.height;
    if (rect_is_empty(cut) || (!is_at_start && !is_at_end))
        return rect;
    if (cut.width == rect.width)
        return (struct rect){rect.x, rect.y + is_at_start * cut.height, rect.width,
                             rect.height - cut.height};
    if (cut.height == rect.height)
        return (struct rect){rect.x + is_at_start * cut.width, rect.y, rect.width - cut.width,
                             rect.height};
    return rect;
}

static void set_area(struct picture_areas *pictures, int index, struct rect area)
{
    pictures->at[index].area = area;
    if (rect_is_empty(area))
        pictures->at[index] = pictures->at[--pictures->count];
}

void picture_areas_cover(struct picture_areas *pictures, struct rect area)
{
    for (int i = pictures->count - 1; i >= 0; i--)
        set_area(pictures, i, trimmed(pictures->at[i].area, area));
}

/* The one that a new area must be joined with, or -1. */
static int find_partner(const struct picture_areas *pictures, struct rect area)
{
    int nearest = -1, least = 0;
    for (int i = 0; i < pictures->count; i++) {
        if (rect_overlaps(pictures->at[i].area, area))
            return i;
        struct rect both = rect_union(pictures->at[i].area, area);
        if (nearest < 0 || both.width * both.height < least) {
            nearest = i;
            least = both.width * both.height;
        }
    }
    return pictures->count == PICTURE_AREAS_MAX ? nearest : -1;
}

void picture_areas_add(struct picture_areas *pictures, struct bitmap *pixels, struct rect area,
                       enum picture_kind kind, bool ink_is_light)
{
    struct picture_area added = {rect_intersection(area, bitmap_bounds(pixels)),
                                 kind == PICTURE_CODE};
    if (kind == PICTURE_NONE || rect_is_empty(added.area))
        return;
    if (ink_is_light != pictures->ink_is_light)
        bitmap_fill(pixels, area, INK_XOR);
    for (int partner = 0; (partner = find_partner(pictures, added.area)) >= 0;) {
        added.area = rect_union(added.area, pictures->at[partner].area);
        added.is_code |= pictures->at[partner].is_code;
        set_area(pictures, partner, (struct rect){0});
    }
    pictures->at[pictures->count++] = added;
}

void picture_areas_scroll(struct picture_areas *pictures, struct rect bounds, int rows)
{
    for (int i = pictures->count - 1; i >= 0; i--)
        set_area(pictures, i,
                 rect_intersection(rect_moved(pictures->at[i].area, 0, -rows), bounds));
}

void picture_areas_suit(struct picture_areas *pictures, struct bitmap *pixels, bool ink_is_light)
{
    for (int i = 0; i < pictures->count && ink_is_light != pictures->ink_is_light; i++)
        bitmap_fill(pixels, pictures->at[i].area, INK_XOR);
    pictures->ink_is_light = ink_is_light;
}
