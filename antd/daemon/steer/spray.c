// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/steer/hops.h"
#include "antd/daemon/steer/spray.h"

static bool is_sprayed(const struct ant_dest *dest)
{
	return dest && dest->colony->spray.mode != ANT_PER_FLOW;
}

static void write_hops(const struct antd_instance *instance, ant_dest_id_t id)
{
	const struct ant_dest *dest = ant_dest_find(instance->engine, id);
	struct ant_next_hop hops[ANT_MAX_HOPS];
	size_t count = 0;

	ant_each_neighbor (instance->engine, neighbor)
		if (is_sprayed(dest) && dest->hops[neighbor->slot].requested)
			hops[count++] =
				ant_next_hop_via(neighbor, dest->hops[neighbor->slot].requested);
	ant_each_family (family) {
		struct antd_bpf_hops converted;

		antd_hops_convert(instance, hops, count, family, &converted);
		converted.pause_ms = count ? dest->colony->spray.pause_ms : 0;
		antd_hops_write(instance, ANTD_BPF_TO_DEST, id, family, &converted);
	}
}

void antd_spray_install(struct antd_instance *instance, ant_dest_id_t id)
{
	const ant_dest_id_t *sprayed;

	darr_foreach_p (instance->steer->sprayed, sprayed)
		if (*sprayed == id)
			write_hops(instance, id);
}

void antd_spray_review(struct antd_instance *instance)
{
	struct antd_steer *steer = instance->steer;
	const ant_dest_id_t *id;
	struct ant_dest **dest;

	if (steer->spray_changes == instance->engine->colony->spray_changes &&
	    !steer->neighbors_changed)
		return;
	steer->spray_changes = instance->engine->colony->spray_changes;
	steer->neighbors_changed = false;

	darr_foreach_p (steer->sprayed, id)
		if (!is_sprayed(ant_dest_find(instance->engine, *id)))
			write_hops(instance, *id);
	darr_reset(steer->sprayed);
	darr_foreach_p (instance->engine->dests, dest) {
		if (!is_sprayed(*dest))
			continue;
		write_hops(instance, (*dest)->id);
		darr_push(steer->sprayed, (*dest)->id);
	}
}

void antd_spray_stop(struct antd_instance *instance)
{
	darr_free(instance->steer->sprayed);
}
