// SPDX-License-Identifier: GPL-2.0-or-later
/* antd's own shaper in front of a link: a short FIFO for each class, served as HTB does. */
#ifndef ANTD_SIM_NETWORK_SHAPER_H
#define ANTD_SIM_NETWORK_SHAPER_H

#include "antd/engine/base/booking.h"
#include "antd/sim/network/link.h"

/* Empty, and without a limit, when zeroed. */
struct sim_shaper {
	struct sim_queue queues[ANT_CLASSES];
	sim_time owed_from[ANT_CLASSES]; /* when each is within its own share again */
	sim_time busy_until;
	double rate;  /* bit/s; 0 for any */
	double queue; /* seconds */
	struct sim_count left;
	uint32_t timer;
};

/* False if the class is full; the packet then stays the caller's. */
bool sim_shaper_push(struct sim_shaper *shaper, struct sim_packet *packet, enum ant_class kind);
/* The packet that may leave now, or NULL. */
struct sim_packet *sim_shaper_pop(struct sim_shaper *shaper, sim_time now);
uint64_t sim_shaper_backlog(const struct sim_shaper *shaper);

#endif
