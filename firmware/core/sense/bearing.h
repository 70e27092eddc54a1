/* Where on its arc a side sensor's echo came from.
 *
 * The pings before and after tell: the range falls as the sensor nears the source, at a rate that
 * is the sine of the bearing. And a surface ends at the trailing rim of the last cone that heard
 * it, which undoes the cone's habit of making gaps look shorter.
 */
#ifndef CORNU_BEARING_H
#define CORNU_BEARING_H

#include "sense/pings.h"

/* False if the ping heard nothing, or nothing that enough others bear out. */
bool cornu_locate_echo(const cornu_pings *pings, uint32_t index, cornu_point *source);

#endif
