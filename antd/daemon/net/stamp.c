// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/net/stamp.h"

#define LEAST_STEP ANT_MS
/* A packet waits this long only if the daemon stood still. */
#define MAX_AGE (2 * ANT_SECOND)

/* An early arrival would pass for a silent neighbour or a faster link; a late one is only noise. */
ant_time_t antd_stamp_convert(struct antd_wall_clock *clock, ant_time_t stamp, ant_time_t wall,
			      ant_time_t now)
{
	ant_time_t arrived = stamp - (wall - now), if_older;

	if (llabs(wall - now - clock->offset) > LEAST_STEP) {
		clock->earlier_offset = clock->offset;
		clock->set = now;
	}
	clock->offset = wall - now;

	/* It may have been stamped before the clock was set. */
	if_older = stamp - clock->earlier_offset;
	if (if_older <= clock->set && (if_older > arrived || arrived > now + LEAST_STEP))
		arrived = if_older;
	return MIN(MAX(arrived, now - MAX_AGE), now);
}
