/* The lines of a script as editors save it, from a file or as they come down a pipe. */
#ifndef JLXCTL_SCRIPT_READER_H
#define JLXCTL_SCRIPT_READER_H

#include <stdio.h>

#include "protocol/util/buffer.h"
#include "protocol/util/fault.h"

struct script_reader {
    FILE *stream;
    bool is_unicode; /* it has a byte-order mark, or is in UTF-16 */
    bool has_ended;  /* nothing more is to be read */
    char *text;      /* lines that are ready, in UTF-8 or as they came */
    size_t text_at, text_size;

    struct buffer raw; /* from a pipe, and not yet cut into lines */
    size_t searched;
    const char *mark; /* the byte-order mark, if it is UTF-16 */
    bool knows_encoding, has_seen_lf, is_line_too_long;
};

enum script_piece { SCRIPT_LINE, SCRIPT_BAD_LINE, SCRIPT_NEEDS_INPUT, SCRIPT_END };

/* Takes the stream over. A file is read at once, so that a damaged one draws nothing. */
bool script_reader_open(struct script_reader *reader, FILE *stream, struct fault *fault);
void script_reader_close(struct script_reader *reader);

/* After SCRIPT_NEEDS_INPUT, once the stream's descriptor is readable. False with errno set. */
bool script_reader_fill(struct script_reader *reader);

/* *line is terminated, and lasts until the next call. SCRIPT_BAD_LINE sets `fault` instead. */
enum script_piece script_reader_next(struct script_reader *reader, const char **line,
                                     struct fault *fault);

#endif
