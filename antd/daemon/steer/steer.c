// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/wire/source.h"
#include "antd/daemon/steer/hold.h"
#include "antd/daemon/steer/lines.h"
#include "antd/daemon/steer/marks.h"
#include "antd/daemon/steer/oversize.h"
#include "antd/daemon/steer/shapers.h"
#include "antd/daemon/steer/spray.h"
#include "antd/daemon/steer/steer.h"

DEFINE_MTYPE_STATIC(ANTD, STEER, "Ant routing steering");

static_assert((int)ANTD_BPF_SHARED == ANT_SHARED && (int)ANTD_BPF_SHARED_LATER == ANT_SHARED_LATER,
	      "the BPF program must know how a prefix is shared");

/*
 * After a start, held flows stay as they are until this long after the engine has settled. That
 * leaves time to hear of the last origins.
 */
#define RESUMING_TIME (5 * ANT_SECOND)
/* A bucket may overflow by chance. The table counts as full once so many do in a minute. */
#define MANY_DISPLACED 100
#define DISPLACED_MEMORY (60 * ANT_SECOND)

static void watch_table(struct antd_instance *instance)
{
	struct antd_steer *steer = instance->steer;
	uint64_t displaced = steer->displaced;
	ant_time_t now = antd_now();

	antd_map_get(instance->datapath, "antd_displaced", &(uint32_t){ 0 }, &displaced);
	if (displaced - steer->displaced >= MANY_DISPLACED)
		steer->full_until = now + DISPLACED_MEMORY;
	else if (now - steer->displaced_at < DISPLACED_MEMORY)
		return;
	steer->displaced = displaced;
	steer->displaced_at = now;
}

static bool has_shared_prefixes(const struct antd_instance *instance)
{
	const uint32_t *shared = instance->engine->prefixes->shared;

	return shared[ANT_IPV4] || shared[ANT_IPV6];
}

static void update_maps(struct antd_instance *instance)
{
	struct antd_steer *steer = instance->steer;
	struct antd_bpf_steering *steering = &steer->steering, old = *steering;

	if (steer->resuming_until && antd_now() >= steer->resuming_until) {
		steer->resuming_until = 0;
		steering->resuming = false;
		antd_datapath_sweep(instance->datapath);
	}
	steering->holding = steering->resuming || has_shared_prefixes(instance);
	steering->per_host = instance->settings.per_host;
	steering->spraying = instance->engine->colony->spraying;
	steering->pacing = antd_lines_review(instance);

	antd_hold_review(instance);
	steering->placing = antd_spray_review(instance);
	if (memcmp(steering, &old, sizeof(old)) != 0)
		antd_steering_save(instance);
	if (steering->holding)
		watch_table(instance);
}

void antd_steer_review(struct antd_instance *instance)
{
	struct ant_engine *engine = instance->engine;
	bool spraying = instance->settings.per_packet && instance->datapath;
	bool holding = instance->datapath &&
		       (!has_shared_prefixes(instance) || !antd_hold_obstacle(instance));

	if (spraying != engine->colony->spraying)
		ant_engine_set_spraying(engine, spraying, antd_now());
	ant_engine_set_holding(engine, holding);
	antd_shapers_review(instance);
	if (instance->datapath)
		update_maps(instance);
}

static void on_review(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);

	antd_steer_review(instance);
	antd_instance_schedule(instance);
}

void antd_steer_neighbor(struct antd_instance *instance, const struct ant_neighbor *gone)
{
	if (!instance->steer)
		return;
	if (gone && ant_held_flows_await(instance->engine, gone))
		antd_hold_wait_for(instance, gone->router_id);
	event_add_event(master, on_review, instance, 0, &instance->steer->t_review);
}

void antd_steer_install(struct antd_instance *instance, ant_dest_id_t dest)
{
	if (instance->steer)
		antd_spray_install(instance, dest);
}

void antd_steer_settled(struct antd_instance *instance)
{
	if (instance->steer && instance->steer->resuming_until == ANT_NEVER)
		instance->steer->resuming_until = antd_now() + RESUMING_TIME;
}

static void write_route(struct antd_instance *instance, const struct prefix *prefix,
			struct antd_bpf_route *route)
{
	struct antd_bpf_prefix key = { ANTD_BPF_PREFIX_LENGTH(prefix->prefixlen),
				       prefix->family == AF_INET ? ANTD_BPF_IPV4 : ANTD_BPF_IPV6 };
	struct antd_bpf_steering *steering;

	if (!instance->steer || !instance->datapath)
		return;
	steering = &instance->steer->steering;
	/* The first flows by this route must be held too. */
	if (route && route->sharing != ANT_UNSHARED && !steering->holding)
		update_maps(instance);
	if (route) {
		route->name = prefix->prefixlen > 1 ? prefix_hash_key(prefix) : key.family;
		route->by_source = ant_is_by_source(prefix);
		route->leads_out = prefix->prefixlen <= 1;
	}
	if (route && (route->by_source > steering->has_sources ||
		      (prefix->prefixlen == 1) > steering->overrides)) {
		steering->has_sources |= route->by_source;
		steering->overrides |= prefix->prefixlen == 1;
		antd_steering_save(instance);
	}
	memcpy(key.address, prefix->u.val, prefix_blen(prefix));
	antd_map_set(instance->datapath, "antd_routes", &key, route);
}

void antd_steer_route(struct antd_instance *instance, const struct prefix *prefix,
		      const struct ant_prefix *known, bool whole)
{
	struct antd_bpf_route route = { known && whole ? known->route.dest : 0,
					.sharing = known ? known->sharing : ANT_UNSHARED };

	write_route(instance, prefix, known ? &route : NULL);
}

void antd_steer_own_route(struct antd_instance *instance, const struct prefix *prefix)
{
	write_route(instance, prefix, &(struct antd_bpf_route){});
}

const char *antd_steer_obstacle(const struct antd_instance *instance)
{
	return antd_hold_obstacle(instance);
}

void antd_steer_warn(const struct antd_instance *instance, json_object *warnings)
{
	if (instance->settings.per_packet && !instance->datapath)
		json_array_string_add(
			warnings,
			"Load is shared per flow, not per packet: it needs the BPF program");
	antd_shapers_warn(instance, warnings);
	antd_lines_warn(instance, warnings);
	if (antd_now() < instance->steer->full_until)
		json_array_string_add(
			warnings,
			"The flow table is full: unanswered flows, and then idle ones, are no longer held on their gateway");
}

/*
 * Takes over the last run's hops, except those for spraying, which may no longer be feasible. Hops
 * for held flows need not be feasible, and the uplinks are still this router's own.
 */
static void take_over(struct antd_instance *instance)
{
	struct antd_bpf_target *targets = NULL, next, *target;

	while (antd_map_next(instance->datapath, "antd_hops",
			     darr_len(targets) ? darr_last(targets) : NULL, &next))
		darr_push(targets, next);
	darr_foreach_p (targets, target) {
		if (target->kind == ANTD_BPF_TO_NEIGHBOR)
			antd_hold_inherit(instance, target);
		else if (target->id || target->kind != ANTD_BPF_FOR_NEW_FLOWS)
			antd_map_set(instance->datapath, "antd_hops", target, NULL);
	}
	darr_free(targets);
}

void antd_steer_start(struct antd_instance *instance)
{
	struct antd_steer *steer = XCALLOC(MTYPE_STEER, sizeof(*steer));

	instance->steer = steer;
	antd_shapers_start(instance);
	if (!instance->datapath)
		return;
	steer->resuming_until = ANT_NEVER;
	antd_map_get(instance->datapath, "antd_steering", &(uint32_t){ 0 }, &steer->steering);
	/*
	 * The seed is secret, or a host could aim its flows at the bucket of someone else's flow.
	 */
	while (!steer->steering.seed)
		steer->steering.seed = antd_unguessable();
	steer->steering.resuming = steer->steering.holding || steer->steering.choosing;
	steer->steering.spraying = steer->steering.pacing = false;
	take_over(instance);
	antd_marks_watch(instance);
	antd_oversize_start(instance);
}

bool antd_steer_stop(struct antd_instance *instance)
{
	struct antd_steer *steer = instance->steer;
	bool holding = steer->steering.holding || steer->steering.choosing;

	steer->steering.spraying = steer->steering.pacing = false;
	if (instance->datapath)
		antd_steering_save(instance);
	antd_shapers_stop(instance);
	antd_lines_stop(instance);
	event_cancel(&steer->t_review);
	antd_oversize_stop(instance);
	antd_marks_unwatch(instance);
	antd_spray_stop(instance);
	antd_hold_stop(instance);
	XFREE(MTYPE_STEER, instance->steer);
	return holding;
}
