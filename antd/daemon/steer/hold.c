// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/steer/hold.h"
#include "antd/daemon/steer/hops.h"

/*
 * Flows wait this long for a neighbour's daemon to restart. A flow survives such a stall, but may
 * not survive a move to another origin.
 */
#define RESTART_TIME (5 * ANT_SECOND)

/*
 * A neighbour that flows may be held on. The entry stays after the neighbour has gone if there are
 * other links to the same router, so that its flows can move to those.
 */
struct antd_held {
	uint32_t name, router_id;
	ant_time_t awaited_until;
	struct antd_bpf_hops hops[ANT_FAMILIES]; /* as the program has them */
};

static struct antd_held *get(struct antd_steer *steer, uint32_t name)
{
	struct antd_held *held;

	darr_foreach_p (steer->held, held)
		if (held->name == name)
			return held;
	held = darr_appendz(steer->held);
	held->name = name;
	return held;
}

void antd_hold_inherit(struct antd_instance *instance, const struct antd_bpf_target *target)
{
	struct antd_held *held = get(instance->steer, target->id);
	struct antd_bpf_hops *hops = &held->hops[target->family % ANT_FAMILIES];

	antd_map_get(instance->datapath, "antd_hops", target, hops);
	held->router_id = hops->router_id;
}

void antd_hold_wait_for(struct antd_instance *instance, uint32_t router_id)
{
	struct antd_held *held;

	darr_foreach_p (instance->steer->held, held)
		if (held->router_id == router_id)
			held->awaited_until = antd_now() + RESTART_TIME;
}

static bool is_awaited(const struct antd_instance *instance, const struct antd_held *held,
		       const struct antd_bpf_hops *hops)
{
	bool resuming = instance->steer->steering.resuming;

	if (!resuming && antd_now() >= held->awaited_until)
		return false;
	for (uint32_t i = 0; i < hops->count; i++) {
		const struct interface *ifp =
			if_lookup_by_index(hops->each[i].ifindex, instance->vrf->vrf_id);

		/* At a start, zebra may not have told of the interface yet. */
		if (ifp ? !if_is_operative(ifp) : !resuming)
			return false;
	}
	return true;
}

static void update(struct antd_instance *instance, struct antd_held *held, enum ant_family family)
{
	struct ant_next_hop hops[ANT_MAX_HOPS];
	struct antd_bpf_hops wanted, *present = &held->hops[family];
	size_t count = instance->steer->steering.holding
			       ? ant_held_hops(instance->engine, held->router_id, family, hops)
			       : 0;

	antd_hops_convert(instance, hops, count, family, &wanted);
	wanted.router_id = held->router_id;
	/* NOLINTNEXTLINE: both were zeroed, so the unused part of each gateway is equal. */
	if (!memcmp(&wanted, present, sizeof(wanted)) ||
	    (!wanted.count && is_awaited(instance, held, present)))
		return;
	*present = wanted;
	antd_hops_write(instance, ANTD_BPF_TO_NEIGHBOR, held->name, family, present);
}

void antd_hold_review(struct antd_instance *instance)
{
	struct antd_steer *steer = instance->steer;

	ant_each_neighbor (instance->engine, neighbor) {
		uint32_t name = steer->steering.holding ? antd_hops_name(instance, neighbor) : 0;

		if (name && neighbor->introduced)
			get(steer, name)->router_id = neighbor->router_id;
	}
	for (size_t i = darr_len(steer->held); i--;) {
		ant_each_family (family)
			update(instance, &steer->held[i], family);
		if (!steer->steering.resuming && !steer->held[i].hops[ANT_IPV4].count &&
		    !steer->held[i].hops[ANT_IPV6].count)
			darr_remove(steer->held, i);
	}
}

void antd_hold_stop(struct antd_instance *instance)
{
	darr_free(instance->steer->held);
}

const char *antd_hold_obstacle(const struct antd_instance *instance)
{
	if (!instance->datapath)
		return "there is no BPF program";
	ant_each_neighbor (instance->engine, neighbor) {
		const struct antd_interface *link = antd_link_find(instance, neighbor->link->id);

		if (!link || !antd_datapath_is_attached(link))
			return "a link has no BPF program";
		if (!antd_hops_name(instance, neighbor))
			return "the neighbors on a link cannot be told apart";
		/*
		 * With forwarding off, the kernel does not tell the BPF program which route a
		 * packet took.
		 */
		ant_each_family (family)
			if (link->config.forwarding_off[family] &&
			    instance->engine->prefixes->shared[family])
				return "forwarding is off";
	}
	return NULL;
}
