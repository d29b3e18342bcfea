// SPDX-License-Identifier: GPL-2.0-or-later
/* The destination that a sampled packet travels to, also by another protocol's recursive route. */
#ifndef ANTD_DAEMON_SENSE_DESTINATION_H
#define ANTD_DAEMON_SENSE_DESTINATION_H

#include "antd/daemon/core/interface.h"

struct antd_sample {
	const struct antd_interface *link; /* by which it left */
	uint32_t flow;
	uint32_t group; /* the id in its kernel route */
};

/* 0 if there is none. */
ant_dest_id_t antd_destination_of(const struct antd_interface *link, const struct prefix *address,
				  uint32_t flow);
/* Sets `dest` if the group leads to one. */
DECLARE_HOOK(antd_sample_routed, (const struct antd_sample *sample, ant_dest_id_t *dest),
	     (sample, dest));

#endif
