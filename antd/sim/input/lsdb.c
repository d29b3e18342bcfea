// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "antd/sim/input/lsdb.h"

#define MAX_AGE 3600
#define DO_NOT_AGE 0x8000 /* a flag in the age (RFC 1793) */

typedef void lsa_keeper(struct sim_lsdb *lsdb, const char *area, json_object *lsa);

static json_object *areas_of(json_object *database, const char *kind)
{
	return sim_json_member(json_object_object_get(database, kind), "areas", json_type_object);
}

bool sim_ospf_is_database(json_object *object)
{
	return areas_of(object, "routerLinkStates") || areas_of(object, "networkLinkStates") ||
	       sim_json_member(object, "asExternalLinkStates", json_type_array);
}

static int age_of(json_object *lsa)
{
	return json_object_get_int(json_object_object_get(lsa, "lsaAge")) & ~DO_NOT_AGE;
}

static int32_t sequence_of(json_object *lsa)
{
	return (int32_t)strtoul(sim_json_text(lsa, "lsaSeqNumber"), NULL, 16);
}

/*
 * This follows RFC 2328, section 13.1. The sequence numbers of two different routers cannot be
 * compared, so between those the younger LSA wins.
 */
static bool is_newer(json_object *lsa, json_object *old)
{
	if (strcmp(sim_json_text(lsa, "advertisingRouter"),
		   sim_json_text(old, "advertisingRouter")) != 0)
		return age_of(lsa) < age_of(old);
	if (sequence_of(lsa) != sequence_of(old))
		return sequence_of(lsa) > sequence_of(old);
	return age_of(lsa) >= MAX_AGE;
}

static void keep_newest(json_object *map, const char *key, json_object *lsa)
{
	json_object *old = json_object_object_get(map, key);

	if (!old || is_newer(lsa, old))
		json_object_object_add(map, key, json_object_get(lsa));
}

static void keep_router(struct sim_lsdb *lsdb, const char *area, json_object *lsa)
{
	char key[128];

	snprintf(key, sizeof(key), "%.32s %.64s", area, sim_json_text(lsa, "advertisingRouter"));
	keep_newest(lsdb->routers, key, lsa);
	json_object_object_add(lsdb->areas, area, NULL);
}

static void keep_network(struct sim_lsdb *lsdb, const char *area, json_object *lsa)
{
	keep_newest(lsdb->networks, sim_json_text(lsa, "linkStateId"), lsa);
}

static void keep_default(struct sim_lsdb *lsdb, const char *area, json_object *lsa)
{
	if (!strcmp(sim_json_text(lsa, "networkMask"), "0"))
		keep_newest(lsdb->defaults, sim_json_text(lsa, "advertisingRouter"), lsa);
}

static bool keep_list(struct sim_lsdb *lsdb, const char *area, json_object *lsas, lsa_keeper *keep,
		      struct sim_error *error)
{
	for (size_t i = 0; i < sim_json_length(lsas); i++) {
		json_object *lsa = json_object_array_get_idx(lsas, i);

		if (!*sim_json_text(lsa, "advertisingRouter"))
			return sim_fail(
				error,
				"an LSA has no advertisingRouter; save \"show ip ospf database detail json\"");
		keep(lsdb, area, lsa);
	}
	return true;
}

static bool keep_areas(struct sim_lsdb *lsdb, json_object *areas, lsa_keeper *keep,
		       struct sim_error *error)
{
	if (!areas)
		return true;
	json_object_object_foreach(areas, area, lsas)
	{
		if (!json_object_is_type(lsas, json_type_array))
			return sim_fail(error, "area %.20s has no list of LSAs", area);
		if (!keep_list(lsdb, area, lsas, keep, error))
			return false;
	}
	return true;
}

static void drop_withdrawn(json_object *map)
{
	json_object_object_foreach(map, key, lsa)
	{
		if (age_of(lsa) >= MAX_AGE)
			json_object_object_del(map, key);
	}
}

bool sim_lsdb_merge(struct sim_lsdb *lsdb, json_object *databases, struct sim_error *error)
{
	*lsdb = (struct sim_lsdb){ .routers = json_object_new_object(),
				   .networks = json_object_new_object(),
				   .defaults = json_object_new_object(),
				   .areas = json_object_new_object() };
	for (size_t i = 0; i < sim_json_length(databases); i++) {
		json_object *database = json_object_array_get_idx(databases, i);

		if (!keep_areas(lsdb, areas_of(database, "routerLinkStates"), keep_router, error) ||
		    !keep_areas(lsdb, areas_of(database, "networkLinkStates"), keep_network,
				error) ||
		    !keep_areas(lsdb, areas_of(database, "nssaExternalLinkStates"), keep_default,
				error) ||
		    !keep_list(lsdb, "", json_object_object_get(database, "asExternalLinkStates"),
			       keep_default, error))
			return false;
	}
	drop_withdrawn(lsdb->routers);
	drop_withdrawn(lsdb->defaults);
	return true;
}

void sim_lsdb_fini(struct sim_lsdb *lsdb)
{
	json_object_put(lsdb->routers);
	json_object_put(lsdb->networks);
	json_object_put(lsdb->defaults);
	json_object_put(lsdb->areas);
}

bool sim_lsdb_lists(json_object *network, const char *router)
{
	/* ospfd misspells this key, and may mend that. */
	json_object *attached = json_object_object_get(network, "attchedRouters")
					?: json_object_object_get(network, "attachedRouters");

	return age_of(network) < MAX_AGE && json_object_object_get_ex(attached, router, NULL);
}
