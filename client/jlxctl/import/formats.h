/* The readers behind import_image(), which cleans up after a failure. */
#ifndef JLXCTL_IMPORT_FORMATS_H
#define JLXCTL_IMPORT_FORMATS_H

#include "client/jlxctl/import/import.h"

bool import_bmp(const uint8_t *bytes, size_t size, struct backdrop *backdrop, struct image *image,
                struct fault *fault);
bool import_jpeg(const uint8_t *bytes, size_t size, struct image *image, struct fault *fault);

/* XBM too, which is C. `text` is terminated, with lines that end in LF. */
bool import_array(const char *text, const struct import_options *options, struct image *image,
                  struct import_report *report, struct fault *fault);

#endif
