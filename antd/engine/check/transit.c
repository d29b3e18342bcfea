// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What neighbours tell each other about forwarding. Only a router itself says that it has stopped,
 * so one that cannot tell is never blamed.
 */
#include <zebra.h>

#include "antd/engine/check/internal.h"

#define BOOMERANG_BYTES 60
#define BOOMERANG_CREDIT 1.5 /* seconds of the cap */

/* Rule H5. */
enum ant_stoppage ant_link_stoppage(const struct ant_engine *engine, const struct ant_link *link,
				    enum ant_family family)
{
	if (!engine->checks->routes[family] || engine->config.draining ||
	    (family == ANT_IPV6 && IN6_IS_ADDR_UNSPECIFIED(&link->config.ipv6)))
		return ANT_FORWARDS;
	if (link->config.forwarding_off[family])
		return ANT_STOPPED_BY_SYSCTL;
	return engine->checks->firewalls[family].state == ANT_FIREWALL_CLOSED
		       ? ANT_STOPPED_BY_FIREWALL
		       : ANT_FORWARDS;
}

bool ant_transit_stops_only_ipv6(const struct ant_neighbor *neighbor)
{
	return (neighbor->transit & ANT_TRANSIT_LASTING) == ANT_TRANSIT_STOPPED << ANT_IPV6;
}

void ant_transit_offer(struct ant_neighbor *neighbor, enum ant_family family)
{
	ant_send_transit(neighbor, ANT_TRANSIT_OFFERED << family, true);
}

/* Rule H7. */
static void send_boomerang(struct ant_engine *engine, const struct ant_neighbor *neighbor,
			   enum ant_family family)
{
	if (!engine->options.callbacks->send_boomerang)
		return;
	if (!ant_checks_may_send(engine, neighbor->link, BOOMERANG_CREDIT)) {
		engine->stats.ants_over_budget++;
		return;
	}
	engine->stats.ants_launched++;
	ant_link_charge(engine, neighbor->link, BOOMERANG_BYTES);
	engine->options.callbacks->send_boomerang(engine->options.arg, neighbor->link->id,
						  &neighbor->address, family);
}

void ant_transit_receive(struct ant_engine *engine, struct ant_neighbor *neighbor, uint32_t bits,
			 bool newest)
{
	ant_each_family (family) {
		struct ant_transit *transit = &neighbor->checks->transit[family];
		bool stopped = bits & ANT_TRANSIT_STOPPED << family;

		if (bits & ANT_TRANSIT_OFFERED << family)
			ant_firewall_offered(engine, neighbor, family);
		if (bits & ANT_TRANSIT_WANTS_BOOMERANG << family)
			send_boomerang(engine, neighbor, family);
		if (newest && stopped != transit->peer_stopped) {
			transit->peer_stopped = stopped;
			engine->events->neighbors_changed(engine);
		}
	}
}

void ant_transit_tick(struct ant_engine *engine, bool routes_ipv4, bool routes_ipv6)
{
	engine->checks->routes[ANT_IPV4] = routes_ipv4;
	engine->checks->routes[ANT_IPV6] = routes_ipv6;
	ant_each_family (family) {
		ant_firewall_tick(engine, family);
		ant_each_neighbor (engine, neighbor)
			if (ant_send_transit(neighbor, ANT_TRANSIT_STOPPED << family,
					     ant_link_stoppage(engine, neighbor->link, family)))
				ant_send_soon(engine, neighbor, true);
	}
}
