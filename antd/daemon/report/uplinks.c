// SPDX-License-Identifier: GPL-2.0-or-later
/* Reports on uplinks. */
#include <zebra.h>

#include <math.h>

#include "antd/daemon/report/fields.h"
#include "antd/daemon/uplink/state.h"

static void add_direction(json_object *entry, const struct ant_uplink *uplink,
			  enum ant_direction direction)
{
	const struct ant_way *way = &uplink->ways[direction];
	double queue = direction == ANT_UP ? uplink->meter.estimator.queue.delay : 0;

	antd_add_line(entry, ant_uplink_rate(uplink, direction),
		      ant_uplink_known_capacity(uplink, direction));
	if (!uplink->config.shaped[direction])
		queue += way->estimator.queue.delay;
	else if (way->blamed)
		queue += uplink->wait;
	antd_add_real(entry, "queueDelayMs", ANTD_IN_MS * queue);
	if (way->shaper.rate > 0 && way->capacity > 0)
		antd_add_whole(entry, "shaperBps", way->shaper.rate);
}

static void add_access(json_object *entry, const struct antd_provider *provider,
		       enum ant_family family)
{
	const struct ant_access *access = &antd_provider_model(provider)->access[family];
	const struct ipaddr *gateway = &provider->services[family].gateway;
	bool standby =
		access->state == ANT_UPLINK_UP && provider->config.metered && !access->takes_flows;

	json_object_string_add(entry, "family", family == ANT_IPV4 ? "ipv4" : "ipv6");
	json_object_string_add(entry, "state",
			       standby ? "standby" : ant_uplink_state_name(access->state));
	if (standby)
		json_object_string_add(entry, "reason", "it is metered, and another uplink works");
	else if (access->reason)
		json_object_string_add(entry, "reason", access->reason);
	if (!IS_IPADDR_NONE(gateway))
		json_object_string_addf(entry, "gateway", "%pIA", gateway);
	antd_add_real(entry, "sharePercent", ANTD_PERCENT * access->share);
	antd_add_real(entry, "lossPercent", ANTD_PERCENT * access->loss);
}

static void add_provider(json_object *entry, const struct antd_provider *provider)
{
	const struct ant_uplink *uplink = antd_provider_model(provider);
	const struct ant_uplink_config *config = &provider->config;
	bool has_ipv4 = config->general[ANT_IPV4];
	bool has_ipv6 = config->general[ANT_IPV6] || config->routed[ANT_IPV6];

	json_object_boolean_add(entry, "metered", config->metered);
	if (uplink->rtt > 0)
		antd_add_real(entry, "rttMs", ANTD_IN_MS * uplink->rtt);
	add_access(entry, provider, ant_uplink_main_family(uplink));
	if (has_ipv4 && has_ipv6)
		add_access(antd_add_object(entry, "ipv6"), provider, ANT_IPV6);
	add_direction(antd_add_object(entry, "download"), uplink, ANT_DOWN);
}

json_object *antd_report_uplinks(struct antd_instance *instance)
{
	json_object *uplinks = json_object_new_array();

	ant_each_uplink (instance->engine, uplink) {
		const struct interface *ifp = if_lookup_by_index(uplink->id, instance->vrf->vrf_id);
		const struct antd_provider *provider = antd_provider_find(instance, uplink->id);
		struct antd_rate rate = antd_sensor_rate(instance, uplink->id);
		enum ant_source source;
		double capacity = ant_uplink_capacity(uplink, ANT_UP, &source);
		json_object *entry;

		if (!ifp)
			continue;
		entry = antd_add_entry(uplinks);
		json_object_string_add(entry, "name", ifp->name);
		antd_add_meter(entry, &uplink->meter, &rate,
			       source == ANT_SOURCE_PINGS
				       ? ANTD_PERCENT * uplink->meter.load / capacity
				       : ANTD_PERCENT * ant_meter_load(&uplink->meter));
		antd_add_capacity(entry, capacity, source, &rate);
		antd_add_real(entry, "priceMs", ANTD_IN_MS * uplink->price);
		add_direction(antd_add_object(entry, "upload"), uplink, ANT_UP);
		if (provider)
			add_provider(entry, provider);
	}
	return uplinks;
}
