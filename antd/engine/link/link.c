// SPDX-License-Identifier: GPL-2.0-or-later
/* Links, and the cap on the control traffic that leaves by each. */
#include <zebra.h>

#include "antd/engine/link/internal.h"
#include "antd/engine/neighbor/internal.h"
#include "antd/engine/trail/internal.h"

DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_LINK, "Ant link");
DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_KEYS, "Ant link keys");

#define SLOWEST_RATE 4e6
/* Optional traffic stops short of the cap, since essential traffic may follow it. */
#define BUDGET_MARGIN 0.9
#define BURST_SECONDS 0.5
/* A long table transfer should not silence the ants for long after it. */
#define DEBT_SECONDS 2.0

struct ant_link *ant_link_find(const struct ant_engine *engine, uint32_t link_id)
{
	for (size_t i = 0; i < darr_len(engine->links); i++)
		if (engine->links[i]->id == link_id)
			return engine->links[i];
	return NULL;
}

void ant_link_free(struct ant_link *link)
{
	XFREE(MTYPE_ANT_KEYS, link->keys);
	XFREE(MTYPE_ANT_LINK, link);
}

void ant_engine_link_set(struct ant_engine *engine, uint32_t link_id,
			 const struct ant_link_config *config, ant_time_t now)
{
	struct ant_link *link = ant_link_find(engine, link_id);
	bool readdressed;

	ant_enter(engine, now);
	if (!link) {
		link = XCALLOC(MTYPE_ANT_LINK, sizeof(*link));
		link->id = link_id;
		darr_push(engine->links, link);
		ant_meter_read(engine, link);
	}
	readdressed = !IPV4_ADDR_SAME(&link->config.ipv4, &config->ipv4) ||
		      !IPV6_ADDR_SAME(&link->config.ipv6, &config->ipv6);
	link->config = *config;
	/* Not before the next run: the caller may yet give the link its keys. */
	link->next_discovery = engine->now;
	link->discovery_gap = 0;

	ant_each_neighbor (engine, neighbor) {
		if (neighbor->link != link)
			continue;
		neighbor->introduction_due |= readdressed;
		if (readdressed)
			ant_install_renew(engine, neighbor);
		ant_send_soon(engine, neighbor, true);
	}
	ant_dests_touch(engine);
	ant_conclude(engine);
}

void ant_engine_link_remove(struct ant_engine *engine, uint32_t link_id, ant_time_t now)
{
	struct ant_link *link = ant_link_find(engine, link_id);
	size_t index = 0;

	if (!link)
		return;
	ant_enter(engine, now);
	for (size_t slot = 0; slot < darr_len(engine->neighbors); slot++) {
		struct ant_neighbor *neighbor = engine->neighbors[slot];

		if (neighbor && neighbor->link == link) {
			ant_damping_note(engine, neighbor, 1);
			ant_neighbor_remove(engine, neighbor, "link down");
		}
	}
	while (engine->links[index] != link)
		index++;
	darr_remove(engine->links, index);
	ant_link_free(link);
	ant_conclude(engine);
}

void ant_engine_link_keys(struct ant_engine *engine, uint32_t link_id,
			  const struct ant_keyring *keys)
{
	struct ant_link *link = ant_link_find(engine, link_id);

	if (!link)
		return;
	XFREE(MTYPE_ANT_KEYS, link->keys);
	if (keys) {
		link->keys = XMALLOC(MTYPE_ANT_KEYS, sizeof(*keys));
		*link->keys = *keys;
	}
}

/* Bytes a second. */
double ant_link_budget_rate(const struct ant_engine *engine, const struct ant_link *link)
{
	return fmax(link->meter.rate, SLOWEST_RATE) / 8 * engine->config.control_share / 100 *
	       BUDGET_MARGIN;
}

double ant_link_budget(const struct ant_engine *engine, struct ant_link *link)
{
	double rate = ant_link_budget_rate(engine, link);

	link->budget.tokens = fmax(link->budget.tokens, -rate * DEBT_SECONDS);
	return ant_bucket_fill(&link->budget, rate, rate * BURST_SECONDS, engine->now);
}

void ant_link_send(struct ant_engine *engine, struct ant_link *link, const struct ipaddr *to,
		   ant_msg_packet *packet, const struct ant_frame *encoded, bool routine)
{
	struct ant_frame frame;
	struct ant_packet_out out = { .link_id = link->id, .to = to, .data = frame.data };

	packet->sender = engine->options.router_id;
	packet->stamp = (uint32_t)engine->now;
	if (!ant_wire_encode(&frame, packet, encoded, routine, link->keys, &link->config.source))
		return;
	out.length = frame.length;
	out.priority = !ant_packet_is_timed(packet);

	ant_link_budget(engine, link);
	link->budget.tokens -= (double)(frame.length + ANT_PACKET_OVERHEAD);
	link->control_bytes += frame.length + ANT_PACKET_OVERHEAD;
	engine->stats.packets_sent++;
	engine->stats.bytes_sent += frame.length;
	engine->options.callbacks->send(engine->options.arg, &out);
}
