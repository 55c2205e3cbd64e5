/* QR codes as bitmaps, which the caller releases. No shared state: any thread may call. */
#ifndef GFX_QR_H
#define GFX_QR_H

#include "daemon/gfx/bitmap.h"
#include "protocol/util/fault.h"

/* In the order of the options level= and eci=. */
enum qr_level { QR_LEVEL_L, QR_LEVEL_M, QR_LEVEL_Q, QR_LEVEL_H };
enum qr_eci { QR_ECI_AUTO, QR_ECI_NO };

struct qr_request {
    int size;   /* of the square, which has the code in its middle */
    int quiet;  /* the least margin, in squares; 0 to choose */
    int module; /* the least size of one, in pixels */
    bool ink_is_light;
    enum qr_level level; /* the least error correction */
    enum qr_eci eci;
    bool keeps_spaces; /* at the end of the text */
};

/* The time that it takes is bounded by the request's size, however long the text is. */
bool picture_of_qr(const char *bytes, size_t length, const struct qr_request *request,
                   struct bitmap *picture, struct fault *fault);

#endif
