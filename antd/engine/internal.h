// SPDX-License-Identifier: GPL-2.0-or-later
/* What all of the engine's layers share. Each layer's internal.h has its own calls. */
#ifndef ANT_INTERNAL_H
#define ANT_INTERNAL_H

#include <math.h>

#include "memory.h"

#include "antd/engine/model.h"
#include "antd/wire/codec.h"
#include "antd/wire/scale.h"

DECLARE_MGROUP(ANT_ENGINE);

/* Readings are taken, and weights reconsidered, this often. */
#define ANT_TICK (250 * ANT_MS)
/* How long a dead hop stays in the kernel while a way round it is sought. */
#define ANT_REPAIR_TIME (500 * ANT_MS)
/* A hop replaces another outright only if it is better by this factor. */
#define ANT_CLEARLY_BETTER 1.1
/* The size of a data packet, for the time that a link takes to send one. */
#define ANT_TYPICAL_BITS 8000.0

static inline double ant_seconds(ant_time_t time)
{
	return (double)time / ANT_SECOND;
}

static inline uint32_t ant_microseconds(double seconds)
{
	return llround(fmin(seconds * ANT_SECOND, UINT32_MAX));
}

/* Whether `then`, which is 0 for "never", lies within the last `span`. */
static inline bool ant_within(const struct ant_engine *engine, ant_time_t then, ant_time_t span)
{
	return then && engine->now - then < span;
}

/* An exponential average that forgets over `memory` seconds. */
static inline void ant_smooth(double *average, double sample, double elapsed, double memory)
{
	*average += (sample - *average) * elapsed / (elapsed + memory);
}

/* random.c */
uint64_t ant_mix(uint64_t value);
uint64_t ant_random(struct ant_engine *engine);
double ant_random_unit(struct ant_engine *engine);
uint32_t ant_random_nonce(struct ant_engine *engine);
ant_time_t ant_jitter(struct ant_engine *engine, ant_time_t interval);
/* Offer items one by one: the last for which this returns true is a weighted random choice. */
bool ant_random_pick(struct ant_engine *engine, double weight, double *total);

/* report.c */
void ant_report(struct ant_engine *engine, enum ant_event_kind kind,
		const struct ant_neighbor *neighbor, const char *reason);
void ant_report_refusal(struct ant_engine *engine, struct ant_link *link, uint64_t *counter,
			const char *reason);
void ant_report_limit(struct ant_engine *engine, const char *name);
void ant_report_duplicate_id(struct ant_engine *engine, const char *reason);

/* engine.c: each entry point brackets its work with these. */
void ant_enter(struct ant_engine *engine, ant_time_t now);
void ant_conclude(struct ant_engine *engine);

/* tick.c */
void ant_tick(struct ant_engine *engine);
/* Something has changed, so ticks must come at their full rate. */
void ant_stir(struct ant_engine *engine);

/* bucket.c */
double ant_bucket_fill(struct ant_bucket *bucket, double rate, double depth, ant_time_t now);
bool ant_bucket_take(struct ant_bucket *bucket, double rate, double depth, ant_time_t now);

/* restart.c */
void ant_restart_keep_quiet(struct ant_engine *engine, ant_time_t since);
void ant_restart_tick(struct ant_engine *engine);
/* The kernel may still hold routes of the run before. */
bool ant_restart_is_resuming(const struct ant_engine *engine);

#endif
