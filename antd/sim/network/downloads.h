// SPDX-License-Identifier: GPL-2.0-or-later
/* Files of heavy-tailed sizes, asked for at random times, each over a new TCP connection. */
#ifndef ANTD_SIM_NETWORK_DOWNLOADS_H
#define ANTD_SIM_NETWORK_DOWNLOADS_H

#include "antd/sim/network/tcp.h"

struct sim_download;

struct sim_downloads {
	struct sim_tcp *tcp;
	const struct sim_flows *flows;
	struct ant_random random;
	uint32_t timer;
	struct sim_download *slots; /* NULL if there are no downloads */
	struct sim_download *spare; /* a list of the slots that are not in use */
	struct sim_tally *times;    /* these two: of those begun in the measured time */
	uint64_t finished;
};

/* They come at the mean rate that the network's settings say, if any. */
void sim_downloads_init(struct sim_downloads *downloads, struct sim_tcp *tcp,
			const struct sim_flows *flows);
void sim_downloads_fini(struct sim_downloads *downloads);

/*
 * The times of those begun in the measured time, as the delays of a tally that the caller frees.
 * One that is unfinished counts with its time so far, or else the slowest would be left out.
 */
struct sim_tally *sim_downloads_times(const struct sim_downloads *downloads);

#endif
