// SPDX-License-Identifier: GPL-2.0-or-later
/* Puts the kernel's receive stamps, which are on the wall clock, on the engine's clock. */
#ifndef ANTD_DAEMON_NET_STAMP_H
#define ANTD_DAEMON_NET_STAMP_H

#include "antd/engine/engine.h"

/* How far the wall clock is ahead, and was before it was last set. */
struct antd_wall_clock {
	ant_time_t offset, earlier_offset;
	ant_time_t set; /* when that was noticed */
};

/* `wall` and `now` are the present on the two clocks. The result is never early. */
ant_time_t antd_stamp_convert(struct antd_wall_clock *clock, ant_time_t stamp, ant_time_t wall,
			      ant_time_t now);

#endif
