// SPDX-License-Identifier: GPL-2.0-or-later
/* The table of subjects, and the review that recurs. */
#include <zebra.h>

#include "antd/engine/history/internal.h"

DEFINE_MTYPE(ANT_ENGINE, ANT_HISTORY, "Ant history");

#define REVIEW_GAP (450 * ANT_MS)
/* A neighbour that has gone is remembered for so long, in case it flaps. */
#define LINGER (600 * ANT_SECOND)

void ant_history_init(struct ant_engine *engine)
{
	if (engine->options.callbacks->record)
		engine->history = XCALLOC(MTYPE_ANT_HISTORY, sizeof(*engine->history));
}

static void drop_subject(struct ant_engine *engine, size_t index)
{
	struct ant_subject *subject = engine->history->subjects[index];

	ant_moves_drop_subject(engine, subject);
	darr_remove(engine->history->subjects, index);
	XFREE(MTYPE_ANT_HISTORY, subject);
}

void ant_history_free(struct ant_engine *engine)
{
	struct ant_subject **subject;

	if (!engine->history)
		return;
	ant_each_item (engine->history->subjects, subject)
		XFREE(MTYPE_ANT_HISTORY, *subject);
	darr_free(engine->history->subjects);
	darr_free(engine->history->uplinks.parts);
	XFREE(MTYPE_ANT_HISTORY, engine->history);
}

static struct ant_subject *subject_get(struct ant_engine *engine, uint32_t link_id,
				       uint32_t router_id)
{
	struct ant_subject *subject = ant_subject_find(engine, link_id, router_id);

	if (subject)
		return subject;
	subject = XCALLOC(MTYPE_ANT_HISTORY, sizeof(*subject));
	subject->link_id = link_id;
	subject->router_id = router_id;
	darr_push(engine->history->subjects, subject);
	return subject;
}

static void learn_names(const struct ant_engine *engine, struct ant_subject *subject)
{
	struct ant_name interface = ant_link_name(engine, subject->link_id);
	const struct ant_callbacks *callbacks = engine->options.callbacks;

	subject->seen = engine->now;
	if (interface.text[0])
		subject->interface = interface;
	if (subject->neighbor && callbacks->name_router)
		subject->hostname = ant_name_from(
			callbacks->name_router(engine->options.arg, subject->router_id));
	else if (subject->neighbor && subject->neighbor->introduced)
		subject->hostname = subject->neighbor->hostname;
}

/* A neighbour may go and come again between two reviews. */
void ant_history_notice(struct ant_engine *engine, const struct ant_event *event)
{
	bool down = event->kind == ANT_EVENT_NEIGHBOR_DOWN;
	struct ant_subject *subject;

	if (!engine->history || (!down && event->kind != ANT_EVENT_NEIGHBOR_UP))
		return;
	subject = subject_get(engine, event->link_id, event->neighbor->router_id);
	subject->neighbor = engine->neighbors[event->neighbor->slot];
	subject->neighbor->subject = subject;
	learn_names(engine, subject);
	subject->state_trend.since = subject->state_trend.since ?: engine->now;
	if (!down)
		return;
	subject->neighbor->subject = NULL;
	subject->neighbor = NULL;
	subject->downs++;
	subject->down_reason = event->reason;
}

static void review(struct ant_engine *engine, struct ant_subject *subject, double elapsed)
{
	const struct ant_uplink *uplink =
		subject->router_id ? NULL : ant_uplink_find(engine, subject->link_id);

	if (subject->neighbor || uplink)
		learn_names(engine, subject);
	if (subject->router_id && ant_review_neighbor_state(engine, subject)) {
		ant_review_neighbor_figures(engine, subject, elapsed);
	} else if (uplink &&
		   (!uplink->config.provider || ant_review_uplink_state(engine, subject, uplink))) {
		ant_review_uplink_figures(engine, subject, uplink, elapsed);
	} else {
		subject->capacity[ANT_UP].trend.since = subject->capacity[ANT_DOWN].trend.since = 0;
		subject->loss.trend.since = 0;
	}
}

/* Routers that come and go under ever new ids must not fill the memory. */
static bool is_forgotten(const struct ant_engine *engine, const struct ant_subject *subject)
{
	if (!subject->router_id)
		return !ant_uplink_find(engine, subject->link_id);
	if (subject->neighbor)
		return false;
	return darr_len(engine->history->subjects) > 4 * engine->config.max_neighbors ||
	       (!subject->state_trend.since && !ant_within(engine, subject->seen, LINGER));
}

/* Whether something is happening to a link that would explain a move of traffic. */
static bool has_cause(const struct ant_history *history)
{
	struct ant_subject **each;

	ant_each_item (history->subjects, each) {
		const struct ant_subject *subject = *each;

		if (subject->clauses || subject->suspect || subject->state_trend.since ||
		    subject->loss.trend.since || subject->capacity[ANT_UP].trend.since ||
		    subject->capacity[ANT_DOWN].trend.since)
			return true;
	}
	return false;
}

void ant_history_tick(struct ant_engine *engine)
{
	struct ant_history *history = engine->history;
	bool caused, moving = false;
	struct ant_subject **subject;
	double elapsed;

	if (!history || ant_within(engine, history->reviewed, REVIEW_GAP))
		return;
	elapsed = ant_seconds(engine->now - (history->reviewed ?: engine->started));
	history->reviewed = engine->now;
	ant_each_uplink (engine, uplink)
		subject_get(engine, uplink->id, 0);

	ant_each_item (history->subjects, subject) {
		review(engine, *subject, elapsed);
		moving |= (*subject)->move_trend.since != 0;
	}
	caused = has_cause(history);
	ant_moves_follow(engine, elapsed, caused || moving);
	ant_each_item (history->subjects, subject)
		ant_moves_find(engine, *subject, caused, elapsed);
	ant_each_item (history->subjects, subject)
		if ((*subject)->clauses)
			ant_record_write(engine, *subject);
	/* A move that another record is about to tell must not be forgotten. */
	if (history->explained == engine->now && !has_cause(history))
		ant_moves_accept(engine);

	for (size_t i = darr_len(history->subjects); i-- > 0;)
		if (is_forgotten(engine, history->subjects[i]))
			drop_subject(engine, i);
}
