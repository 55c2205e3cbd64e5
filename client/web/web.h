/* What the parts of jlx-web share. */
#ifndef WEB_WEB_H
#define WEB_WEB_H

#include "client/gateway/notice.h"
#include "client/gateway/saved_forms.h"
#include "client/web/guard.h"
#include "client/web/peers.h"
#include "protocol/image/screenshot.h"

struct web {
    struct gateway gateway;
    struct guard guard;
    bool is_read_only;

    struct link *link; /* for questions and for the forms; it runs no visitor's commands */
    bool is_ready;     /* connected, and the forms restored */
    char trouble[768]; /* why not */
    struct saved_forms *forms;
    struct notice_screen notice_screen;
    struct glass_look look; /* for the snapshot that is being taken */

    struct peers peers;
    struct viewers *viewers;
    int running_scripts;
};

#endif
