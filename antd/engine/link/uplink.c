// SPDX-License-Identifier: GPL-2.0-or-later
/* Links that run no antd, and that originated prefixes leave by. Only their near end is seen. */
#include <zebra.h>

#include "antd/engine/link/internal.h"

/* Keeps the price of an idle one steady. */
#define LEAST_PRICE 50e-6

const struct ant_uplink *ant_uplink_find(const struct ant_engine *engine, uint32_t link_id)
{
	for (size_t i = 0; i < darr_len(engine->uplinks); i++)
		if (engine->uplinks[i].id == link_id)
			return &engine->uplinks[i];
	return NULL;
}

static void read_uplink(struct ant_engine *engine, struct ant_uplink *uplink)
{
	struct ant_meter *meter = &uplink->meter;

	ant_meter_read(engine, meter, uplink->id, (struct ant_counts){});
	uplink->congestion = meter->estimator.queue.delay +
			     ant_load_price(engine->config.price_steepness,
					    ant_utilization(meter->load, ant_meter_allowed(meter)));
	uplink->price = LEAST_PRICE + uplink->congestion;
	uplink->headroom = ant_headroom(meter->load, ant_meter_allowed(meter));
}

void ant_uplink_add(struct ant_engine *engine, uint32_t link_id)
{
	struct ant_uplink uplink = { .id = link_id };

	if (ant_uplink_find(engine, link_id))
		return;
	read_uplink(engine, &uplink);
	darr_push(engine->uplinks, uplink);
}

void ant_uplink_remove(struct ant_engine *engine, uint32_t link_id)
{
	for (size_t i = darr_len(engine->uplinks); i-- > 0;)
		if (engine->uplinks[i].id == link_id)
			darr_remove(engine->uplinks, i);
}

void ant_uplinks_read(struct ant_engine *engine)
{
	for (size_t i = 0; i < darr_len(engine->uplinks); i++)
		read_uplink(engine, &engine->uplinks[i]);
}
