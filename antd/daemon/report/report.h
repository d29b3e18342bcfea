// SPDX-License-Identifier: GPL-2.0-or-later
#ifndef ANTD_DAEMON_REPORT_REPORT_H
#define ANTD_DAEMON_REPORT_REPORT_H

/*
 * The state as JSON. The show commands print it, as it is or as tables, and the northbound serves
 * it. A value that is not known is left out. Each function returns a new object or array, and only
 * the first four accept an instance that does not run.
 */
#include "lib/json.h"

#include "antd/daemon/core/instance.h"

json_object *antd_report_state(struct antd_instance *instance);
json_object *antd_report_summary(struct antd_instance *instance);
json_object *antd_report_events(struct antd_instance *instance);
/* `name` may be NULL, here and for the neighbours. */
json_object *antd_report_interfaces(struct antd_instance *instance, const char *name);
json_object *antd_report_neighbors(struct antd_instance *instance, const char *name);
json_object *antd_report_uplinks(struct antd_instance *instance);
json_object *antd_report_statistics(struct antd_instance *instance);
/* All destinations if `id` is 0. */
json_object *antd_report_destinations(struct antd_instance *instance, ant_dest_id_t id);
json_object *antd_report_route(struct antd_instance *instance, const struct ant_prefix *prefix,
			       bool detail);
/* NULL unless the prefix has several origins. */
json_object *antd_report_origins(struct antd_instance *instance, const struct ant_prefix *prefix);
json_object *antd_report_sharing(struct antd_instance *instance);
json_object *antd_report_flows(struct antd_instance *instance);
json_object *antd_report_trace(struct antd_instance *instance, const struct ant_dest *dest);
json_object *antd_report_topology(struct antd_instance *instance);
/* The same as a NetworkGraph of NetJSON. */
json_object *antd_report_netjson(struct antd_instance *instance);

#endif
