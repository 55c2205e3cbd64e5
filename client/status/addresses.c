#include "client/status/addresses.h"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/util/words.h"

enum { ROUTES_MAX = 16, COLUMNS_MAX = 11, LINK_LOCAL_PREFIX = 0xA9FE };

/* What an interface is good for, the best first. */
enum use { USE_DEFAULT_IPV4, USE_DEFAULT_IPV6, USE_LOCAL, USE_GUESTS };

struct routes {
    struct route {
        char interface[IF_NAMESIZE];
        enum use use;
        uint32_t metric, gateway; /* the gateway is IPv4, in network order, or 0 */
    } defaults[ROUTES_MAX];
    int count;
};

/* The columns of a table of routes in /proc. */
struct table {
    const char *path;
    enum use use;
    int columns, interface, mask, metric, metric_base;
};

static void read_default_routes(struct routes *routes, const char *root, const struct table *table)
{
    char path[PATH_MAX], line[256];
    snprintf(path, sizeof path, "%s%s", root, table->path);
    FILE *file = fopen(path, "re");
    if (!file)
        file = fopen(table->path, "re");
    if (!file)
        return;
    while (routes->count < ROUTES_MAX && fgets(line, sizeof line, file)) {
        const char *words[COLUMNS_MAX] = {0};
        char *rest = NULL;
        for (int i = 0; i < table->columns; i++)
            words[i] = strtok_r(i == 0 ? line : NULL, " \t\n", &rest);
        if (!words[table->columns - 1] || words[table->mask][strspn(words[table->mask], "0")])
            continue;
        struct route *route = &routes->defaults[routes->count++];
        snprintf(route->interface, sizeof route->interface, "%s", words[table->interface]);
        route->use = table->use;
        route->metric = (uint32_t)strtoul(words[table->metric], NULL, table->metric_base);
        route->gateway = table->use == USE_DEFAULT_IPV4 ? (uint32_t)strtoul(words[2], NULL, 16) : 0;
    }
    fclose(file);
}

static bool serves_guests(const char *interface)
{
    static const char *const prefixes[] = {"docker",  "veth",   "virbr",  "lxcbr",   "lxdbr",
                                           "incusbr", "podman", "cni",    "flannel", "balena",
                                           "hassio",  "vmnet",  "vboxnet"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (strncmp(interface, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    /* Docker's further networks have 12 hex digits, unlike OpenWrt's br-lan. */
    return strncmp(interface, "br-", 3) == 0 && strspn(interface + 3, "0123456789abcdef") == 12;
}

static uint32_t ipv4_of(const struct sockaddr *address)
{
    const struct sockaddr_in *four = (const void *)address;
    return four ? four->sin_addr.s_addr : 0;
}

/* By the use of its interface, then by the route's metric, then among that interface's own. */
static uint64_t cost_of(const struct ifaddrs *entry, const struct routes *routes)
{
    enum { BESIDE_GATEWAY, IPV4, IPV6, SELF_ASSIGNED, METRIC_SHIFT = 2, USE_SHIFT = 34 };
    bool is_ipv4 = entry->ifa_addr->sa_family == AF_INET;
    uint32_t own = is_ipv4 ? ipv4_of(entry->ifa_addr) : 0;
    uint64_t kind = !is_ipv4 ? IPV6 : ntohl(own) >> 16 == LINK_LOCAL_PREFIX ? SELF_ASSIGNED : IPV4;
    uint64_t cost = (uint64_t)(serves_guests(entry->ifa_name) ? USE_GUESTS : USE_LOCAL)
                    << USE_SHIFT;
    cost |= kind;
    size_t length = strcspn(entry->ifa_name, ":"); /* eth0:1 is a further address of eth0 */
    for (int i = 0; i < routes->count && kind != SELF_ASSIGNED; i++) {
        const struct route *route = &routes->defaults[i];
        if (strncmp(route->interface, entry->ifa_name, length) != 0 || route->interface[length])
            continue;
        bool is_beside =
            is_ipv4 && route->gateway && !((own ^ route->gateway) & ipv4_of(entry->ifa_netmask));
        uint64_t routed = (uint64_t)route->use << USE_SHIFT |
                          (uint64_t)route->metric << METRIC_SHIFT |
                          (is_beside ? BESIDE_GATEWAY : kind);
        cost = routed < cost ? routed : cost;
    }
    return cost;
}

/* False for one that is of no use to somebody who wants to reach this machine. */
static bool format_address(const struct ifaddrs *entry, char text[INET6_ADDRSTRLEN])
{
    if (!entry->ifa_addr ||
        (entry->ifa_flags & (IFF_UP | IFF_RUNNING | IFF_LOOPBACK)) != (IFF_UP | IFF_RUNNING))
        return false;
    const struct sockaddr_in *four = (const void *)entry->ifa_addr;
    const struct sockaddr_in6 *six = (const void *)entry->ifa_addr;
    if (entry->ifa_addr->sa_family == AF_INET)
        return inet_ntop(AF_INET, &four->sin_addr, text, INET6_ADDRSTRLEN);
    return entry->ifa_addr->sa_family == AF_INET6 && !IN6_IS_ADDR_LINKLOCAL(&six->sin6_addr) &&
           inet_ntop(AF_INET6, &six->sin6_addr, text, INET6_ADDRSTRLEN);
}

/* Keeps the list in order of cost, and drops the last if it is full. Returns the new count. */
static int insert(struct address *list, int count, const struct address *address)
{
    int place = count;
    for (; place > 0 && list[place - 1].cost > address->cost; place--)
        if (place < ADDRESSES_MAX)
            list[place] = list[place - 1];
    if (place < ADDRESSES_MAX)
        list[place] = *address;
    return count + (count < ADDRESSES_MAX);
}

int addresses_find(const char *root, struct address found[ADDRESSES_MAX])
{
    static const struct table tables[] = {
        {"/proc/net/route", USE_DEFAULT_IPV4, .columns = 8, .interface = 0, .mask = 7, .metric = 6,
         .metric_base = 10},
        {"/proc/net/ipv6_route", USE_DEFAULT_IPV6, .columns = 10, .interface = 9, .mask = 1,
         .metric = 5, .metric_base = 16},
    };
    struct routes routes = {0};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        read_default_routes(&routes, root, &tables[i]);
    struct ifaddrs *list = NULL;
    if (getifaddrs(&list) != 0)
        return 0;
    int count = 0;
    for (const struct ifaddrs *entry = list; entry; entry = entry->ifa_next) {
        struct address address;
        if (!format_address(entry, address.text))
            continue;
        snprintf(address.interface, sizeof address.interface, "%s", entry->ifa_name);
        address.cost = cost_of(entry, &routes);
        count = insert(found, count, &address);
    }
    freeifaddrs(list);
    return count;
}
