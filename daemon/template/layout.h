/* From a template's contents and a size to a box for each cell. It keeps nothing between calls. */
#ifndef TEMPLATE_LAYOUT_H
#define TEMPLATE_LAYOUT_H

#include "daemon/template/content.h"

/* FAULT_RANGE if the rows that are not optional cannot fit. No two tiles overlap. */
bool template_lay_out(const struct contents *contents, struct typesetter *typesetter,
                      struct rect area, struct placement *placements, struct fault *fault);

#endif
