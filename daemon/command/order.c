#include "daemon/command/order.h"

#include "daemon/command/request.h"

enum {
    WAIT_MS = 3000,
    /* A connection with more to come claims every layer, as reading on would hold others up. */
    SCANNED_LINES_MAX = 8192,
    SCANNED_CLAIMS_MAX = 256,
    CLAIMS_MAX = 1024,
};

/* Values of `until`, beyond any line's number. */
#define UNTIL_COMMIT (UINT64_MAX - 1)
#define UNTIL_END UINT64_MAX

/* A layer that a closed session may yet change, or may not change any more. */
struct claim {
    struct layer_name layer;
    uint64_t until; /* it lasts until the session has read this many lines */
    bool is_overtaken;
};

static size_t claim_count(const struct order *order)
{
    return order->claims.end / sizeof(struct claim);
}

static struct claim *find_claim(const struct order *order, const struct layer_name *layer)
{
    struct claim *claims = (void *)order->claims.bytes;
    for (size_t i = 0; i < claim_count(order); i++)
        if (layer_name_equal(&claims[i].layer, layer))
            return &claims[i];
    return NULL;
}

/* NULL if there is no room for another. */
static struct claim *make_claim(struct order *order, const struct layer_name *layer, size_t limit)
{
    if (!find_claim(order, layer) && claim_count(order) < limit)
        jlx_buffer_append(&order->claims, &(struct claim){.layer = *layer}, sizeof(struct claim));
    return find_claim(order, layer);
}

static void claim(struct order *order, const struct layer_name *layer, uint64_t until)
{
    struct claim *made = make_claim(order, layer, SCANNED_CLAIMS_MAX);
    if (made)
        made->until = MAX(made->until, until);
    order->claims_all |= !made;
}

static void end_batch(struct order *order, uint64_t until)
{
    struct claim *claims = (void *)order->claims.bytes;
    for (size_t i = 0; i < claim_count(order); i++)
        if (claims[i].until == UNTIL_COMMIT)
            claims[i].until = until;
}

/* False for a command that changes nothing in the scene. */
static bool find_subject(const struct command *command, const struct layer_name *selected,
                         struct layer_name *layer)
{
    enum verb_kind kind = command_kind(command);
    bool names_layer = kind == KIND_DRAWS || command->verb == VERB_RESTORE;
    *layer = names_layer ? command_layer(command, selected) : (struct layer_name){0};
    if (layer->text[0] == '@')
        *layer = (struct layer_name){0};
    return kind == KIND_DRAWS || (kind == KIND_SETS && command->verb != VERB_KEY);
}

/* A forecast, which takes each line to succeed. Where it is wrong, the session is overtaken. */
static void scan_input(struct session *session)
{
    struct order *order = &session->order;
    struct layer_name selected = session->layer;
    bool is_in_batch = session->is_in_batch;
    uint64_t lines = session->lines_read;
    for (size_t at = session->input.start; at < session->input.end && !order->claims_all;) {
        const char *line = session->input.bytes + at;
        const char *feed = memchr(line, '\n', session->input.end - at);
        size_t length = feed ? (size_t)(feed - line) : session->input.end - at;
        at += length + 1;
        order->claims_all = lines - session->lines_read >= SCANNED_LINES_MAX;
        struct value text = session_trim_line(line, length, lines++ == 0);
        struct command command;
        struct fault ignored;
        struct layer_name layer;
        if (!command_parse(text.text, text.length, &command, &ignored))
            continue;
        bool ends_batch = command.verb == VERB_COMMIT || command.verb == VERB_ABORT;
        is_in_batch = command.verb == VERB_BEGIN || (is_in_batch && !ends_batch);
        if (ends_batch)
            end_batch(order, lines);
        if (!find_subject(&command, &selected, &layer))
            continue;
        bool is_owned = command_option(&command, OPTION_OWNED, false);
        claim(order, &layer, is_owned ? UNTIL_END : is_in_batch ? UNTIL_COMMIT : lines);
        if (command.verb == VERB_LAYER)
            selected = layer;
        else if (command.verb == VERB_DROP && layer_name_equal(&layer, &selected))
            selected = layer_name(MAIN_LAYER, strlen(MAIN_LAYER));
    }
}

static void scan(struct session *session)
{
    const struct content *content = &session->display->scene.content;
    for (int i = 0; i < content->layer_count; i++)
        if (content->layers[i]->options.owner == session->number)
            claim(&session->order, &content->layers[i]->name, UNTIL_END);
    for (struct op *op = NULL; (op = batch_next_op(&session->batch, op));)
        claim(&session->order, &op->layer, UNTIL_COMMIT);
    scan_input(session);
    session->order.is_scanned = true;
}

static bool is_overtaken(const struct order *order, const struct layer_name *layer)
{
    const struct claim *found = find_claim(order, layer);
    return order->is_overtaken_in_all || (found && found->is_overtaken);
}

static bool holds_up(struct session *closed, const struct layer_name *layer)
{
    /* One that has no right to the layer must not be able to delay it. */
    bool is_stranger = session_lacks_token(closed) && closed->lines_read > 0;
    if (is_stranger || !rights_cover(&closed->rights, layer) || is_overtaken(&closed->order, layer))
        return false;
    if (!closed->input_has_ended)
        return true;
    if (!closed->order.is_scanned)
        scan(closed);
    const struct claim *found = find_claim(&closed->order, layer);
    return closed->order.claims_all || (found && closed->lines_read < found->until);
}

static struct session *closed_before(const struct session *session, const struct session *later)
{
    return later->order.is_closed ? TAILQ_PREV(later, closed_sessions, order.link)
                                  : TAILQ_LAST(&session->display->closed, closed_sessions);
}

static bool admit_to(struct request *request, const struct layer_name *layer)
{
    struct session *session = request->session;
    struct order *order = &session->order;
    int64_t now = request->display->scene.now.uptime;
    if (is_overtaken(order, layer))
        return fail(&request->fault, FAULT_STATE,
                    "this connection has closed, and a later one has drawn there since");
    bool may_wait = order->overtakes_at == 0 || now < order->overtakes_at;
    for (struct session *each = session; may_wait && (each = closed_before(session, each));) {
        if (!holds_up(each, layer))
            continue;
        order->awaited = each;
        order->overtakes_at = order->overtakes_at ? order->overtakes_at : now + WAIT_MS;
        return request_postpone(request);
    }
    for (struct session *each = session; (each = closed_before(session, each));) {
        struct claim *made = make_claim(&each->order, layer, CLAIMS_MAX);
        if (made)
            made->is_overtaken = true;
        each->order.is_overtaken_in_all |= !made;
    }
    return true;
}

static bool admit_batch(struct request *request)
{
    struct session *session = request->session;
    const struct layer_name *last = NULL;
    for (struct op *op = NULL; (op = batch_next_op(&session->batch, op)); last = &op->layer) {
        if ((last && layer_name_equal(last, &op->layer)) || admit_to(request, &op->layer))
            continue;
        if (session->is_waiting)
            return false;
        /* COMMIT must still close the batch. */
        session->batch.overflow = request->fault;
        break;
    }
    return true;
}

bool order_admits(struct request *request)
{
    struct session *session = request->session;
    struct order *order = &session->order;
    bool is_commit = request->command.verb == VERB_COMMIT;
    if (!order->has_new_input && TAILQ_EMPTY(&request->display->closed) && !order->overtakes_at)
        return true;
    struct layer_name layer;
    if (!find_subject(&request->command, &session->layer, &layer) && !is_commit)
        return true;
    if (order->has_new_input)
        order->find_closed(session->owner);
    order->has_new_input = false;
    order->awaited = NULL;
    bool is_admitted = is_commit ? admit_batch(request) : admit_to(request, &layer);
    if (!order->awaited)
        order->overtakes_at = 0;
    return is_admitted;
}

void order_note_closed(struct session *session, struct session *later)
{
    if (session->order.is_closed)
        return;
    if (later && later->order.is_closed)
        TAILQ_INSERT_BEFORE(later, session, order.link);
    else
        TAILQ_INSERT_TAIL(&session->display->closed, session, order.link);
    session->order.is_closed = true;
}

void order_end_turn(struct session *session)
{
    if (!session->order.is_closed)
        return;
    for (struct watcher *each = LIST_FIRST(&session->display->watchers); each;
         each = LIST_NEXT(each, link)) {
        struct session *other = each->context;
        if (other->order.awaited == session) {
            other->order.awaited = NULL;
            other->wake(other->owner);
        }
    }
}

void order_forget(struct session *session)
{
    order_end_turn(session);
    if (session->order.is_closed)
        TAILQ_REMOVE(&session->display->closed, session, order.link);
    jlx_buffer_release(&session->order.claims);
    session->order = (struct order){0};
}
