// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <math.h>

#include "antd/daemon/core/interface.h"
#include "antd/daemon/report/fields.h"

/* The largest value of the YANG type `real`, roughly. */
#define MAX_REAL 9e14
#define MOST_ORIGINS_NAMED 3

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

void antd_add_text(json_object *object, const char *key, const char *text)
{
	if (text && *text)
		json_object_string_add(object, key, text);
}

void antd_add_router(json_object *object, const char *key, const char *hostname_key,
		     const struct ant_engine *engine, uint32_t router_id)
{
	antd_add_name(object, key, router_id);
	antd_add_text(object, hostname_key, ant_router_name(engine, router_id));
}

/* The shortest of the prefixes that go there, or NULL. */
static const struct prefix *find_prefix(const struct ant_engine *engine,
					const struct ant_dest *dest)
{
	const struct ant_prefix *prefix, *shortest = NULL;

	frr_each (ant_prefix_table_const, &engine->prefixes->table, prefix)
		if ((prefix->route.dest == dest->id || prefix->anycast == dest) &&
		    (!shortest || prefix->prefix.prefixlen < shortest->prefix.prefixlen))
			shortest = prefix;
	return shortest ? &shortest->prefix : NULL;
}

static void name_origins(char **name, const struct ant_engine *engine, const uint32_t *origins)
{
	for (size_t i = 0; i < darr_len(origins); i++) {
		const char *hostname = ant_router_name(engine, origins[i]);

		if (i)
			darr_in_strcat(*name, ", ");
		if (i == MOST_ORIGINS_NAMED) {
			darr_in_strcatf(*name, "%zu more", darr_len(origins) - i);
			return;
		}
		if (*hostname)
			darr_in_strcat(*name, hostname);
		else
			darr_in_strcatf(*name, "%pI4", &(struct in_addr){ htonl(origins[i]) });
	}
}

void antd_add_destination(json_object *object, const struct ant_engine *engine,
			  const struct ant_dest *dest, bool with_prefix)
{
	ant_dest_id_t id = ant_dest_base_id(dest->id);
	const struct ant_dest *base = ant_dest_find(engine, id);
	const uint32_t *origins = base ? base->prefixes->origins : NULL;
	const struct prefix *prefix;
	char *name = NULL;

	antd_add_name(object, "destination", dest->id);
	if (ant_dest_is_router(id)) {
		antd_add_text(object, "destinationName", ant_router_name(engine, id));
		return;
	}
	if (ant_dest_is_on_demand(dest))
		prefix = &dest->ondemand->prefix->prefix;
	else
		prefix = with_prefix ? find_prefix(engine, dest) : NULL;
	if (prefix)
		darr_in_strcatf(name, "%pFX%s", prefix, origins ? " at " : "");
	name_origins(&name, engine, origins);
	antd_add_text(object, "destinationName", name);
	darr_free(name);
}

void antd_add_line(json_object *object, double rate, double capacity)
{
	if (capacity > 0) {
		antd_add_whole(object, "capacityBps", capacity);
		antd_add_real(object, "loadPercent", ANTD_PERCENT * rate / capacity);
	}
	antd_add_whole(object, "rateBps", rate);
}

json_object *antd_add_object(json_object *object, const char *key)
{
	json_object *member = json_object_new_object();

	json_object_object_add(object, key, member);
	return member;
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

	antd_add_router(entry, "routerId", "hostname", instance->engine, neighbor->router_id);
	json_object_string_add(entry, "interface",
			       antd_link_find(instance, neighbor->link->id)->ifp->name);
	json_object_string_addf(entry, "address", "%pIA", &neighbor->address);
	return entry;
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
