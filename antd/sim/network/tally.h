// SPDX-License-Identifier: GPL-2.0-or-later
/* What happened to data packets over some span of time. */
#ifndef ANTD_SIM_NETWORK_TALLY_H
#define ANTD_SIM_NETWORK_TALLY_H

#include "antd/sim/base/clock.h"

/* Delays are kept to 8 significant bits. */
#define SIM_DELAY_BITS 8
#define SIM_DELAY_BUCKETS ((64 - SIM_TIMER_BITS) << SIM_DELAY_BITS)

enum sim_drop {
	SIM_DROP_QUEUE,
	SIM_DROP_LINK,
	SIM_DROP_NO_ROUTE,
	SIM_DROP_HOP_LIMIT,
	SIM_DROP_CAUSES,
};

struct sim_tally {
	uint64_t sent;
	uint64_t delivered;
	uint64_t dropped[SIM_DROP_CAUSES];
	uint64_t hops;
	double delay_sum;
	uint64_t delays[SIM_DELAY_BUCKETS];
};

void sim_tally_deliver(struct sim_tally *tally, sim_time delay, unsigned int hops);
uint64_t sim_tally_lost(const struct sim_tally *tally);

/* Each is 0 while there is nothing to count. Packets still under way count for nothing. */
double sim_tally_loss_percent(const struct sim_tally *tally);
double sim_tally_mean_ms(const struct sim_tally *tally);
double sim_tally_percentile_ms(const struct sim_tally *tally, double percentile);

#endif
