/* One command on its way through a handler, and what the handlers share. */
#ifndef COMMAND_REQUEST_H
#define COMMAND_REQUEST_H

#include "daemon/command/session.h"
#include "protocol/command.h"

struct request {
    struct command command;
    struct session *session;
    struct display *display;
    struct fault fault;
    bool has_fields;
};

/* Runs the handler and writes the reply. Without `is_parsed`, `fault` says what was wrong. */
void request_carry_out(struct request *request, struct session *session, bool is_parsed);

/* Adds to the reply after its OK. The handler must not fail afterwards. */
void request_reply(struct request *request, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* For `return request_postpone(request)`: the whole command is tried again after a notice. */
bool request_postpone(struct request *request);

/* The same, but it is tried again at the session's next turn. */
bool request_yield(struct request *request);

/* The area on the screen of a layer as this session sees it, open batch included. */
bool request_find_layer(const struct request *request, const struct layer_name *name,
                        struct rect *area);

/* Where a drawing command goes. */
struct target {
    struct layer_name layer;
    struct rect area;   /* on the screen */
    struct rect bounds; /* the same size, at 0, 0 */
    struct rect seen;   /* the part of `bounds` that is on the screen */
    bool has_template;
    int x, y; /* the command's origin */
};

/* How the first two arguments give the origin. */
enum origin { ORIGIN_NONE, ORIGIN_POINT, ORIGIN_CELL };

bool request_target(struct request *request, enum origin origin, struct target *target);

/* Applies the op or adds it to the open batch. With no op, applies that batch. */
bool request_submit(struct request *request, const struct op *op);

/* A white picture of at most the screen's size and depth, good until the next is asked for. */
struct bitmap request_picture(const struct request *request, int width, int height, int depth);

/* The same, of the part of a box at the origin that lies inside the target. */
struct bitmap request_visible_part(const struct request *request, const struct target *target,
                                   int width, int height, int depth);

/* Submits a picture at the origin. It lacks whatever would be to the left of the layer, or above.
 */
bool request_blit(struct request *request, const struct target *target,
                  const struct bitmap *picture, enum blend blend);

/* Decoded bytes stay until the next command. */
struct bytes {
    const uint8_t *data;
    size_t size;
};
bool request_decode_hex(struct request *request, const struct value *digits, struct bytes *bytes);
bool request_decode_base64(struct request *request, const struct value *text, struct bytes *bytes);

/* An option of VALUE_PERCENT; empty if it is absent. */
bool request_decode_percent(struct request *request, enum option_id option, struct bytes *bytes);

/* The last argument of a text verb, from hex if the command says so. */
bool request_text_bytes(struct request *request, struct bytes *bytes);
bool request_decode_text(struct request *request, struct bytes bytes, struct text *text);

struct typesetter request_typesetter(struct request *request);

/* For a provisional typesetter: the command is tried again later, or fails as a glyph did. */
bool request_await_glyphs(struct request *request, const struct typesetter *typesetter);

/* Sends EVENT outdated for each watched subject that has changed, or can be watched no longer. */
void report_outdated(struct session *session);

/* If `verb` is BEGIN, opens a batch that cannot be committed, so that no line of it runs alone. */
bool batch_note_refused_begin(struct session *session, struct value verb, const struct fault *why);

/* For a session that ends while its picture is being made. */
void picture_job_abandon(struct session *session);

/* False means: failed, with the reason in `fault`, or postponed. */
typedef bool handler(struct request *request);
#define VERB(name, function, ...) handler function;
#include "protocol/verbs.def"

#endif
