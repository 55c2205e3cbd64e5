/* SAVE and RESTORE. */
#include <inttypes.h>

#include "daemon/command/request.h"
#include "daemon/scene/saved_form.h"
#include "protocol/util/base64.h"

enum {
    WATCHES_MAX = LAYERS_MAX + GONE_LAYERS_MAX + 3, /* with the settings, the glyphs and one more */
    /* It must fit in the line of a RESTORE. */
    FORM_BYTES_MAX = (LINE_MAX_BYTES - 64) / 4 * 3,
};

struct watch {
    struct subject subject;
    struct version version;
};

static bool read_subject(struct request *request, struct subject *subject)
{
    const struct value *word = &request->command.arguments[0];
    int choice = jlx_word_to_choice(word->text, word->length, "@settings|@glyphs");
    if (choice < 0 && !jlx_word_is_name(word->text, word->length))
        return fail(&request->fault, FAULT_SYNTAX,
                    "the subject must be a layer's name, @settings or @glyphs, not %s",
                    jlx_quote(word->text, word->length).text);
    subject->kind = choice < 0 ? SUBJECT_LAYER : choice == 0 ? SUBJECT_SETTINGS : SUBJECT_GLYPHS;
    subject->name = layer_name(word->text, word->length);
    return true;
}

static void report(struct session *session, const struct watch *watch)
{
    session_print(session, "EVENT outdated item=%s\n", watch->subject.name.text);
}

static bool add_watch(struct session *session, const struct watch *wanted)
{
    struct watch *watches = (void *)session->watches.bytes;
    size_t count = session->watches.end / sizeof *watches;
    size_t place = 0;
    while (place < count && !layer_name_equal(&watches[place].subject.name, &wanted->subject.name))
        place++;
    if (place == count && count < WATCHES_MAX)
        return jlx_buffer_append(&session->watches, wanted, sizeof *wanted);
    if (place == count) {
        /* There are more watches than subjects, so one is of a layer that has been forgotten. */
        place = 0;
        while (place < count - 1 &&
               subject_version(&session->display->scene, &watches[place].subject, session->number)
                       .revision != 0)
            place++;
        report(session, &watches[place]);
    }
    memmove(&watches[place], &watches[place + 1], (count - place - 1) * sizeof *watches);
    watches[count - 1] = *wanted;
    return true;
}

void report_outdated(struct session *session)
{
    struct watch *watches = (void *)session->watches.bytes;
    bool may_watch = rights_include(&session->rights, RIGHT_READ) && !session->is_disconnected;
    size_t kept = 0;
    for (size_t i = 0; i < session->watches.end / sizeof *watches; i++) {
        struct version now =
            subject_version(&session->display->scene, &watches[i].subject, session->number);
        if (may_watch && now.revision == watches[i].version.revision &&
            now.is_gone == watches[i].version.is_gone)
            watches[kept++] = watches[i];
        else
            report(session, &watches[i]);
    }
    session->watches.end = kept * sizeof *watches;
}

static bool reply_with_form(struct request *request, const struct watch *watch,
                            const struct buffer *form)
{
    struct buffer *output = &request->session->output;
    enum { FIELDS_BYTES = 128 };
    if (form->end > FORM_BYTES_MAX)
        return fail(&request->fault, FAULT_LIMIT,
                    "its saved form is over %d KiB; it has too many long marquees",
                    FORM_BYTES_MAX / 1024);
    if (command_option(&request->command, OPTION_WATCH, false) &&
        !add_watch(request->session, watch))
        return fail_no_memory(&request->fault);
    if (!jlx_buffer_reserve(output, FIELDS_BYTES + BASE64_LENGTH(form->end)))
        return fail_no_memory(&request->fault);
    const struct layer *layer = scene_layer(&request->display->scene, &watch->subject.name);
    request_reply(request, " revision=%" PRId64 " gone=%s owned=%s data=",
                  watch->version.revision % REVISION_THIS_BOOT,
                  watch->version.is_gone ? "yes" : "no",
                  layer && layer->options.owner ? "yes" : "no");
    jlx_base64_encode((const uint8_t *)form->bytes, form->end, output->bytes + output->end);
    output->end += BASE64_LENGTH(form->end);
    return true;
}

bool handle_save(struct request *request)
{
    struct scene *scene = &request->display->scene;
    struct watch watch;
    if (!read_subject(request, &watch.subject))
        return false;
    scene_expire(scene);
    watch.version = subject_version(scene, &watch.subject, request->session->number);
    struct buffer form = {0};
    bool is_done = form_save(scene, &watch.subject, request->session->number, &form)
                       ? reply_with_form(request, &watch, &form)
                       : fail_no_memory(&request->fault);
    jlx_buffer_release(&form);
    return is_done;
}

bool handle_restore(struct request *request)
{
    struct fault *fault = &request->fault;
    struct restoring restoring = {.session = request->session->number,
                                  .z_max = rights_z_max(&request->session->rights),
                                  .may_take_focus =
                                      rights_include(&request->session->rights, RIGHT_KEYS)};
    struct bytes form;
    if (request->session->is_in_batch)
        return fail(fault, FAULT_STATE, "RESTORE cannot be part of a batch");
    if (!read_subject(request, &restoring.subject) ||
        !request_decode_base64(request, &request->command.arguments[1], &form))
        return false;
    if (!form_restore(&request->display->scene, &restoring, form.data, form.size, fault))
        return fail(fault, fault->code, "this saved form cannot be used: %s", fault->message);
    request_reply(request, " restored=%s", restoring.has_restored ? "yes" : "no");
    return true;
}
