/* The addresses by which somebody could reach this machine. */
#ifndef STATUS_ADDRESSES_H
#define STATUS_ADDRESSES_H

#include <net/if.h>
#include <netinet/in.h>
#include <stdint.h>

enum { ADDRESSES_MAX = 64 };

struct address {
    char interface[IF_NAMESIZE];
    char text[INET6_ADDRSTRLEN];
    uint64_t cost; /* the lowest is the most useful */
};

/* Returns how many it found. The one on the default route is first. `root` is where /proc is. */
int addresses_find(const char *root, struct address found[ADDRESSES_MAX]);

#endif
