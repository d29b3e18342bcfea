// SPDX-License-Identifier: GPL-2.0-or-later
/* The report of the paths that ants have taken. */
#include <zebra.h>

#include "antd/daemon/report/fields.h"

static void add_trip(json_object *entry, const struct ant_engine *engine,
		     const struct ant_trip *trip, int count)
{
	json_object *hops = antd_add_array(entry, "hops");
	const struct ant_step *step;
	double total = 0;

	darr_foreach_p (trip->steps, step) {
		json_object *hop = antd_add_entry(hops);

		antd_add_router(hop, "routerId", "hostname", engine, step->router_id);
		antd_add_real(hop, "delayMs", ANTD_IN_MS * step->delay);
		total += step->delay;
	}
	antd_add_real(entry, "delayMs", ANTD_IN_MS * total);
	antd_add_real(entry, "sharePercent", ANTD_PERCENT * trip->share);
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

/*
 * Returns how many trips took the same path as this one. So that each path is listed once, it
 * returns 0 unless this trip is the newest of them.
 */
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

	antd_add_destination(trace, instance->engine, dest, false);
	paths = antd_add_array(trace, "paths");
	for (int i = darr_lasti(dest->colony->trips); i >= 0; i--) {
		int count = count_trips(dest->colony->trips, i);

		if (count)
			add_trip(antd_add_entry(paths), instance->engine, &dest->colony->trips[i],
				 count);
	}
	return trace;
}
