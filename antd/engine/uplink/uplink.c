// SPDX-License-Identifier: GPL-2.0-or-later
/* The table of uplinks, and the work that recurs on each. */
#include <zebra.h>

#include "antd/engine/uplink/internal.h"

DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_UPLINKS, "Ant uplinks");

/* So many packets a second, beside the pings, are someone's traffic. */
#define USED_PACKETS 1.0
#define RTT_MEMORY 3.0 /* answers */

void ant_uplinks_init(struct ant_engine *engine)
{
	engine->uplinks = XCALLOC(MTYPE_ANT_UPLINKS, sizeof(*engine->uplinks));
	engine->uplinks->next_run = ANT_NEVER;
}

void ant_uplinks_free(struct ant_engine *engine)
{
	darr_free(engine->uplinks->all);
	XFREE(MTYPE_ANT_UPLINKS, engine->uplinks);
}

struct ant_uplink *ant_uplink_find(const struct ant_engine *engine, uint32_t link_id)
{
	ant_each_uplink (engine, uplink)
		if (uplink->id == link_id)
			return uplink;
	return NULL;
}

enum ant_family ant_uplink_main_family(const struct ant_uplink *uplink)
{
	const struct ant_uplink_config *config = &uplink->config;
	bool has_ipv6 = config->general[ANT_IPV6] || config->routed[ANT_IPV6];

	return config->general[ANT_IPV4] || !has_ipv6 ? ANT_IPV4 : ANT_IPV6;
}

double ant_uplink_capacity(const struct ant_uplink *uplink, enum ant_direction direction,
			   enum ant_source *source)
{
	const struct ant_meter *meter = &uplink->meter;
	const struct ant_way *way = &uplink->ways[direction];
	double own = meter->estimator.capacity > 0 ? meter->estimator.capacity : meter->rate;
	double beyond = way->estimator.capacity > 0 ? way->estimator.capacity : way->capacity;

	*source = ANT_SOURCE_PINGS;
	if (direction == ANT_DOWN || (beyond > 0 && (own <= 0 || beyond < own)))
		return beyond;
	*source = meter->estimator.capacity > 0 ? ANT_SOURCE_QUEUE : ANT_SOURCE_GIVEN;
	return own;
}

double ant_uplink_known_capacity(const struct ant_uplink *uplink, enum ant_direction direction)
{
	enum ant_source source;
	double capacity = ant_uplink_capacity(uplink, direction, &source);

	return source == ANT_SOURCE_GIVEN && uplink->meter.last.rate_is_guess ? 0 : capacity;
}

static bool has_same_targets(const struct ant_uplink_config *a, const struct ant_uplink_config *b)
{
	for (size_t i = 0; i < a->target_count; i++)
		if (!ipaddr_is_same(&a->targets[i], &b->targets[i]))
			return false;
	return a->target_count == b->target_count;
}

void ant_uplink_set(struct ant_engine *engine, uint32_t link_id,
		    const struct ant_uplink_config *config)
{
	struct ant_uplink *uplink = ant_uplink_find(engine, link_id);

	if (!uplink) {
		uplink = darr_appendz(engine->uplinks->all);
		uplink->id = link_id;
		ant_ways_read(engine, uplink);
	}
	if (!config)
		return;
	if (!config->provider)
		*uplink = (struct ant_uplink){ link_id, .meter = uplink->meter };
	if (!has_same_targets(config, &uplink->config)) {
		memset(uplink->targets, 0, sizeof(uplink->targets));
		ant_each_family (family)
			uplink->access[family].settled_count = uplink->access[family].probe_count;
	}
	uplink->config = *config;
	engine->uplinks->next_run = engine->now;
}

void ant_uplink_remove(struct ant_engine *engine, uint32_t link_id)
{
	const struct ant_uplink *uplink = ant_uplink_find(engine, link_id);

	if (!uplink)
		return;
	if (uplink->config.provider)
		engine->uplinks->next_run = engine->now;
	darr_remove(engine->uplinks->all, uplink - engine->uplinks->all);
}

void ant_uplinks_tick(struct ant_engine *engine)
{
	ant_each_uplink (engine, uplink)
		if (!uplink->config.provider)
			ant_ways_read(engine, uplink);
}

void ant_uplinks_run(struct ant_engine *engine)
{
	struct ant_uplinks *uplinks = engine->uplinks;

	uplinks->next_run = ANT_NEVER;
	ant_each_uplink (engine, uplink) {
		if (!uplink->config.provider)
			continue;
		ant_ways_read(engine, uplink);
		if (uplink->meter.packet_rate > USED_PACKETS)
			uplinks->used = engine->now;
		ant_each_family (family) {
			ant_probes_settle(engine, uplink, family);
			ant_access_judge(engine, uplink, family);
			uplinks->next_run = ant_sooner(uplinks->next_run,
						       ant_probe_send(engine, uplink, family));
		}
	}
}

/* Both families cross the same line, so one of them is enough to time it. */
static bool is_timed_by(const struct ant_engine *engine, const struct ant_uplink *uplink,
			enum ant_family family)
{
	return family == ANT_IPV4 || !ant_targets_answering(engine, uplink, ANT_IPV4);
}

void ant_uplink_hear(struct ant_engine *engine, struct ant_uplink *uplink,
		     const struct ipaddr *from, ant_time_t stamp, ant_time_t arrived)
{
	const struct ant_probe *probe = ant_probe_hear(engine, uplink, from, stamp, arrived);
	enum ant_family family = ant_family_of(from);
	const struct ant_target *target;
	double wait, earlier_wait = uplink->last_wait;

	if (!probe || !is_timed_by(engine, uplink, family))
		return;
	target = &uplink->targets[probe->target];
	wait = uplink->last_wait = ant_seconds(target->rtt - ant_minimum_value(&target->least_rtt));
	/* Targets take turns, and a queue that only one of them meets is not the uplink's. */
	if (ant_targets_answering(engine, uplink, family) > 1)
		wait = fmin(wait, earlier_wait);
	ant_smooth(&uplink->wait, wait, 1, RTT_MEMORY);
	ant_smooth(&uplink->delay, ant_seconds(ant_minimum_value(&target->least_rtt)), 1,
		   uplink->delay > 0 ? RTT_MEMORY : 0);
	uplink->rtt = uplink->delay + uplink->wait;
	ant_ways_sample(engine, uplink, probe, wait);
}
