// SPDX-License-Identifier: GPL-2.0-or-later
/* Players that fetch a video of one rate in pieces, each over its own TCP connection. */
#ifndef ANTD_SIM_NETWORK_VIDEOS_H
#define ANTD_SIM_NETWORK_VIDEOS_H

#include "antd/sim/network/tcp.h"

struct sim_player;

struct sim_videos {
	struct sim_tcp *tcp;
	struct sim_player *players;
	uint32_t count;
	uint32_t timer;
	uint64_t stalls; /* these three: over all players, in the measured time */
	uint64_t ticks;
	uint64_t stalled_ticks; /* the wait for the first piece counts too */
};

/* Starts as many as the network's settings say, if any. */
void sim_videos_init(struct sim_videos *videos, struct sim_tcp *tcp,
		     const struct sim_demand *demand);
void sim_videos_fini(struct sim_videos *videos);

#endif
