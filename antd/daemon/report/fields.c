// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <math.h>

#include "antd/daemon/core/interface.h"
#include "antd/daemon/report/fields.h"

/* The largest value of the YANG type `real`, roughly. */
#define MAX_REAL 9e14

void antd_add_real(json_object *object, const char *key, double value)
{
	char text[32];
	int length;

	if (!(fabs(value) < MAX_REAL))
		return;
	length = snprintf(text, sizeof(text), "%.4f", value);
	while (text[length - 1] == '0' && text[length - 2] != '.')
		text[--length] = '\0';
	json_object_object_add(object, key, json_object_new_double_s(value, text));
}

void antd_add_whole(json_object *object, const char *key, double value)
{
	if (value >= 0 && value < MAX_REAL)
		json_object_int_add(object, key, llround(value));
}

void antd_add_age(json_object *object, const char *key, ant_time_t since)
{
	json_object_int_add(object, key, (antd_now() - since) / ANT_SECOND);
}

json_object *antd_new_name(ant_dest_id_t id)
{
	const char *suffix = ant_dest_is_ipv6(id) ? "-ipv6" : "";

	id = ant_dest_base_id(id);
	if (ant_dest_is_router(id))
		return json_object_new_stringf("%pI4%s", &(struct in_addr){ htonl(id) }, suffix);
	return json_object_new_stringf("set-%016" PRIx64 "%s", id, suffix);
}

void antd_add_name(json_object *object, const char *key, ant_dest_id_t id)
{
	json_object_object_add(object, key, antd_new_name(id));
}

json_object *antd_add_array(json_object *object, const char *key)
{
	json_object *array = json_object_new_array_ext(1);

	json_object_object_add(object, key, array);
	return array;
}

json_object *antd_add_entry(json_object *array)
{
	json_object *entry = json_object_new_object();

	json_object_array_add(array, entry);
	return entry;
}

json_object *antd_add_neighbor(json_object *array, const struct antd_instance *instance,
			       const struct ant_neighbor *neighbor)
{
	json_object *entry = antd_add_entry(array);

	antd_add_name(entry, "routerId", neighbor->router_id);
	json_object_string_add(entry, "interface",
			       antd_link_find(instance, neighbor->link->id)->ifp->name);
	json_object_string_addf(entry, "address", "%pIA", &neighbor->address);
	return entry;
}

double antd_meter_percent(const struct ant_meter *meter)
{
	double capacity = meter->estimator.capacity > 0 ? meter->estimator.capacity : meter->rate;

	return capacity > 0 ? ANTD_PERCENT * meter->load / capacity : NAN;
}

double antd_load_percent(const struct ant_neighbor *neighbor)
{
	const struct ant_delivery *delivery = &neighbor->gauge.delivery;
	double beyond = neighbor->gauge.beyond.capacity;

	return fmax(antd_meter_percent(&neighbor->link->meter),
		    beyond > 0 ? ANTD_PERCENT * delivery->load / beyond : NAN);
}

static int compare_dests(const void *a, const void *b)
{
	return numcmp((*(struct ant_dest *const *)a)->id, (*(struct ant_dest *const *)b)->id);
}

struct ant_dest **antd_sorted_dests(const struct ant_engine *engine)
{
	struct ant_dest **sorted = NULL, **dest;

	darr_foreach_p (engine->dests, dest)
		darr_push(sorted, *dest);
	if (sorted)
		qsort(sorted, darr_len(sorted), sizeof(*sorted), compare_dests);
	return sorted;
}

void antd_add_meter(json_object *entry, const struct ant_meter *meter, const struct antd_rate *rate,
		    double load_percent)
{
	json_object_string_add(entry, "rateSource", rate->source);
	if (rate->trunk)
		json_object_string_add(entry, "trunk", rate->trunk->name);
	if (rate->bps)
		json_object_int_add(entry, "rateBps", rate->bps);
	antd_add_real(entry, "loadPercent", load_percent);
	antd_add_whole(entry, "sentBps", meter->sent);
	antd_add_whole(entry, "receivedBps", meter->received);
	antd_add_real(entry, "queueDelayMs", ANTD_IN_MS * meter->estimator.queue.delay);
}

const char *antd_source_name(enum ant_source source)
{
	static const char *const names[] = {
		[ANT_SOURCE_QUEUE] = "queue",
		[ANT_SOURCE_HELLOS] = "hellos",
		[ANT_SOURCE_DATA] = "data",
		[ANT_SOURCE_PINGS] = "pings",
	};

	return names[source];
}

void antd_add_capacity(json_object *entry, double capacity, enum ant_source source,
		       const struct antd_rate *rate)
{
	if (capacity <= 0)
		return;
	antd_add_whole(entry, "capacityBps", capacity);
	json_object_string_add(entry, "capacitySource", antd_source_name(source) ?: rate->source);
}
