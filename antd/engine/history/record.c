// SPDX-License-Identifier: GPL-2.0-or-later
/* Puts a record together: whom it is about, their clauses, and where the traffic went. */
#include <zebra.h>

#include "printfrr.h"

#include "antd/engine/history/internal.h"

#define MOST_NAMED 3
/* A smaller share of the traffic is not worth a mention. */
#define LEAST_MOVE 0.05

void ant_record_add(const struct ant_engine *engine, struct ant_subject *subject,
		    enum ant_record_kind kind, struct ant_trend *trend, const char *format, ...)
{
	char clause[256];
	va_list arguments;

	va_start(arguments, format);
	vsnprintfrr(clause, sizeof(clause), format, arguments);
	va_end(arguments);
	if (subject->clauses) {
		darr_in_strcat(subject->clauses, "; ");
	} else {
		subject->kind = kind;
		subject->began = trend ? trend->since : engine->now;
	}
	darr_in_strcat(subject->clauses, clause);
	if (trend && ant_trend_end(trend))
		darr_in_strcat(subject->clauses, ", and keeps changing");
}

static void add_router(char **text, const struct ant_subject *subject)
{
	if (subject->hostname.text[0])
		darr_in_strcat(*text, subject->hostname.text);
	else
		darr_in_strcatf(*text, "%pI4", &(struct in_addr){ htonl(subject->router_id) });
}

static void add_interface(char **text, const struct ant_subject *subject)
{
	darr_in_strcat(*text, subject->interface.text);
}

/* An interface is name enough for a link with one neighbour. */
static void add_either(char **text, const struct ant_subject *subject)
{
	bool is_shared = subject->neighbor && subject->neighbor->link->neighbor_count > 1;

	if (is_shared || !subject->interface.text[0])
		add_router(text, subject);
	else
		add_interface(text, subject);
}

/* As in "a", "a and b", and "a, b, c and 5 more". */
static void add_list(char **text, struct ant_subject *const *subjects, size_t count,
		     void (*add)(char **text, const struct ant_subject *subject))
{
	for (size_t i = 0; i < count && i < MOST_NAMED; i++) {
		if (i)
			darr_in_strcat(*text, i + 1 == count ? " and " : ", ");
		add(text, subjects[i]);
	}
	if (count > MOST_NAMED)
		darr_in_strcatf(*text, " and %zu more", count - MOST_NAMED);
}

static bool is_alike(const struct ant_subject *a, const struct ant_subject *b, bool by_link)
{
	return b->clauses && !strcmp(a->clauses, b->clauses) &&
	       (by_link ? a->link_id == b->link_id : a->router_id == b->router_id);
}

/* A switch that fails takes many neighbours along, and a router that fails takes several links. */
static struct ant_subject **gather(const struct ant_history *history, struct ant_subject *first,
				   bool by_link)
{
	struct ant_subject **group = NULL, **each;

	ant_each_item (history->subjects, each)
		if (is_alike(first, *each, by_link))
			darr_push(group, *each);
	return group;
}

static int compare_traded(const void *a, const void *b)
{
	return numcmp((*(struct ant_subject *const *)b)->traded,
		      (*(struct ant_subject *const *)a)->traded);
}

static void add_move(struct ant_engine *engine, char **text, double traffic, double gain)
{
	struct ant_subject **others = NULL, **each;
	double theirs = 0;

	ant_moves_trace(engine, gain);
	ant_each_item (engine->history->subjects, each)
		if ((*each)->traded > 2 * LEAST_MOVE * fabs(gain)) {
			darr_push(others, *each);
			theirs += (*each)->traffic;
		}
	if (!others && -gain > traffic / 2)
		darr_in_strcat(*text, "; its traffic has no other way");
	if (!others)
		return;
	qsort(others, darr_len(others), sizeof(*others), compare_traded);
	if (gain < 0)
		darr_in_strcatf(*text, "; %.0f%% of its traffic moved to ",
				100 * fmin(-gain / traffic, 1));
	else
		darr_in_strcatf(*text, "; it took over %.0f%% of the traffic of ",
				100 * fmin(gain / theirs, 1));
	add_list(text, others, darr_len(others), add_either);
	darr_free(others);
}

void ant_record_write(struct ant_engine *engine, struct ant_subject *subject)
{
	struct ant_subject **group = gather(engine->history, subject, true), **each;
	bool by_link = darr_len(group) > 1;
	double traffic = 0, gain = 0;
	char *text = NULL;

	if (!by_link) {
		darr_free(group);
		group = gather(engine->history, subject, false);
	}
	ant_each_item (group, each) {
		(*each)->recorded = true;
		traffic += (*each)->traffic;
		gain += (*each)->gain;
	}
	if (subject->interface.text[0])
		add_list(&text, group, by_link ? 1 : darr_len(group), add_interface);
	if (subject->router_id) {
		darr_in_strcatf(text, "%sto ", text ? " " : "");
		add_list(&text, group, by_link ? darr_len(group) : 1, add_router);
	}
	darr_in_strcatf(text, "%s%s", text ? ": " : "", subject->clauses);
	/* A shaper that begins its work is no cause for traffic to move. */
	if (subject->kind != ANT_RECORD_SHAPER &&
	    (subject->improved ? gain : -gain) > fmax(LEAST_MOVE * traffic, ANT_DATA_RATE))
		add_move(engine, &text, traffic, gain);
	if (subject->kind != ANT_RECORD_SHAPER)
		engine->history->explained = engine->now;
	engine->options.callbacks->record(
		engine->options.arg, &(struct ant_record){ subject->kind, subject->began, text });

	ant_each_item (group, each) {
		(*each)->recorded = false;
		darr_free((*each)->clauses);
	}
	darr_free(group);
	darr_free(text);
}
