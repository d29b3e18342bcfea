// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/engine/model.h"

#include "antd/sim/routing/gateway.h"

#define TRACKED_ADDRESS 0xcb007101

static struct ipaddr tracked(void)
{
	return (struct ipaddr){ IPADDR_V4, .ipaddr_v4.s_addr = htonl(TRACKED_ADDRESS) };
}

void sim_gateway_configure(const struct sim_gateway *gateway, ant_time_t now)
{
	bool shaped = gateway->network->settings.shaping;
	struct ant_uplink_config config = {
		.provider = true,
		.shaped = { shaped, shaped },
		.routed[ANT_IPV4] = gateway->network->ports[gateway->arc].carrier,
		.general[ANT_IPV4] = true,
		.tracked[ANT_IPV4] = true,
		.must_answer[ANT_IPV4] = true,
		.target_count = 1,
		.targets = { tracked() },
	};

	ant_engine_uplink_set(gateway->engine, gateway->link_id, &config, now);
}

static void shape(const struct sim_gateway *gateway, enum ant_direction direction)
{
	const struct ant_uplink *uplink = ant_uplink_find(gateway->engine, gateway->link_id);
	uint32_t arc = direction == ANT_UP ? gateway->arc : sim_reverse(gateway->arc);
	struct sim_shaper *shaper = gateway->network->ports[arc].shaper;

	if (!shaper)
		return;
	shaper->rate = uplink->ways[direction].shaper.rate;
	shaper->queue = ANT_UPLINK_QUEUE(direction);
}

bool sim_gateway_follow(struct sim_gateway *gateway, ant_time_t now)
{
	const struct ant_gateway *model = &gateway->engine->uplinks->gateways[ANT_IPV4];
	const struct prefix everything = { .family = AF_INET };
	bool carrier = gateway->network->ports[gateway->arc].carrier;
	bool announces = carrier && !model->withdrawn;
	struct ant_origination origination = { model->penalty, .uplink = gateway->link_id };

	ant_each_direction (direction)
		shape(gateway, direction);
	if (announces && (!gateway->announces || gateway->metric != origination.metric))
		ant_engine_originate(gateway->engine, &everything, &origination, now);
	else if (!announces && gateway->announces)
		ant_engine_withdraw(gateway->engine, &everything, now);
	gateway->announces = announces;
	gateway->metric = origination.metric;
	return carrier && !model->detours;
}

void sim_gateway_ping(const struct sim_gateway *gateway, ant_time_t stamp)
{
	sim_network_send_control(gateway->network, gateway->arc, (const uint8_t *)&stamp,
				 sizeof(stamp), 0, false);
}

void sim_gateway_hear(const struct sim_gateway *gateway, const struct sim_packet *answer,
		      ant_time_t now)
{
	struct ipaddr from = tracked();
	ant_time_t stamp;

	memcpy(&stamp, answer->payload, sizeof(stamp));
	ant_engine_uplink_answered(gateway->engine, gateway->link_id, &from, stamp, now, now);
}
