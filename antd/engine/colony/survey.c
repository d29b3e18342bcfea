// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A survey is a router's account of its own links and uplinks, which a scout fetches for an
 * operator. One that does not fit into a packet is fetched in pages. Rules I4 and I5.
 */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

#define KBIT 1000.0
#define LOSS_UNITS 10000.0
#define MOST_LOAD_PERCENT 1000
/* A router that claims more neighbours than this is not asked for the rest. */
#define MOST_LINKS 4096
/* On the way home, each router may write a longer time and its own cost into the ant. */
#define GROWTH_A_HOP 3
#define GROWTH 16

void ant_survey_own(const struct ant_engine *engine, struct ant_survey *survey)
{
	*survey = (struct ant_survey){ .warnings = engine->warnings, .taken = engine->now };
	ant_each_neighbor (engine, neighbor) {
		const struct ant_gauge *gauge = &neighbor->gauge;
		double capacity = ant_gauge_known_capacity(gauge) ?: gauge->capacity;
		double sent = ant_gauge_sent(gauge);

		*darr_append(survey->links) = (struct ant_surveyed_link){
			.router_id = neighbor->router_id,
			.interface = ant_link_name(engine, neighbor->link->id),
			.delay = gauge->delay,
			.queue = gauge->queue_delay,
			.capacity = capacity,
			.sent = sent,
			.load = fmax(ant_gauge_load(gauge), capacity > 0 ? sent / capacity : 0),
			.loss = fmax(gauge->loss, ant_gauge_data_loss(gauge)),
		};
	}
	ant_each_uplink (engine, uplink) {
		struct ant_surveyed_uplink *entry = darr_appendz(survey->uplinks);

		entry->interface = ant_link_name(engine, uplink->id);
		entry->state = uplink->access[ant_uplink_main_family(uplink)].state;
		ant_each_direction (direction) {
			entry->capacity[direction] = ant_uplink_known_capacity(uplink, direction);
			entry->rate[direction] = ant_uplink_rate(uplink, direction);
		}
	}
}

void ant_survey_free(struct ant_survey *survey)
{
	darr_free(survey->links);
	darr_free(survey->uplinks);
}

static uint32_t in_kbit(double rate)
{
	return llround(fmin(rate / KBIT, UINT32_MAX));
}

static void encode_link(const struct ant_surveyed_link *link, ant_msg_surveyed *message)
{
	ant__wire__surveyed__init(message);
	message->router = link->router_id;
	message->interface = ant_name_encode(&link->interface);
	message->delay = ant_time_code(link->delay + link->queue);
	message->distance = ant_time_code(link->delay);
	message->load = lround(fmin(100 * link->load, MOST_LOAD_PERCENT));
	message->capacity = in_kbit(link->capacity);
	message->sent = in_kbit(link->sent);
	message->loss = lround(LOSS_UNITS * link->loss);
}

static struct ant_surveyed_link decode_link(const ant_msg_surveyed *message)
{
	double whole = ant_time_value(message->delay);
	double delay = ant_time_value(message->distance ?: message->delay);

	return (struct ant_surveyed_link){
		.router_id = message->router,
		.interface = ant_name_decode(message->interface),
		.delay = delay,
		.queue = fmax(whole - delay, 0),
		.capacity = KBIT * message->capacity,
		.sent = KBIT * message->sent,
		.load = message->load / 100.0,
		.loss = fmin(message->loss / LOSS_UNITS, 1),
	};
}

static void encode_uplink(const struct ant_surveyed_uplink *uplink,
			  ant_msg_surveyed_uplink *message)
{
	ant__wire__surveyed_uplink__init(message);
	message->interface = ant_name_encode(&uplink->interface);
	message->state = uplink->state;
	message->download_capacity = in_kbit(uplink->capacity[ANT_DOWN]);
	message->download = in_kbit(uplink->rate[ANT_DOWN]);
	message->upload_capacity = in_kbit(uplink->capacity[ANT_UP]);
	message->upload = in_kbit(uplink->rate[ANT_UP]);
}

static struct ant_surveyed_uplink decode_uplink(const ant_msg_surveyed_uplink *message)
{
	return (struct ant_surveyed_uplink){
		.interface = ant_name_decode(message->interface),
		.state = MIN(message->state, (uint32_t)ANT_UPLINK_DOWN),
		.capacity = { [ANT_DOWN] = KBIT * message->download_capacity,
			      [ANT_UP] = KBIT * message->upload_capacity },
		.rate = { [ANT_DOWN] = KBIT * message->download,
			  [ANT_UP] = KBIT * message->upload },
	};
}

/* Adds the entry that has just been written to its list, unless the ant would be too long. */
static bool fits(const ant_msg_ant *ant, size_t *count)
{
	++*count;
	if (ant__wire__ant__get_packed_size(ant) + GROWTH + GROWTH_A_HOP * ant->n_routers <=
	    ANT_MAX_BODY)
		return true;
	--*count;
	return false;
}

void ant_survey_answer(const struct ant_survey *own, ant_msg_ant *ant, struct ant_survey_page *page)
{
	ant->survey = page->link_list;
	ant->uplinks = page->uplink_list;
	ant->survey_total = darr_len(own->links);
	ant->warnings = own->warnings;
	for (size_t i = 0; !ant->survey_start && i < darr_len(own->uplinks) && i < ANT_MAX_SURVEY;
	     i++) {
		encode_uplink(&own->uplinks[i], page->uplink_list[i] = &page->uplinks[i]);
		if (!fits(ant, &ant->n_uplinks))
			break;
	}
	for (size_t i = 0;
	     i < ANT_MAX_SURVEY && ant->survey_start + (uint64_t)i < ant->survey_total; i++) {
		encode_link(&own->links[ant->survey_start + i],
			    page->link_list[i] = &page->links[i]);
		if (!fits(ant, &ant->n_survey))
			break;
	}
}

bool ant_survey_receive(const struct ant_engine *engine, struct ant_scouting *scouting,
			const ant_msg_ant *ant)
{
	struct ant_survey *coming = &scouting->coming;

	if (!ant->survey_start)
		ant_survey_free(coming);
	if (ant->survey_start != darr_len(coming->links))
		return false;
	for (size_t i = 0; i < ant->n_survey; i++)
		darr_push(coming->links, decode_link(ant->survey[i]));
	for (size_t i = 0; !ant->survey_start && i < ant->n_uplinks; i++)
		darr_push(coming->uplinks, decode_uplink(ant->uplinks[i]));
	if (ant->n_survey && darr_len(coming->links) < MIN(ant->survey_total, (uint32_t)MOST_LINKS))
		return true;

	coming->warnings = ant->warnings;
	coming->taken = engine->now;
	ant_survey_free(&scouting->survey);
	scouting->survey = *coming;
	*coming = (struct ant_survey){};
	return true;
}
