/*
 * The panel thread, as the event loop sees it. No call here waits for a wire, except
 * panel_close() and panel_dump_rom().
 */
#ifndef PANEL_PANEL_H
#define PANEL_PANEL_H

#include "daemon/panel/submission.h"
#include "protocol/util/fault.h"

struct hardware_config;
struct panel;

/* What clients can know. Sizes are after rotation. The strings are static. */
struct panel_traits {
    const char *model, *bus;
    int width, height, depth;
    int default_contrast;
    bool has_contrast;
    bool has_text;   /* the controller has a character layer */
    bool is_upright; /* neither rotated nor mirrored */
    bool has_backlight;
    bool is_simulated;
    bool is_emissive; /* ink is light, as on an OLED */
    bool has_colour;
    struct colours colours;
    int dim_ms, blank_ms, shift_ms; /* for the scene to keep; 0 is never */
};

enum rom_presence { ROM_ABSENT, ROM_PROBING, ROM_PRESENT };

struct panel_status {
    uint64_t shown; /* the newest ticket that is on the glass */
    bool is_down;
    struct fault trouble;  /* why, while it is down */
    enum rom_presence rom; /* of a ROM on a bus; a dump is not the panel's business */
    uint64_t flushes, bus_bytes, bus_calls, bus_errors, rom_reads;
};

/*
 * Starts the thread, which leaves the hardware alone until the first panel_submit(). A device that
 * cannot be opened is no failure here: the panel is down until it can. `config` must outlive it.
 */
struct panel *panel_open(const struct hardware_config *config, struct fault *fault);

/* Those that suit the device as it was last seen. A framebuffer's size, depth and colour can
 * change. */
struct panel_traits panel_traits(struct panel *panel);

/* Shows the last submission, with one more try if that fails, and ends the thread. Accepts NULL. */
void panel_close(struct panel *panel);

/*
 * Copies it into the mailbox, over any that is still there. The panel is down for as long as the
 * frames do not suit panel_traits(). Returns a ticket; tickets rise from 1.
 */
uint64_t panel_submit(struct panel *panel, const struct submission *submission);

void panel_status(struct panel *panel, struct panel_status *status);

/*
 * An eventfd for the caller to read. It fires when the panel goes down or comes back, when its
 * traits change, when the ROM's presence changes or a read of it ends, and as
 * panel_notify_when_shown() asks.
 */
int panel_notice_fd(const struct panel *panel);

/* -1, or a descriptor to call panel_check_device() for whenever it is readable. */
int panel_device_fd(const struct panel *panel);
void panel_check_device(struct panel *panel);

/* Asks for a notice once `ticket` is on the glass; at once if it is already. */
void panel_notify_when_shown(struct panel *panel, uint64_t ticket);

/* For the watchdog: has the thread been inside one piece of work for longer than this? */
bool panel_is_stuck(struct panel *panel, int milliseconds);

/*
 * Fills a zeroed `glass` with what the simulator shows, unrotated and with inversion and power
 * applied. Its text is filled only with has_text, and is blank while the glass is dark. The caller
 * releases it. False on real hardware or out of memory.
 */
bool panel_read_glass(struct panel *panel, struct submission *glass);

enum { ROM_SIZE = 256 * 1024, ROM_READ_MAX = 34 };

struct rom_read {
    uint32_t address, length;
    bool succeeded;
    uint8_t bytes[ROM_READ_MAX];
};

/*
 * Queues a read; false if the queue is full, which a notice will follow. Every queued read comes
 * back through panel_take_rom_read(). After a failed one the ROM is absent until it probes well.
 */
bool panel_request_rom_read(struct panel *panel, uint32_t address, uint32_t length);
bool panel_take_rom_read(struct panel *panel, struct rom_read *read);

/* Reads all ROM_SIZE bytes of a ROM on a bus, on the calling thread and with no panel open. */
bool panel_dump_rom(const struct hardware_config *config, uint8_t *image, struct fault *fault);

#endif
