// SPDX-License-Identifier: GPL-2.0-or-later
/* This layer's part of the engine and of each neighbour, and its verdict on a hop. */
#include <zebra.h>

#include "antd/engine/check/internal.h"

DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_CHECKS, "Ant path checks");

void ant_checks_init(struct ant_engine *engine)
{
	engine->checks = XCALLOC(MTYPE_ANT_CHECKS, sizeof(*engine->checks));
}

void ant_checks_free(struct ant_engine *engine)
{
	XFREE(MTYPE_ANT_CHECKS, engine->checks);
}

void ant_checks_add_neighbor(struct ant_neighbor *neighbor)
{
	neighbor->checks = XCALLOC(MTYPE_ANT_CHECKS, sizeof(*neighbor->checks));
}

void ant_checks_drop_neighbor(struct ant_neighbor *neighbor)
{
	XFREE(MTYPE_ANT_CHECKS, neighbor->checks);
}

/* A graceful restart mends no link, so the verdict stands until it is checked again. */
void ant_checks_restart(struct ant_neighbor *neighbor)
{
	struct ant_size_check *size = &neighbor->checks->size;

	*size = (struct ant_size_check){ .failed = size->failed };
	neighbor->checks->trains = (struct ant_trains){};
	ant_each_family (family)
		neighbor->checks->transit[family].request = 0;
}

/* Rules H3 and H5. */
const char *ant_checks_doubt(const struct ant_neighbor *neighbor, bool transit, bool ipv6_only)
{
	const struct ant_neighbor_checks *checks = neighbor->checks;

	if (checks->size.failed)
		return "link loses full-size packets";
	if (transit && checks->transit[ipv6_only ? ANT_IPV6 : ANT_IPV4].peer_stopped)
		return "neighbor does not forward";
	return NULL;
}

bool ant_checks_may_send(struct ant_engine *engine, struct ant_link *link, double credit)
{
	return ant_link_budget(engine, link) + credit * ant_link_budget_rate(engine, link) > 0;
}
