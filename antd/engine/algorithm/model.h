// SPDX-License-Identifier: GPL-2.0-or-later
/* What an algorithm shows of itself. */
#ifndef ANT_ALGORITHM_MODEL_H
#define ANT_ALGORITHM_MODEL_H

#include "antd/engine/base/types.h"

struct ant_dest;

/* A summary of the trip times to a destination. */
struct ant_trip_times {
	double mean, best;
};

/* False if the algorithm keeps none, or has none yet. */
bool ant_dest_trip_times(const struct ant_engine *engine, const struct ant_dest *dest,
			 struct ant_trip_times *times);

#endif
