// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Hands weights to the caller, one change at a time, and tracks what the kernel may have. Rule L3.
 */
#include <zebra.h>

#include "antd/engine/trail/internal.h"

#define RETRY_DELAY (250 * ANT_MS)

static uint8_t kernel_weight(const struct ant_dest *dest, size_t slot)
{
	if (!dest->hops[slot].weight)
		return (dest->backup && dest->backup->slot == slot) ||
		       (dest->realtime && dest->realtime->slot == slot);
	/*
	 * Beside a backup hop, the one hop in use gets the largest weight. Its own weight may be
	 * small, if it is what remains of a split whose larger part has failed.
	 */
	return dest->backup ? ANT_MAX_WEIGHT : dest->hops[slot].weight;
}

static bool is_outdated(const struct ant_dest *dest)
{
	for (size_t slot = 0; slot < darr_len(dest->hops); slot++)
		if (kernel_weight(dest, slot) != dest->hops[slot].requested)
			return true;
	return dest->reinstall;
}

/* IPv4 takes the IPv6 gateway where this end has no IPv4 address. */
struct ant_next_hop ant_next_hop_via(const struct ant_neighbor *neighbor, uint8_t weight)
{
	struct ant_next_hop hop = { neighbor->link->id, neighbor->router_id, neighbor->ipv4,
				    neighbor->ipv6, weight };

	if (!ant_neighbor_carries_ipv6(neighbor))
		hop.ipv6 = in6addr_any;
	else if (neighbor->link->config.ipv4.s_addr == INADDR_ANY)
		hop.ipv4.s_addr = INADDR_ANY;
	return hop;
}

static size_t request_hops(const struct ant_engine *engine, struct ant_dest *dest,
			   struct ant_next_hop *hops)
{
	size_t count = 0;

	ant_each_neighbor (engine, neighbor) {
		struct ant_hop *hop = &dest->hops[neighbor->slot];

		hop->requested = kernel_weight(dest, neighbor->slot);
		if (!hop->requested)
			continue;
		hop->in_kernel = true;
		hops[count++] = ant_next_hop_via(neighbor, hop->requested);
	}
	return count;
}

void ant_install_update(struct ant_engine *engine, struct ant_dest *dest)
{
	struct ant_next_hop hops[ANT_MAX_HOPS];
	size_t count;

	if (dest->pending || engine->now < dest->next_install || !is_outdated(dest))
		return;
	count = request_hops(engine, dest, hops);
	if (!count && dest->routed) {
		dest->routed = false;
		engine->events->dest_routed(engine, dest, false);
	}
	dest->pending = count ? ANT_PENDING_HOPS : ANT_PENDING_REMOVAL;
	dest->reinstall = false;
	engine->stats.installs++;
	engine->options.callbacks->install(engine->options.arg, dest->id, hops, count);
}

void ant_install_renew(struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		engine->dests[i]->reinstall |= engine->dests[i]->hops[neighbor->slot].in_kernel;
}

static void confirm(struct ant_engine *engine, struct ant_dest *dest)
{
	bool was_routed = dest->routed;
	bool replay = dest->replay_prefixes && !dest->reinstall;

	for (size_t slot = 0; slot < darr_len(dest->hops); slot++) {
		dest->hops[slot].installed = dest->hops[slot].requested;
		dest->hops[slot].in_kernel = dest->hops[slot].requested > 0;
	}
	if (dest->lost_hop == ANT_LOST_HOP_IN_KERNEL)
		dest->lost_hop = ANT_LOST_HOP_NONE;
	dest->routed = dest->pending == ANT_PENDING_HOPS;
	dest->replay_prefixes &= !replay;
	if (dest->routed && (!was_routed || replay))
		engine->events->dest_routed(engine, dest, replay);
}

void ant_install_answered(struct ant_engine *engine, struct ant_dest *dest, bool success)
{
	if (success) {
		confirm(engine, dest);
	} else {
		engine->stats.install_failures++;
		dest->reinstall = true;
		/* The kernel refuses a hop that has just died, and the repair must not wait. */
		dest->next_install =
			dest->lost_hop == ANT_LOST_HOP_PENDING ? 0 : engine->now + RETRY_DELAY;
	}
	dest->pending = ANT_PENDING_NONE;
	dest->lost_hop = MIN(dest->lost_hop, ANT_LOST_HOP_IN_KERNEL);
	ant_dest_touch(engine, dest);
}

void ant_install_again(struct ant_engine *engine, struct ant_dest *dest)
{
	if (!dest->routed && !dest->pending)
		return;
	dest->reinstall = dest->replay_prefixes = true;
	dest->next_install = 0;
	ant_dest_touch(engine, dest);
}

void ant_install_set_backup(struct ant_dest *dest, struct ant_neighbor *neighbor)
{
	dest->backup = neighbor;
}

void ant_install_set_realtime(struct ant_dest *dest, struct ant_neighbor *neighbor)
{
	dest->realtime = neighbor;
}
