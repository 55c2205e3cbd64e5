/* A screen as rows and cells, with the values that they show. It is shared by counting. */
#ifndef TEMPLATE_TEMPLATE_H
#define TEMPLATE_TEMPLATE_H

#include "daemon/gfx/qr.h"
#include "daemon/widget/clock.h"
#include "protocol/util/buffer.h"
#include "protocol/util/words.h"
#include "protocol/verbs.h"

enum {
    TEMPLATES_MAX = 64,
    TEMPLATE_ROWS_MAX = 16,
    TEMPLATE_CELLS_MAX = 48,
    ROW_CELLS_MAX = 8,
    TEMPLATE_CODES_MAX = 2,
    TEMPLATE_VALUES_MAX = 64,
    CELL_TEXT_MAX_BYTES = 1024,
    HISTORY_POINTS_MAX = 128,
    COUNTDOWN_SECONDS_MAX = DURATION_MAX_S,
    NO_ROW = -1, /* for a cell before the first row */
};

/* In the order of the kind= option. */
enum cell_kind {
    SHOWS_TEXT,
    SHOWS_BAR,
    SHOWS_GRAPH,
    SHOWS_ICON,
    SHOWS_QR,
    SHOWS_CLOCK,
    SHOWS_COUNTDOWN
};

enum { ALIGN_BY_PLACE = -1 };

/* Numbers that were not given are NAN. */
struct cell_options {
    enum cell_kind kind;
    int align; /* an enum align, or ALIGN_BY_PLACE */
    bool invert, scrolls, is_filled;
    double min, max, above, below;
    int module;
    enum qr_level level;
    char font[NAME_MAX_BYTES + 1]; /* empty for the default */
};

/* Never changed once it is made. Texts are UTF-8. */
struct cell {
    int refs;
    struct cell_options options;
    const char *like; /* it follows `text` */
    char text[];
};

/* Only its expiry changes one that is in a template. One that is not present only keeps a graph's
 * history. */
struct named_value {
    int refs;
    char name[LONG_NAME_MAX_BYTES + 1];
    bool is_present;
    bool is_transient;   /* SET keep=no: it is never written to flash */
    int64_t set_at, ttl; /* an uptime, and milliseconds or 0 */
    int point_count;
    double *points; /* oldest first; NAN is a gap */
    char text[];
};

struct row {
    int weight;
    bool is_optional;
};

/* Where a cell goes. Both rectangles are empty for one that is left out. */
struct placement {
    struct rect tile;  /* all that it may paint */
    struct rect inner; /* its content, within that */
    int size;          /* of its text */
    int align;
    bool overflows;
    bool is_figure; /* a short text with digits, which must not be split */
};

struct slot {
    struct cell *cell;
    int row;
    struct countdown countdown; /* it runs even if the cell is left out */
    bool is_changed;            /* one of its values, since it was painted */
    struct placement shown;     /* as last painted */
};

struct template
{
    int refs;
    bool is_strict; /* a text that would get an ellipsis cannot be shown */
    int row_count, slot_count, value_count;
    struct row rows[TEMPLATE_ROWS_MAX];
    struct slot slots[TEMPLATE_CELLS_MAX];
    struct named_value *values[TEMPLATE_VALUES_MAX];
    bool is_painted;  /* the layer shows `shown` of each slot, and nothing else */
    bool is_outdated; /* the layer does not show it as it should */
    bool is_edited;   /* by the command in hand, which fails if it cannot be shown */
};

enum edit_kind { EDIT_START, EDIT_ROW, EDIT_CELL, EDIT_VALUE };

/* What one command does to a template. */
struct edit {
    enum edit_kind kind;
    bool is_strict;
    struct row row;
    struct cell *cell;
    struct named_value *value; /* one that is not present is an UNSET */
    bool may_be_unused;        /* missing=ok */
    uint64_t sender;           /* the session that a countdown reports to */
};

/* Each has one reference. A cell's text is checked here. */
struct cell *cell_new(const struct cell_options *options, const char *text, const char *like,
                      struct fault *fault);
struct named_value *value_new(const char *name, const char *text, struct fault *fault);

/* The releases accept NULL. */
void cell_release(struct cell *cell);
void value_release(struct named_value *value);
void template_release(struct template *template);

struct template *template_share(struct template *template);

/* Puts a copy in the place of one that is shared, or an empty one in the place of NULL. */
bool template_make_own(struct template **place, struct fault *fault);

/* `now` is an uptime. A failure changes nothing. */
bool template_edit(struct template **place, const struct edit *edit, int64_t now,
                   struct fault *fault);

bool template_uses(const struct template *template, const char *name);

/* The names that its cells use, joined by commas. Returns how many. */
int template_list_names(const struct template *template, struct buffer *names);

/* NULL unless it is present. The template may be NULL. */
const struct named_value *template_value(const struct template *template, const char *name);

/* The uptime at which the next value expires, or NEVER. */
int64_t template_next_expiry(const struct template *template);

/* Time passes for every copy alike, so this may be done to one that is shared. */
void template_expire(struct template *template, int64_t now);

/* Has all of it painted afresh. It changes nothing that a roll-back would need. */
void template_outdate(struct template *template);

/* Always false. */
bool template_fail_none(struct fault *fault);

/* Whether a SET, or else an UNSET, of that name would have nothing to change. */
bool template_ignores(const struct template *template, const char *name, bool is_set);

/* Suits its times to the present, once it has been read from a file or a saved form. */
void template_carry_over(struct template *template, int64_t now, bool is_new_boot);

#endif
