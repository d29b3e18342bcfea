// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <math.h>

#include "lib/darr.h"

#include "antd/daemon/sense/largest.h"

#define MEMORY 2.0 /* seconds */
#define FORGOTTEN_RATE 100

static struct antd_large_flow *place_for(struct antd_largest *largest, const struct antd_flow *flow)
{
	struct antd_large_flow *each, *least = largest->flows;

	darr_foreach_p (largest->flows, each) {
		if (each->flow.hash == flow->hash)
			return each;
		if (each->rate + each->inherited < least->rate + least->inherited)
			least = each;
	}
	if (darr_len(largest->flows) < ANTD_LARGEST_FLOWS)
		least = darr_appendz(largest->flows);
	*least = (struct antd_large_flow){ *flow, .inherited = least->rate + least->inherited };
	return least;
}

void antd_largest_add(struct antd_largest *largest, const struct antd_flow *flow, uint32_t link_id,
		      double bytes)
{
	struct antd_large_flow *entry = place_for(largest, flow);
	size_t link = 0;

	/* Find this link's entry, or else take over the entry that has the lowest rate. */
	for (size_t i = 1; i < ANTD_FLOW_LINKS && entry->links[link].id != link_id; i++)
		if (entry->links[i].id == link_id || entry->links[i].rate < entry->links[link].rate)
			link = i;
	if (entry->links[link].id != link_id)
		entry->links[link].rate = 0;
	entry->links[link].id = link_id;
	entry->links[link].rate += 8 * bytes / MEMORY;
	entry->rate += 8 * bytes / MEMORY;
}

void antd_largest_age(struct antd_largest *largest, double elapsed)
{
	double kept = exp(-elapsed / MEMORY);

	for (size_t i = darr_len(largest->flows); i--;) {
		struct antd_large_flow *entry = &largest->flows[i];

		entry->rate *= kept;
		entry->inherited *= kept;
		for (size_t link = 0; link < ANTD_FLOW_LINKS; link++)
			entry->links[link].rate *= kept;
		if (entry->rate < FORGOTTEN_RATE)
			darr_remove(largest->flows, i);
	}
}
