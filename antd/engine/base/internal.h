// SPDX-License-Identifier: GPL-2.0-or-later
/* What all of the engine's layers share. Each layer's internal.h has its own calls. */
#ifndef ANT_BASE_INTERNAL_H
#define ANT_BASE_INTERNAL_H

#include "memory.h"

#include "antd/engine/base/events.h"
#include "antd/engine/base/model.h"
#include "antd/engine/base/price.h"
#include "antd/engine/base/units.h"
#include "antd/wire/scale.h"

DECLARE_MGROUP(ANT_ENGINE);

/* Whether `then`, which is 0 for "never", lies within the last `span`. */
static inline bool ant_within(const struct ant_engine *engine, ant_time_t then, ant_time_t span)
{
	return then && engine->now - then < span;
}

/* The kernel may still have routes of the run before. */
static inline bool ant_is_resuming(const struct ant_engine *engine)
{
	return engine->resumed && engine->phase != ANT_SETTLED;
}

/* Lengthens a darr to `length`, with zeros. */
#define ant_extend(array, length)                                                                  \
	do {                                                                                       \
		if ((length) > darr_len(array)) {                                                  \
			size_t missing = (length)-darr_len(array);                                 \
			darr_append_nz(array, missing);                                            \
		}                                                                                  \
	} while (0)

/* As darr_foreach_p(), which adds 0 to a null pointer if the array is empty. C does not allow that.
 */
#define ant_each_item(array, item)                                                                 \
	for ((item) = (array); (item) && (item) < (array) + darr_len(array); (item)++)

/* random.c */
uint32_t ant_random_nonce(struct ant_engine *engine);
ant_time_t ant_jitter(struct ant_engine *engine, ant_time_t interval);
/* Offer items one by one: the last for which this returns true is a weighted random choice. */
bool ant_random_pick(struct ant_engine *engine, double weight, double *total);

/* notify.c */
struct ant_name ant_link_name(const struct ant_engine *engine, uint32_t link_id);
void ant_notify(struct ant_engine *engine, const struct ant_event *event);
void ant_notify_limit(struct ant_engine *engine, const char *name);
void ant_notify_duplicate_id(struct ant_engine *engine, const char *reason);

/* clock.c */
/* Each entry point begins with this. */
void ant_enter(struct ant_engine *engine, ant_time_t now);
/* The time itself, which has moved on from `now` if a callback has blocked. */
ant_time_t ant_clock(const struct ant_engine *engine);
/* Something has changed, so ticks must come at their full rate. */
void ant_note_change(struct ant_engine *engine);
/* The load or a capacity has changed suddenly, so the next few ticks come sooner. */
void ant_hurry(struct ant_engine *engine);
bool ant_is_hurried(const struct ant_engine *engine);
ant_time_t ant_least_hold_time(const struct ant_engine *engine);

/* bucket.c */
double ant_bucket_fill(struct ant_bucket *bucket, double rate, double depth, ant_time_t now);
bool ant_bucket_take(struct ant_bucket *bucket, double rate, double depth, ant_time_t now);

#endif
