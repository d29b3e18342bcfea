// SPDX-License-Identifier: GPL-2.0-or-later
/* Token buckets. A new one is full. */
#include <zebra.h>

#include "antd/engine/base/internal.h"

double ant_bucket_fill(struct ant_bucket *bucket, double rate, double depth, ant_time_t now)
{
	double earned = bucket->filled ? rate * ant_seconds(now - bucket->filled) : depth;

	bucket->tokens = fmin(bucket->tokens + earned, depth);
	bucket->filled = now;
	return bucket->tokens;
}

bool ant_bucket_take(struct ant_bucket *bucket, double rate, double depth, ant_time_t now)
{
	if (ant_bucket_fill(bucket, rate, depth, now) < 1)
		return false;
	bucket->tokens--;
	return true;
}
