// SPDX-License-Identifier: GPL-2.0-or-later
/* Reports on the instance as a whole. */
#include <zebra.h>

#include "antd/daemon/health.h"
#include "antd/daemon/report/fields.h"
#include "antd/daemon/steer/lines.h"
#include "antd/daemon/zebra/restart.h"

static const char *status_of(const struct antd_instance *instance)
{
	const struct ant_engine *engine = instance->engine;

	if (!engine)
		return instance->obstacle;
	if (engine->config.draining)
		return engine->drained ? "drained" : "draining";
	if (instance->restart->routes_kept)
		return "resuming";
	return engine->phase == ANT_QUIET ? "listening" : "running";
}

static void add_counts(json_object *summary, const struct antd_instance *instance)
{
	const struct ant_engine *engine = instance->engine;
	size_t routers = 0;
	struct ant_dest **dest;

	darr_foreach_p (engine->dests, dest)
		routers += (*dest)->routed && ant_dest_is_router((*dest)->id);

	json_object_int_add(summary, "interfaceCount", darr_len(instance->links));
	json_object_int_add(summary, "neighborCount", ant_neighbor_count(engine));
	json_object_int_add(summary, "routerCount", routers);
	json_object_int_add(summary, "prefixCount",
			    ant_prefix_table_count(&engine->prefixes->table));
}

static void add_shapers(json_object *summary, const struct antd_instance *instance)
{
	json_object *shapers = antd_add_array(summary, "shapers");

	ant_each_neighbor (instance->engine, neighbor) {
		const struct ant_shaper *shaper = &neighbor->gauge.shaper;
		const char *queue = antd_lines_queue(instance, neighbor);
		json_object *entry;

		if (!queue || !shaper->reason)
			continue;
		entry = antd_add_neighbor(shapers, instance, neighbor);
		if (shaper->rate > 0)
			antd_add_whole(entry, "rateBps", shaper->rate);
		json_object_string_add(entry, "queue", queue);
		json_object_string_add(entry, "reason", shaper->reason);
	}
}

json_object *antd_report_summary(struct antd_instance *instance)
{
	json_object *summary = json_object_new_object();

	json_object_string_add(summary, "vrf", instance->vrf_name);
	json_object_string_add(summary, "status", status_of(instance));
	json_object_string_add(summary, "algorithm",
			       ant_algorithm_name(instance->settings.engine.algorithm));
	json_object_string_add(summary, "loadSharing",
			       instance->settings.per_packet ? "per-packet"
			       : instance->settings.per_host ? "per-host"
							     : "per-flow");
	if (instance->engine) {
		antd_add_router(summary, "routerId", "hostname", instance->engine,
				instance->engine->options.router_id);
		antd_add_age(summary, "uptimeSeconds", instance->engine->started);
		add_counts(summary, instance);
		add_shapers(summary, instance);
	}
	json_object_object_add(summary, "warnings", antd_health_warnings(instance));
	return summary;
}

json_object *antd_report_statistics(struct antd_instance *instance)
{
	json_object *counters = json_object_new_object();

#define ADD_COUNTER(field, key, description)                                                       \
	json_object_int_add(counters, key, instance->engine->stats.field);
	ANT_COUNTERS(ADD_COUNTER)
#undef ADD_COUNTER
#define ADD_COUNTER(field, key, description)                                                       \
	json_object_int_add(counters, key, instance->counters.field);
	ANTD_COUNTERS(ADD_COUNTER)
#undef ADD_COUNTER
	return counters;
}

json_object *antd_report_state(struct antd_instance *instance)
{
	json_object *state = antd_report_summary(instance);

	json_object_object_add(state, "interfaces", antd_report_interfaces(instance, NULL));
	if (!instance->engine)
		return state;
	json_object_object_add(state, "neighbors", antd_report_neighbors(instance, NULL));
	json_object_object_add(state, "uplinks", antd_report_uplinks(instance));
	json_object_object_add(state, "destinations", antd_report_destinations(instance, 0));
	json_object_object_add(state, "statistics", antd_report_statistics(instance));
	return state;
}
