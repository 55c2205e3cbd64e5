/* What MENU, ITEM and ENTRY share. Each reader is false if the request has failed. */
#ifndef COMMAND_WIDGETS_H
#define COMMAND_WIDGETS_H

#include "daemon/command/text.h"

/* The last argument. `what` names it in an error. */
bool request_read_phrase(struct request *request, const char *what, struct phrase *phrase);

/* The same for an option that is percent-encoded. If it is absent, the phrase is empty. */
bool request_option_phrase(struct request *request, enum option_id option, const char *what,
                           int length_max, struct phrase *phrase);

/*
 * Reads min=, max=, step= and `value`, which may be empty and then gives 0. The range has as many
 * decimals as the most exact of them, unless it is an amount's.
 */
bool request_read_range(struct request *request, const struct phrase *value, bool is_amount,
                        struct decimal_range *range, int64_t *number);

/* Fails if any of the options, up to OPTION_COUNT, is given though it is only for `kinds`. */
bool request_forbid(struct request *request, const enum option_id *options, const char *kinds);

/* Makes a menu or an entry field with its lettering, has `set_up` do the rest, and submits it. */
bool request_submit_control(struct request *request, enum widget_kind kind,
                            bool (*set_up)(struct request *request, struct widget *widget,
                                           const struct lettering *lettering));

#endif
