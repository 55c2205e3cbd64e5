#include "client/jlxctl/script_reader.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "protocol/util/textfile.h"
#include "protocol/verbs.h"

enum {
    FILE_MAX_BYTES = 64 * 1024 * 1024,
    CHUNK_BYTES = 64 * 1024,
    MARK_BYTES = 2,
    RAW_LINE_MAX_BYTES = 2 * (LINE_MAX_BYTES + 3), /* in UTF-16, with BOM and CRLF */
};

static bool decode(struct script_reader *reader, const char *bytes, size_t size,
                   struct fault *fault)
{
    reader->is_unicode |= !reader->has_seen_lf && jlx_textfile_is_unicode(bytes, size);
    free(reader->text);
    reader->text = jlx_textfile_clean(bytes, &size, fault);
    reader->text_at = 0;
    reader->text_size = reader->text ? size : 0;
    return reader->text;
}

bool script_reader_open(struct script_reader *reader, FILE *stream, struct fault *fault)
{
    struct stat about;
    *reader = (struct script_reader){.stream = stream};
    if (fstat(fileno(stream), &about) != 0 || !S_ISREG(about.st_mode))
        return true;
    reader->has_ended = true;
    size_t size = 0;
    char *bytes = jlx_file_read(stream, FILE_MAX_BYTES, &size, fault);
    bool is_read = bytes && decode(reader, bytes, size, fault);
    free(bytes);
    return is_read;
}

void script_reader_close(struct script_reader *reader)
{
    fclose(reader->stream);
    free(reader->text);
    jlx_buffer_release(&reader->raw);
}

/* The byte-order mark of text that starts with these two bytes, or NULL if it is not UTF-16. */
static const char *utf16_mark(const uint8_t *bytes)
{
    if ((bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] != 0 && bytes[1] == 0))
        return "\xFF\xFE";
    if ((bytes[0] == 0xFE && bytes[1] == 0xFF) || (bytes[0] == 0 && bytes[1] != 0))
        return "\xFE\xFF";
    return NULL;
}

bool script_reader_fill(struct script_reader *reader)
{
    struct buffer *raw = &reader->raw;
    char *room = jlx_buffer_reserve(raw, CHUNK_BYTES);
    ssize_t size = room ? read(fileno(reader->stream), room, CHUNK_BYTES) : -1;
    if (size < 0)
        return errno == EAGAIN || errno == EINTR;
    raw->end += (size_t)size;
    reader->has_ended = size == 0;
    if (!reader->knows_encoding && raw->end >= MARK_BYTES)
        reader->mark = utf16_mark((const uint8_t *)raw->bytes);
    reader->knows_encoding |= raw->end >= MARK_BYTES || reader->has_ended;
    return true;
}

struct line_end {
    const char *bytes;
    size_t size;
};

static struct line_end line_end_of(const struct script_reader *reader)
{
    if (!reader->mark)
        return (struct line_end){"\n", 1};
    return (struct line_end){reader->mark[0] == '\xFF' ? "\n\0" : "\0\n", 2};
}

/* Moves `searched` past the first line end. Of a line that is too long, nothing is kept. */
static bool find_line_end(struct script_reader *reader)
{
    struct buffer *raw = &reader->raw;
    struct line_end end = line_end_of(reader);
    while (reader->searched + end.size <= jlx_buffer_size(raw)) {
        reader->searched += end.size;
        if (memcmp(raw->bytes + raw->start + reader->searched - end.size, end.bytes, end.size) == 0)
            return true;
    }
    if (reader->searched > RAW_LINE_MAX_BYTES) {
        jlx_buffer_consume(raw, reader->searched);
        reader->searched = 0;
        reader->is_line_too_long = true;
    }
    return false;
}

/* Each line is decoded as a file of its own, so it gets the mark in front. */
static bool decode_raw_line(struct script_reader *reader, bool has_end, struct fault *fault)
{
    struct buffer *raw = &reader->raw, line = {0};
    size_t size = has_end ? reader->searched : jlx_buffer_size(raw);
    if (reader->mark)
        jlx_buffer_append(&line, reader->mark, MARK_BYTES);
    if (size > 0)
        jlx_buffer_append(&line, raw->bytes + raw->start, size);
    /* A last line with no ending must not pass for a whole file whose lines end in CR. */
    if (!has_end && reader->has_seen_lf)
        jlx_buffer_append(&line, line_end_of(reader).bytes, line_end_of(reader).size);
    bool is_decoded =
        reader->is_line_too_long
            ? fail(fault, FAULT_LIMIT, "the line is over the limit of %d bytes", LINE_MAX_BYTES)
        : line.has_failed ? fail_no_memory(fault)
                          : decode(reader, line.bytes, line.end, fault);
    jlx_buffer_release(&line);
    jlx_buffer_consume(raw, size);
    reader->searched = 0;
    reader->has_seen_lf = true;
    reader->is_line_too_long = false;
    return is_decoded;
}

enum script_piece script_reader_next(struct script_reader *reader, const char **line,
                                     struct fault *fault)
{
    while (reader->text_at >= reader->text_size) {
        bool has_end = reader->knows_encoding && find_line_end(reader);
        if (!has_end && !reader->has_ended)
            return SCRIPT_NEEDS_INPUT;
        if (jlx_buffer_size(&reader->raw) == 0 && !reader->is_line_too_long)
            return SCRIPT_END;
        if (!decode_raw_line(reader, has_end, fault))
            return SCRIPT_BAD_LINE;
    }
    char *start = reader->text + reader->text_at;
    size_t length = strcspn(start, "\n");
    start[length] = '\0';
    reader->text_at += length + 1;
    *line = start;
    return SCRIPT_LINE;
}
