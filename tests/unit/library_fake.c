#include "tests/unit/library_fake.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "tests/unit/unit.h"

enum { ANSWERS_MAX = 64, PATIENCE_MS = 30000 };

const char fake_hang_up[] = "(hang up)";

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct fake {
    char folder[32], hidden[64];
    struct sockaddr_un address;
    int listener, connection;
    pthread_t thread;
    struct jlx *client;
    const char *answers[ANSWERS_MAX];
    int queued, used;
    char heard[4096];
} fake;

static void answer(const char *line)
{
    pthread_mutex_lock(&lock);
    size_t length = strlen(fake.heard);
    snprintf(fake.heard + length, sizeof fake.heard - length, "%s", line);
    const char *reply = fake.used < fake.queued ? fake.answers[fake.used++] : "OK\n";
    if (reply == fake_hang_up)
        shutdown(fake.connection, SHUT_RDWR);
    else
        send(fake.connection, reply, strlen(reply), MSG_NOSIGNAL);
    pthread_mutex_unlock(&lock);
}

static void set_connection(int connection)
{
    pthread_mutex_lock(&lock);
    fake.connection = connection;
    pthread_mutex_unlock(&lock);
}

static void *serve(void *unused)
{
    char *line = NULL;
    size_t capacity = 0;
    for (int connection; (connection = accept4(fake.listener, NULL, NULL, SOCK_CLOEXEC)) >= 0;) {
        set_connection(connection);
        FILE *stream = fdopen(connection, "r");
        if (!stream)
            abort();
        while (getline(&line, &capacity, stream) > 0)
            answer(line);
        set_connection(-1);
        fclose(stream);
    }
    free(line);
    return unused;
}

struct jlx *fake_start(void)
{
    fake_finish(); /* after a test that ended early */
    fake = (struct fake){.folder = "/tmp/jlxXXXXXX", .address.sun_family = AF_UNIX};
    REQUIRE(mkdtemp(fake.folder));
    snprintf(fake.address.sun_path, sizeof fake.address.sun_path, "%s/sock", fake.folder);
    snprintf(fake.hidden, sizeof fake.hidden, "%s/hidden", fake.folder);
    fake.connection = -1;
    fake.listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    REQUIRE(fake.listener >= 0);
    REQUIRE(bind(fake.listener, (struct sockaddr *)&fake.address, sizeof fake.address) == 0);
    REQUIRE(listen(fake.listener, 8) == 0 && pthread_create(&fake.thread, NULL, serve, NULL) == 0);
    fake.client = jlx_new(fake.address.sun_path);
    REQUIRE(fake.client);
    jlx_set_timeout(fake.client, PATIENCE_MS);
    return fake.client;
}

void fake_finish(void)
{
    if (!fake.client)
        return;
    jlx_free(fake.client);
    fake.client = NULL;
    shutdown(fake.listener, SHUT_RDWR);
    pthread_join(fake.thread, NULL);
    close(fake.listener);
    unlink(fake.address.sun_path);
    rmdir(fake.folder);
}

void fake_answer(const char *reply)
{
    REQUIRE(fake.queued < ANSWERS_MAX);
    pthread_mutex_lock(&lock);
    fake.answers[fake.queued++] = reply;
    pthread_mutex_unlock(&lock);
}

void fake_say(const char *text)
{
    pthread_mutex_lock(&lock);
    CU_ASSERT(send(fake.connection, text, strlen(text), MSG_NOSIGNAL) == (ssize_t)strlen(text));
    pthread_mutex_unlock(&lock);
}

void fake_restart(void)
{
    pthread_mutex_lock(&lock);
    CU_ASSERT(shutdown(fake.connection, SHUT_RDWR) == 0);
    pthread_mutex_unlock(&lock);
}

void fake_set_down(bool is_down)
{
    const char *path = fake.address.sun_path;
    CU_ASSERT(rename(is_down ? path : fake.hidden, is_down ? fake.hidden : path) == 0);
}

bool fake_heard(const char *lines)
{
    pthread_mutex_lock(&lock);
    bool is_same = strcmp(fake.heard, lines) == 0;
    if (!is_same)
        printf("expected:\n%sheard:\n%s", lines, fake.heard);
    fake.heard[0] = '\0';
    pthread_mutex_unlock(&lock);
    return is_same;
}

void fake_take_heard(char *lines, size_t capacity)
{
    pthread_mutex_lock(&lock);
    snprintf(lines, capacity, "%s", fake.heard);
    fake.heard[0] = '\0';
    pthread_mutex_unlock(&lock);
}
