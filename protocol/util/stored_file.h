/* What jlxd and jlx-mqtt both do so that an outdated state file is never taken for a current one.
 */
#ifndef UTIL_STORED_FILE_H
#define UTIL_STORED_FILE_H

#include <stdbool.h>

/* Makes the file's creation, renaming or removal outlast a power cut. False sets errno. */
bool stored_file_sync_folder(const char *path);

/*
 * For a file that cannot be brought up to date. It is cut to one byte, or else, as on a read-only
 * disk, marked as outdated by a file in memory, which lasts until the next boot.
 */
void stored_file_invalidate(const char *path);

/* Whether it has that mark, or is read-only, so that whoever wrote it may have had more to write.
 */
bool stored_file_is_in_doubt(const char *path);

#endif
