// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/sense/findings.h"

/* This much loss is enough to slow TCP down on any long path. */
#define NOTABLE_LOSS 0.001
#define OVERLOAD_MEMORY (60 * ANT_SECOND)

/*
 * A finding has no figures in its text, or every change in them would be logged as a new warning.
 */
static void warn(json_object *warnings, const struct antd_instance *instance,
		 const struct ant_neighbor *neighbor, const char *finding)
{
	json_array_string_addf(warnings, "Interface %s: the way to %s %s",
			       ifindex2ifname(neighbor->link->id, instance->vrf->vrf_id),
			       antd_neighbor_text(neighbor).text, finding);
}

void antd_findings_warn(const struct antd_instance *instance, json_object *warnings,
			json_object *states)
{
	ant_each_neighbor (instance->engine, neighbor) {
		const struct ant_gauge *gauge = &neighbor->gauge;

		if (gauge->loss_source == ANT_SOURCE_DATA &&
		    ant_estimator_is_lossy(instance->engine, &gauge->beyond) &&
		    ant_gauge_sure_loss(gauge) >= NOTABLE_LOSS)
			warn(states, instance, neighbor, "loses data even when it is not full");
		if (!neighbor->link->config.shaped && gauge->capacity_source == ANT_SOURCE_DATA &&
		    gauge->beyond.surely_full &&
		    antd_now() - gauge->beyond.surely_full < OVERLOAD_MEMORY)
			warn(warnings, instance, neighbor,
			     "fills up beyond this router: ant-routing shape would keep its queue short");
	}
}
