// SPDX-License-Identifier: GPL-2.0-or-later
/* The kernel's timers, which run an engine when a neighbour's packets stop. */
#include "tests/testbed/testbed.h"

static struct bed_watch *find(struct bed_router *router, uint32_t link_id,
			      const struct ipaddr *neighbor)
{
	struct bed_watch *watch;

	darr_foreach_p (router->watches, watch)
		if (watch->link_id == link_id && ipaddr_is_same(&watch->neighbor, neighbor))
			return watch;
	return NULL;
}

bool bed_watch(void *arg, uint32_t link_id, const struct ipaddr *neighbor, ant_time_t gap)
{
	struct bed_router *router = arg;
	struct bed_watch *old = find(router, link_id, neighbor);

	if (old)
		darr_remove(router->watches, old - router->watches);
	if (gap && router->bed->thrifty)
		darr_push(router->watches,
			  ((struct bed_watch){ link_id, *neighbor, gap, ANT_NEVER }));
	return router->bed->thrifty;
}

void bed_feed_watchdog(struct bed_router *router, int wire, int from)
{
	struct ipaddr neighbor = bed_address(from);
	struct bed_watch *watch = find(router, wire + 1, &neighbor);

	if (watch)
		watch->timeouts = router->bed->now + watch->gap;
}

ant_time_t bed_next_timeout(const struct bed_router *router)
{
	const struct bed_watch *watch;
	ant_time_t next = ANT_NEVER;

	darr_foreach_p (router->watches, watch)
		next = MIN(next, watch->timeouts);
	return next;
}

void bed_take_timeouts(struct bed_router *router)
{
	struct bed_watch *watch;

	darr_foreach_p (router->watches, watch)
		if (watch->timeouts <= router->bed->now)
			watch->timeouts = ANT_NEVER;
}
