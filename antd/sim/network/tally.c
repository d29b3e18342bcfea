// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/network/tally.h"

#define BUCKETS_PER_OCTAVE (1U << SIM_DELAY_BITS)

static unsigned int bucket_of(uint64_t delay)
{
	unsigned int shift = 63 - SIM_DELAY_BITS - __builtin_clzll(delay | BUCKETS_PER_OCTAVE);

	return shift * BUCKETS_PER_OCTAVE + (unsigned int)(delay >> shift);
}

static double bucket_start(unsigned int bucket)
{
	unsigned int shift = bucket < BUCKETS_PER_OCTAVE ? 0 : bucket / BUCKETS_PER_OCTAVE - 1;

	return ldexp(bucket - shift * BUCKETS_PER_OCTAVE, (int)shift);
}

void sim_tally_deliver(struct sim_tally *tally, sim_time delay, unsigned int hops)
{
	tally->delivered++;
	tally->hops += hops;
	tally->delay_sum += (double)delay;
	tally->delays[bucket_of((uint64_t)delay)]++;
}

uint64_t sim_tally_lost(const struct sim_tally *tally)
{
	uint64_t lost = 0;

	for (int cause = 0; cause < SIM_DROP_CAUSES; cause++)
		lost += tally->dropped[cause];
	return lost;
}

double sim_tally_loss_percent(const struct sim_tally *tally)
{
	uint64_t lost = sim_tally_lost(tally);

	return lost ? 100.0 * (double)lost / (double)(lost + tally->delivered) : 0;
}

double sim_tally_mean_ms(const struct sim_tally *tally)
{
	return tally->delivered ? tally->delay_sum / (double)tally->delivered / SIM_MILLISECOND : 0;
}

double sim_tally_percentile_ms(const struct sim_tally *tally, double percentile)
{
	double rank = (double)tally->delivered * percentile / 100;

	for (unsigned int bucket = 0; rank > 0 && bucket < SIM_DELAY_BUCKETS; bucket++) {
		rank -= (double)tally->delays[bucket];
		if (rank <= 0)
			return (bucket_start(bucket) + bucket_start(bucket + 1)) / 2 /
			       SIM_MILLISECOND;
	}
	return 0;
}
