// SPDX-License-Identifier: GPL-2.0-or-later
/* Reports on what the ants have seen. */
#include <zebra.h>

#include "antd/daemon/report/fields.h"

static void add_trip(json_object *entry, const struct ant_trip *trip, int count)
{
	json_object *hops = antd_add_array(entry, "hops");
	const struct ant_step *step;
	double total = 0;

	darr_foreach_p (trip->steps, step) {
		json_object *hop = antd_add_entry(hops);

		antd_add_name(hop, "routerId", step->router_id);
		antd_add_real(hop, "delayMs", ANTD_IN_MS * step->delay);
		total += step->delay;
	}
	antd_add_real(entry, "delayMs", ANTD_IN_MS * total);
	json_object_int_add(entry, "count", count);
	antd_add_age(entry, "ageSeconds", trip->returned);
}

static bool is_same_path(const struct ant_trip *a, const struct ant_trip *b)
{
	if (darr_len(a->steps) != darr_len(b->steps))
		return false;
	for (size_t i = 0; i < darr_len(a->steps); i++)
		if (a->steps[i].router_id != b->steps[i].router_id)
			return false;
	return true;
}

/* How many trips took the path of this one; 0 unless it is the newest of them. */
static int count_trips(const struct ant_trip *trips, int index)
{
	int count = 0;

	for (int i = 0; i < darr_ilen(trips); i++) {
		if (!is_same_path(&trips[i], &trips[index]))
			continue;
		if (i > index)
			return 0;
		count++;
	}
	return count;
}

json_object *antd_report_trace(struct antd_instance *instance, const struct ant_dest *dest)
{
	json_object *trace = json_object_new_object(), *paths;

	antd_add_name(trace, "destination", dest->id);
	paths = antd_add_array(trace, "paths");
	for (int i = darr_lasti(dest->colony->trips); i >= 0; i--) {
		int count = count_trips(dest->colony->trips, i);

		if (count)
			add_trip(antd_add_entry(paths), &dest->colony->trips[i], count);
	}
	return trace;
}

static json_object *add_link(json_object *links, ant_dest_id_t from, ant_dest_id_t to, double delay,
			     double load_percent)
{
	json_object *link = antd_add_entry(links);

	antd_add_name(link, "from", from);
	antd_add_name(link, "to", to);
	antd_add_real(link, "delayMs", ANTD_IN_MS * delay);
	antd_add_real(link, "loadPercent", load_percent);
	return link;
}

static void add_own_links(json_object *links, const struct ant_engine *engine)
{
	ant_each_neighbor (engine, neighbor) {
		json_object *link = add_link(links, engine->self->id, neighbor->router_id,
					     neighbor->gauge.delay, antd_load_percent(neighbor));

		json_object_int_add(link, "ageSeconds", 0);
	}
}

static void add_surveyed_links(json_object *links, const struct ant_dest *dest)
{
	const struct ant_step *step;

	darr_foreach_p (dest->colony->survey, step)
		antd_add_age(add_link(links, dest->id, step->router_id, step->delay,
				      ANTD_PERCENT * step->load),
			     "ageSeconds", dest->colony->surveyed);
}

json_object *antd_report_topology(struct antd_instance *instance)
{
	const struct ant_engine *engine = instance->engine;
	struct ant_dest **sorted = antd_sorted_dests(engine), **each;
	json_object *topology = json_object_new_object();
	json_object *routers = antd_add_array(topology, "routers");
	json_object *links = antd_add_array(topology, "links");

	darr_foreach_p (sorted, each) {
		const struct ant_dest *dest = *each;

		if (!ant_dest_is_router(dest->id) || !(dest->routed || dest->local))
			continue;
		json_object_array_add(routers, antd_new_name(dest->id));
		if (dest->local)
			add_own_links(links, engine);
		else
			add_surveyed_links(links, dest);
	}
	darr_free(sorted);
	return topology;
}
