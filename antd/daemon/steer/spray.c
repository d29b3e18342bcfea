// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <math.h>

#include "lib/jhash.h"

#include "antd/daemon/steer/hops.h"
#include "antd/daemon/steer/lines.h"
#include "antd/daemon/steer/spray.h"

/* Delays are given in steps of so many nanoseconds, so that most ticks change nothing. */
#define DELAY_STEP 250000
/* At one tick, the counts of real-time packets are read for at most this many destinations. */
#define MOST_TAKEN 1024
/* Uplinks with more room than this, in bit/s, gain nothing by having each flow placed. */
#define AMPLE_ROOM 1e9

/* A destination that the program has hops for. */
struct antd_steered {
	ant_dest_id_t id;
	uint32_t digest; /* of those hops */
};

struct choices {
	struct antd_bpf_hops bond[ANT_FAMILIES], realtime[ANT_FAMILIES], new_flows[ANT_FAMILIES];
};

static void add_bond(const struct antd_instance *instance, const struct ant_dest *dest,
		     const struct ant_bond *bond, enum ant_family family,
		     struct antd_bpf_hops *hops)
{
	for (size_t i = 0; i < bond->count; i++) {
		const struct ant_bonded_hop *bonded = &bond->hops[i];
		struct antd_bpf_hop *hop = antd_hops_add(instance, bonded->neighbor, family, hops);

		if (!hop)
			continue;
		hop->place = antd_lines_place(instance, bonded->neighbor);
		hop->delay_ns = DELAY_STEP * lround(MIN(bonded->delay, 4.0) * 1e9 / DELAY_STEP);
		hop->slowness = ANT_SLOWNESS(bonded->rate);
		hop->path = antd_bpf_mix(dest->id, hop->neighbor);
		hop->bound = bond->by_weight ? dest->hops[bonded->neighbor->slot].requested : 0;
		hops->too_near += i < bond->too_near;
	}
	hops->by_weight = bond->by_weight;
	antd_hops_weigh(hops);
	if (hops->too_near == hops->count)
		hops->too_near = 0;
}

static bool is_booked(const struct antd_instance *instance, const struct ant_dest *set)
{
	return instance->settings.per_host || set->colony->headroom < AMPLE_ROOM;
}

/* Where no hop is booked, the kernel places new flows by the weights. */
static void add_origins(const struct antd_instance *instance, const struct ant_dest *set,
			enum ant_family family, struct antd_bpf_hops *hops)
{
	const struct ant_neighbor *calmest = ant_realtime_origin(instance->engine, set);
	double room = fmin(set->colony->headroom, AMPLE_ROOM), total = 0;

	ant_each_neighbor (instance->engine, neighbor)
		total += set->hops[neighbor->slot].requested;
	ant_each_neighbor (instance->engine, neighbor) {
		const struct ant_hop *way = &set->hops[neighbor->slot];
		struct antd_bpf_hop *hop =
			way->weight && way->requested && hops->count < ANT_MAX_HOPS
				? antd_hops_add(instance, neighbor, family, hops)
				: NULL;

		if (!hop)
			continue;
		hop->is_open = true;
		if (is_booked(instance, set))
			hop->slowness = ANT_SLOWNESS(
				fmax(room * way->requested / total, ANT_LEAST_BOOKED_RATE));
		if (neighbor == calmest)
			hops->calmest = hop->neighbor;
	}
}

static void find_choices(const struct antd_instance *instance, const struct ant_dest *dest,
			 struct choices *choices)
{
	struct ant_bond bond;

	memset(choices, 0, sizeof(*choices));
	if (!dest)
		return;
	ant_spray_bond(instance->engine, dest, &bond);
	ant_each_family (family) {
		add_bond(instance, dest, &bond, family, &choices->bond[family]);
		if (ant_dest_is_set(dest->id))
			add_origins(instance, dest, family, &choices->new_flows[family]);
		if (dest->realtime && dest->hops[dest->realtime->slot].requested)
			antd_hops_add(instance, dest->realtime, family, &choices->realtime[family]);
	}
}

static void write_choices(const struct antd_instance *instance, struct antd_steered *steered,
			  const struct ant_dest *dest)
{
	struct choices choices;
	uint32_t digest;

	find_choices(instance, dest, &choices);
	digest = jhash(&choices, sizeof(choices), 0);
	if (digest == steered->digest)
		return;
	steered->digest = digest;
	ant_each_family (family) {
		antd_hops_write(instance, ANTD_BPF_TO_DEST, steered->id, family,
				&choices.bond[family]);
		antd_hops_write(instance, ANTD_BPF_FOR_REALTIME, steered->id, family,
				&choices.realtime[family]);
		antd_hops_write(instance, ANTD_BPF_FOR_NEW_FLOWS, steered->id, family,
				&choices.new_flows[family]);
	}
}

static struct antd_steered *find(const struct antd_steer *steer, ant_dest_id_t id)
{
	struct antd_steered *steered;

	darr_foreach_p (steer->steered, steered)
		if (steered->id == id)
			return steered;
	return NULL;
}

static bool is_steered(const struct ant_dest *dest)
{
	return dest && (dest->colony->spray.bonded || dest->realtime ||
			(ant_dest_is_set(dest->id) && dest->routed && !dest->local));
}

void antd_spray_install(struct antd_instance *instance, ant_dest_id_t id)
{
	struct antd_steered *steered = find(instance->steer, id);

	if (!steered)
		return;
	/*
	 * The hops are written even if their digest is unchanged, since a collision could cause a
	 * loop.
	 */
	steered->digest = 0;
	write_choices(instance, steered, ant_dest_find(instance->engine, id));
}

void antd_spray_collect(struct antd_instance *instance)
{
	uint64_t dest, bytes;

	for (int i = 0; i < MOST_TAKEN && instance->datapath &&
			antd_map_next(instance->datapath, "antd_realtime", NULL, &dest);
	     i++) {
		if (antd_map_get(instance->datapath, "antd_realtime", &dest, &bytes))
			ant_engine_realtime(instance->engine, dest, bytes);
		antd_map_set(instance->datapath, "antd_realtime", &dest, NULL);
	}
}

bool antd_spray_review(struct antd_instance *instance)
{
	bool books = false;
	struct antd_steer *steer = instance->steer;
	struct ant_dest **each;

	darr_foreach_p (instance->engine->dests, each)
		if (is_steered(*each) && !find(steer, (*each)->id))
			darr_push(steer->steered, (struct antd_steered){ (*each)->id });
	for (size_t i = darr_len(steer->steered); i--;) {
		const struct ant_dest *dest = ant_dest_find(instance->engine, steer->steered[i].id);

		write_choices(instance, &steer->steered[i], is_steered(dest) ? dest : NULL);
		if (!is_steered(dest))
			darr_remove(steer->steered, i);
		else if (ant_dest_is_set(dest->id))
			books |= is_booked(instance, dest);
	}
	return books;
}

/*
 * The hops are removed from the BPF program, because nobody would be left to remove one that fails.
 */
void antd_spray_stop(struct antd_instance *instance)
{
	struct antd_steered *steered;

	darr_foreach_p (instance->steer->steered, steered)
		write_choices(instance, steered, NULL);
	darr_free(instance->steer->steered);
}
