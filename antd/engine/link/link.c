// SPDX-License-Identifier: GPL-2.0-or-later
/* Links, and the cap on the control traffic that leaves by each. */
#include <zebra.h>

#include "antd/engine/link/internal.h"

DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_LINK, "Ant link");
DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_KEYS, "Ant link keys");

#define SLOWEST_RATE 4e6
/* Optional traffic stops short of the cap, since essential traffic may follow it. */
#define BUDGET_MARGIN 0.9
#define BURST_SECONDS 0.5
#define SMALL_PACKET 150.0
/* A long table transfer should not silence the ants for long after it. */
#define DEBT_SECONDS 2.0

#define FIRST_DISCOVERY_GAP (50 * ANT_MS)
/* A newcomer announces itself, so a link that has neighbours needs few discoveries. */
#define SETTLED_DISCOVERY_HELLOS 5U
#define RESTING_DISCOVERY_HELLOS 20U

struct ant_link *ant_link_find(const struct ant_engine *engine, uint32_t link_id)
{
	for (size_t i = 0; i < darr_len(engine->links); i++)
		if (engine->links[i]->id == link_id)
			return engine->links[i];
	return NULL;
}

void ant_link_read(struct ant_engine *engine, struct ant_link *link)
{
	if (ant_meter_read(engine, &link->meter, link->id, link->control))
		link->control = (struct ant_counts){};
}

static void discover_at_once(const struct ant_engine *engine, struct ant_link *link)
{
	link->next_discovery = engine->now;
	link->discovery_gap = 0;
}

struct ant_link *ant_link_set(struct ant_engine *engine, uint32_t link_id,
			      const struct ant_link_config *config, bool *readdressed)
{
	struct ant_link *link = ant_link_find(engine, link_id);

	if (!link) {
		link = XCALLOC(MTYPE_ANT_LINK, sizeof(*link));
		link->id = link_id;
		darr_push(engine->links, link);
		ant_link_read(engine, link);
	}
	*readdressed = !IPV4_ADDR_SAME(&link->config.ipv4, &config->ipv4) ||
		       !IPV6_ADDR_SAME(&link->config.ipv6, &config->ipv6) ||
		       link->config.mtu != config->mtu;
	link->config = *config;
	/*
	 * The discovery packet leaves only on the next run, since the caller may yet give the link
	 * its keys.
	 */
	discover_at_once(engine, link);
	return link;
}

void ant_link_remove(struct ant_engine *engine, struct ant_link *link)
{
	size_t index = 0;

	while (engine->links[index] != link)
		index++;
	darr_remove(engine->links, index);
	XFREE(MTYPE_ANT_KEYS, link->keys);
	darr_free(link->underlay);
	XFREE(MTYPE_ANT_LINK, link);
}

bool ant_link_set_underlay(struct ant_link *link, const ant_dest_id_t *ids, size_t count)
{
	if (count == darr_len(link->underlay) &&
	    (!count || !memcmp(ids, link->underlay, count * sizeof(*ids))))
		return false;
	darr_free(link->underlay);
	for (size_t i = 0; i < count; i++)
		darr_push(link->underlay, ids[i]);
	return true;
}

bool ant_link_rides_on(const struct ant_link *link, ant_dest_id_t id)
{
	for (size_t i = 0; i < darr_len(link->underlay); i++)
		if (link->underlay[i] == id)
			return true;
	return false;
}

void ant_link_next_beacon(struct ant_engine *engine, struct ant_link *link, uint32_t digest)
{
	struct ant_beacon *beacon = &link->beacon;

	if (!beacon->id)
		beacon->id = ant_random_nonce(engine);
	beacon->sent = engine->now;
	beacon->number++;
	if (digest != beacon->digest)
		beacon->changed_at = beacon->number;
	beacon->digest = digest;
}

void ant_link_count_heard(struct ant_link *link, int change)
{
	link->heard_count += change;
}

void ant_link_count_probed(struct ant_link *link, int change)
{
	link->probed_count += change;
}

void ant_link_add_neighbor(struct ant_link *link)
{
	link->neighbor_count++;
}

void ant_link_drop_neighbor(struct ant_engine *engine, struct ant_link *link)
{
	link->neighbor_count--;
	discover_at_once(engine, link);
}

void ant_link_set_keys(struct ant_link *link, const struct ant_keyring *keys)
{
	XFREE(MTYPE_ANT_KEYS, link->keys);
	if (keys) {
		link->keys = XMALLOC(MTYPE_ANT_KEYS, sizeof(*keys));
		*link->keys = *keys;
	}
}

/* The cap on the link's control traffic, in bytes a second. Rule P10. */
double ant_link_budget_rate(const struct ant_engine *engine, const struct ant_link *link)
{
	return fmax(link->meter.rate, SLOWEST_RATE) / 8 * engine->config.control_share / 100 *
	       BUDGET_MARGIN;
}

/*
 * The shortest gap at which each of so many neighbours can be sent a small packet, if those packets
 * may take half of the budget.
 */
ant_time_t ant_link_affordable_gap(const struct ant_engine *engine, const struct ant_link *link,
				   unsigned int neighbors)
{
	double gap = 2 * SMALL_PACKET * neighbors / ant_link_budget_rate(engine, link);

	return (ant_time_t)(gap * ANT_SECOND);
}

double ant_link_budget(const struct ant_engine *engine, struct ant_link *link)
{
	double rate = ant_link_budget_rate(engine, link);

	link->budget.tokens = fmax(link->budget.tokens, -rate * DEBT_SECONDS);
	return ant_bucket_fill(&link->budget, rate, rate * BURST_SECONDS, engine->now);
}

static void count_control(struct ant_link *link, size_t bytes)
{
	link->control_bytes += bytes;
	link->control.bytes += bytes;
	link->control.packets++;
}

void ant_link_charge(const struct ant_engine *engine, struct ant_link *link, size_t bytes)
{
	ant_link_budget(engine, link);
	link->budget.tokens -= (double)bytes;
	count_control(link, bytes);
}

void ant_link_send(struct ant_engine *engine, struct ant_link *link, const struct ipaddr *to,
		   ant_msg_packet *packet, const struct ant_frame *encoded, bool routine)
{
	const struct ant_callbacks *callbacks = engine->options.callbacks;
	ant_time_t now = ant_clock(engine);
	struct ant_frame frame;
	struct ant_packet_out out = { .link_id = link->id, .to = to, .data = frame.data };

	packet->sender = engine->options.router_id;
	packet->stamp = (uint32_t)now;
	if (packet->hello)
		packet->hello->dwell += (uint32_t)(now - engine->now);
	if (!ant_wire_encode(&frame, packet, encoded, routine, link->keys, &link->config.source))
		return;
	out.length = frame.length;
	out.priority = !ant_packet_is_timed(packet);
	out.padding = ant_wire_padding(packet, frame.length, &link->config.source);

	/* Trains have a budget of their own. */
	if (packet->train && out.padding)
		count_control(link, frame.length + out.padding + ANT_PACKET_OVERHEAD);
	else
		ant_link_charge(engine, link, frame.length + out.padding + ANT_PACKET_OVERHEAD);
	engine->stats.packets_sent++;
	engine->stats.bytes_sent += frame.length + out.padding;
	callbacks->send(engine->options.arg, &out);
}

/* Rule S1. */
void ant_link_discover(struct ant_engine *engine, struct ant_link *link)
{
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;
	ant_msg_beacon beacon = ANT__WIRE__BEACON__INIT;
	ant_time_t longest = engine->config.hello_interval * ANT_MS;

	if (engine->now < link->next_discovery)
		return;
	if (link->neighbor_count)
		longest *=
			MAX(engine->resting ? RESTING_DISCOVERY_HELLOS : SETTLED_DISCOVERY_HELLOS,
			    link->neighbor_count);
	/*
	 * Neighbours that know the beacon's id see that this is no restart, and need not answer.
	 * Rule B2.
	 */
	beacon.id = link->beacon.id;
	packet.beacon = beacon.id ? &beacon : NULL;
	link->discovery_gap = ant_back_off(link->discovery_gap, FIRST_DISCOVERY_GAP, longest);
	link->next_discovery = engine->now + ant_jitter(engine, link->discovery_gap);
	ant_link_send(engine, link, NULL, &packet, NULL, false);
}
