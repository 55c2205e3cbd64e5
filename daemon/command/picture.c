/* QR and IMAGE. The worker makes the picture while the session waits, then the command reruns. */
#include <stdlib.h>

#include "daemon/command/request.h"
#include "daemon/command/worker.h"
#include "daemon/gfx/pictures.h"
#include "daemon/gfx/qr.h"
#include "protocol/util/utf8.h"

struct picture_job {
    struct job job;
    struct session *session; /* NULL once it has gone */
    bool is_finished, is_made;
    struct bitmap picture;
    struct fault fault;

    struct qr_request qr; /* its size is 0 for an image */
    struct image_request image;
    size_t size;
    uint8_t bytes[]; /* with a terminator */
};

static void free_job(struct picture_job *job)
{
    bitmap_release(&job->picture);
    free(job);
}

static void make_picture(struct job *base)
{
    struct picture_job *job = (struct picture_job *)base;
    job->is_made = job->qr.size ? picture_of_qr((const char *)job->bytes, job->size, &job->qr,
                                                &job->picture, &job->fault)
                                : picture_of_image(job->bytes, job->size, &job->image,
                                                   &job->picture, &job->fault);
}

static void finish(struct job *base)
{
    struct picture_job *job = (struct picture_job *)base;
    job->is_finished = true;
    if (job->session)
        job->session->wake(job->session->owner);
    else
        free_job(job);
}

void picture_job_abandon(struct session *session)
{
    if (session->job && session->job->is_finished)
        free_job(session->job);
    else if (session->job)
        session->job->session = NULL;
    session->job = NULL;
}

static struct picture_job *new_job(struct request *request, size_t capacity)
{
    struct picture_job *job = calloc(1, sizeof *job + capacity + 1);
    if (!job) {
        jlx_fault_set(&request->fault, FAULT_LIMIT, "out of memory");
        return NULL;
    }
    job->job = (struct job){.run = make_picture, .finish = finish};
    job->session = request->session;
    return job;
}

static bool start_job(struct request *request, struct picture_job *job)
{
    if (!worker_add(job->qr.size ? request->display->qr_worker : request->display->image_worker,
                    &job->job)) {
        free(job);
        return fail(&request->fault, FAULT_LIMIT, "there is no thread or memory for the picture");
    }
    request->session->job = job;
    return request_postpone(request);
}

/* A clipped code would be of no use, so it shrinks to the room there is on the screen. */
static int room_for_code(const struct target *target)
{
    return MIN(target->seen.width - target->x, target->seen.height - target->y);
}

static bool draw(struct request *request, const struct target *target,
                 const struct picture_job *job)
{
    struct rect area =
        rect_moved(bitmap_bounds(&job->picture), MAX(target->x, 0), MAX(target->y, 0));
    bool is_ink = !job->qr.size && image_is_pbm(job->bytes, job->size);
    enum picture_kind kind = job->qr.size ? PICTURE_CODE : is_ink ? PICTURE_NONE : PICTURE_PHOTO;
    return request_submit(request, &(struct op){.kind = OP_BLIT,
                                                .shows = kind,
                                                .layer = target->layer,
                                                .area = rect_intersection(area, target->bounds),
                                                .blit = {job->picture, BLEND_COPY, NULL}});
}

static bool take_result(struct request *request)
{
    const struct picture_job *job = request->session->job;
    if (!job->is_finished)
        return request_postpone(request);
    struct target target;
    request->fault = job->fault;
    if (!job->is_made || !request_target(request, ORIGIN_POINT, &target))
        return false;
    if (!job->qr.size || job->qr.size <= room_for_code(&target))
        return draw(request, &target, job);
    /* The layer has been moved or made smaller meanwhile. */
    picture_job_abandon(request->session);
    return request_yield(request);
}

/* Phones read UTF-8, so GBK is converted. Otherwise hex=yes can carry any bytes. */
static struct picture_job *new_qr_job(struct request *request, struct bytes bytes)
{
    struct text text;
    bool is_text = !command_option(&request->command, OPTION_HEX, false) ||
                   request->session->encoding != ENCODING_UTF8;
    if (is_text && !request_decode_text(request, bytes, &text))
        return NULL;
    bool converts = is_text && request->session->encoding != ENCODING_UTF8 && !text.is_cut;
    struct picture_job *job = new_job(request, converts ? 4 * (size_t)text.length : bytes.size);
    for (int i = 0; job && converts && i < text.length; i++)
        job->size +=
            jlx_utf8_encode(charset_plain(text.characters[i]), (char *)job->bytes + job->size);
    if (job && !converts)
        memcpy(job->bytes, bytes.data, job->size = bytes.size);
    return job;
}

bool handle_qr(struct request *request)
{
    const struct command *command = &request->command;
    if (request->session->job)
        return take_result(request);
    struct target target;
    struct bytes bytes;
    if (!request_target(request, ORIGIN_POINT, &target) || !request_text_bytes(request, &bytes))
        return false;
    if (bytes.size == 0)
        return fail(&request->fault, FAULT_SYNTAX, "text is missing; usage: %s",
                    verb_usage(&verbs[VERB_QR]).text);
    int room = room_for_code(&target);
    if (room <= 0)
        return fail(&request->fault, FAULT_RANGE, "this QR code would be beyond the screen's edge");
    struct picture_job *job = new_qr_job(request, bytes);
    if (!job)
        return false;
    job->qr = (struct qr_request){
        .size = MIN(command_argument(command, 2), room),
        .quiet = command_option(command, OPTION_QUIET, 0),
        .module = command_option(command, OPTION_MODULE, 1),
        .ink_is_light = request->display->traits.is_emissive,
        .level = (enum qr_level)command_option(command, OPTION_LEVEL, QR_LEVEL_L),
        .eci = (enum qr_eci)command_option(command, OPTION_ECI, QR_ECI_AUTO),
        .keeps_spaces = command_option(command, OPTION_HEX, false),
    };
    return start_job(request, job);
}

bool handle_image(struct request *request)
{
    const struct command *command = &request->command;
    if (request->session->job)
        return take_result(request);
    struct target target;
    if (!request_target(request, ORIGIN_POINT, &target))
        return false;
    struct image_request wanted = {
        .width = command_option(command, OPTION_WIDTH, 0),
        .height = command_option(command, OPTION_HEIGHT, 0),
        .visible = rect_moved(target.bounds, -target.x, -target.y),
        .dither = (enum dither)command_option(command, OPTION_DITHER, DITHER_DIFFUSE),
        .background = (enum background)command_option(command, OPTION_BACKGROUND, BACKGROUND_AUTO),
        .depth = request->display->traits.depth,
        .ink_is_light = request->display->traits.is_emissive,
    };
    if (MAX(wanted.width, wanted.height) > IMAGE_SIDE_MAX)
        return fail(&request->fault, FAULT_RANGE, "width and height must be 1..%d", IMAGE_SIDE_MAX);
    struct bytes file;
    struct picture_job *job = request_decode_base64(request, &command->arguments[2], &file)
                                  ? new_job(request, file.size)
                                  : NULL;
    if (!job)
        return false;
    job->image = wanted;
    memcpy(job->bytes, file.data, job->size = file.size);
    return start_job(request, job);
}
