/* The files that a user asks a program to write. */
#ifndef UTIL_FILE_SAVE_H
#define UTIL_FILE_SAVE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/*
 * A file is replaced whole or not at all. A link, device or pipe is written through, and "-" is
 * standard output. On failure errno says why.
 */
bool file_save(const char *path, const uint8_t *bytes, size_t size);

#endif
