/*
 * Brings back what scripts have drawn after jlxd restarts. A subject is a layer, the settings or
 * the glyphs. For each subject that a script has changed, this keeps the daemon's own saved form of
 * it, whoever changes it next. The forms are opaque, and jlxd decides whether it wants them back.
 * One that is known to be outdated is thrown away at once.
 */
#ifndef GATEWAY_SAVED_FORMS_H
#define GATEWAY_SAVED_FORMS_H

#include <event2/buffer.h>

#include "client/gateway/link.h"
#include "client/gateway/script.h"

struct saved_forms_handlers {
    void (*restored)(void *context);
    void (*changed)(void *context); /* may be NULL */
};

/* `link` is the gateway's lasting one. Close it before saved_forms_free(), which accepts NULL. */
struct saved_forms *saved_forms_new(struct gateway *gateway, struct link *link,
                                    const struct saved_forms_handlers *handlers, void *context);
void saved_forms_free(struct saved_forms *forms);

/* For link_handlers.connected. Run no script until `restored` is called. */
void saved_forms_restore(struct saved_forms *forms);

/* For link_handlers.event. */
void saved_forms_take_event(struct saved_forms *forms, const char *line);

/* Before the COMMIT of a script's accepted lines, for the sake of saved_forms_write(). */
void saved_forms_expect(struct saved_forms *forms, const struct script *script);

/*
 * Asks for the subjects of the script's accepted lines. They have been kept by the time that the
 * link's next command is answered.
 */
void saved_forms_update(struct saved_forms *forms, const struct script *script);

/*
 * A line "form ..." for each subject that may outlast the gateway, and the reading of one. While a
 * subject is changing, its line has only the name.
 */
void saved_forms_write(const struct saved_forms *forms, struct evbuffer *out);
void saved_forms_read(struct saved_forms *forms, const char *line);

#endif
