// SPDX-License-Identifier: GPL-2.0-or-later
/* The kinds of value in reports. */
#ifndef ANTD_DAEMON_REPORT_FIELDS_H
#define ANTD_DAEMON_REPORT_FIELDS_H

#include "antd/daemon/report/report.h"
#include "antd/daemon/sense/sensor.h"

#define ANTD_PERCENT 100.0
#define ANTD_IN_MS 1000.0

/* With at most four decimals; left out unless it is finite. */
void antd_add_real(json_object *object, const char *key, double value);
/* A rate, rounded; left out unless it is finite. */
void antd_add_whole(json_object *object, const char *key, double value);
void antd_add_age(json_object *object, const char *key, ant_time_t since);

json_object *antd_new_name(ant_dest_id_t id);
void antd_add_name(json_object *object, const char *key, ant_dest_id_t id);
/* Left out if it is empty. */
void antd_add_text(json_object *object, const char *key, const char *text);
/* A router's id and, if it is known, its host name. */
void antd_add_router(json_object *object, const char *key, const char *hostname_key,
		     const struct ant_engine *engine, uint32_t router_id);
/*
 * A destination's id, and as `destinationName` what people know it by: a host name, or the origins
 * of a shared prefix. With `with_prefix` those follow the prefix, which takes a search.
 */
void antd_add_destination(json_object *object, const struct ant_engine *engine,
			  const struct ant_dest *dest, bool with_prefix);
/* One direction of an uplink. Its capacity is 0 if it is unknown. */
void antd_add_line(json_object *object, double rate, double capacity);
json_object *antd_add_object(json_object *object, const char *key);
/* Adds an empty array to `object`, or an empty object to `array`, and returns it. */
json_object *antd_add_array(json_object *object, const char *key);
json_object *antd_add_entry(json_object *array);

/* An entry that starts with the neighbour's id, name, interface and address. */
json_object *antd_add_neighbor(json_object *array, const struct antd_instance *instance,
			       const struct ant_neighbor *neighbor);
/* Says how a capacity was measured. Returns NULL for a rate that was stated and not measured. */
const char *antd_source_name(enum ant_source source);
void antd_add_meter(json_object *entry, const struct ant_meter *meter, const struct antd_rate *rate,
		    double load_percent);
void antd_add_capacity(json_object *entry, double capacity, enum ant_source source,
		       const struct antd_rate *rate);
/* The destinations by rising id, as a darr. */
struct ant_dest **antd_sorted_dests(const struct ant_engine *engine);

#endif
