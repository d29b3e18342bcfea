// SPDX-License-Identifier: GPL-2.0-or-later
/* One OSPF link-state database, merged from what one or more routers show of theirs. */
#ifndef ANTD_SIM_INPUT_LSDB_H
#define ANTD_SIM_INPUT_LSDB_H

#include "antd/sim/input/json.h"

/* Each member is a JSON object that serves as a map, and keeps the order of the file. */
struct sim_lsdb {
	json_object *routers;  /* router-LSAs, by area and router id */
	json_object *networks; /* network-LSAs, by the designated router's address */
	json_object *defaults; /* external LSAs of a default route, by router id */
	json_object *areas;    /* only the keys matter */
};

/*
 * Keeps the newest copy of each LSA. Of the withdrawn ones only network-LSAs stay, and list nobody.
 * Call sim_lsdb_fini() in any case.
 */
bool sim_lsdb_merge(struct sim_lsdb *lsdb, json_object *databases, struct sim_error *error);
void sim_lsdb_fini(struct sim_lsdb *lsdb);

/* Whether the network-LSA lists the router. */
bool sim_lsdb_lists(json_object *network, const char *router);

#endif
