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
/* Adds an empty array to `object`, or an empty object to `array`, and returns it. */
json_object *antd_add_array(json_object *object, const char *key);
json_object *antd_add_entry(json_object *array);

/* An entry that starts with the neighbour's id, interface and address. */
json_object *antd_add_neighbor(json_object *array, const struct antd_instance *instance,
			       const struct ant_neighbor *neighbor);
/* Of a link's capacity; NAN if that is unknown. */
double antd_load_percent(const struct ant_neighbor *neighbor);
double antd_meter_percent(const struct ant_meter *meter);
/* NULL for a rate that was given. */
const char *antd_source_name(enum ant_source source);
void antd_add_meter(json_object *entry, const struct ant_meter *meter, const struct antd_rate *rate,
		    double load_percent);
void antd_add_capacity(json_object *entry, double capacity, enum ant_source source,
		       const struct antd_rate *rate);
/* The destinations by rising id, as a darr. */
struct ant_dest **antd_sorted_dests(const struct ant_engine *engine);

#endif
