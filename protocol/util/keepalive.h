/* The options of every TCP socket, in the daemon and its clients. */
#ifndef UTIL_KEEPALIVE_H
#define UTIL_KEEPALIVE_H

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/param.h>
#include <sys/socket.h>

#include "protocol/util/words.h"

enum { KEEPALIVE_DEFAULT_S = 60 };

/* Sends small writes at once, and notices within `seconds` that the peer's machine has gone. */
static inline void tune_tcp(int socket, int seconds)
{
    const int options[][3] = {
        {IPPROTO_TCP, TCP_NODELAY, 1},
        {SOL_SOCKET, SO_KEEPALIVE, 1},
        {IPPROTO_TCP, TCP_KEEPIDLE, seconds / 2},
        {IPPROTO_TCP, TCP_KEEPINTVL, MAX(seconds / 6, 1)},
        {IPPROTO_TCP, TCP_KEEPCNT, 3},
    };
    for (size_t i = 0; i < COUNT_OF(options); i++)
        setsockopt(socket, options[i][0], options[i][1], &options[i][2], sizeof(int));
}

#endif
