// SPDX-License-Identifier: GPL-2.0-or-later
/* What is news of a neighbour or an uplink: its state, its capacity, its loss and its shaper. */
#include <zebra.h>

#include "antd/engine/history/internal.h"

/* For so long a difference must last at least. A silence mostly ends as a neighbour that is down.
 */
#define STATE_PATIENCE (1500 * ANT_MS)
#define SILENCE_PATIENCE (5 * ANT_SECOND)
#define CAPACITY_PATIENCE (2 * ANT_SECOND)
#define SECOND_OPINION ANT_SECOND
#define LOSS_PATIENCE (5 * ANT_SECOND)
/* News waits for at most so long for its figure and the traffic to come to rest. */
#define LONGEST_WAIT (8 * ANT_SECOND)
#define RECENT_MEMORY 0.7
#define USUAL_MEMORY 900.0
/* Figures differ by these factors if they are news, and by the last if they are much the same. */
#define CAPACITY_NEWS 1.3
#define LOSS_NEWS 3.0
#define SAME 1.1
#define NOTABLE_QUEUE 0.005
/* A loss is compared with this added, so that the first news is of 1%. */
#define SLIGHT_LOSS 0.005
/* Traffic is at rest if less than this share of it has moved since the last review. */
#define AT_REST 0.01

enum state {
	UNTOLD,
	UP,
	DOWN,
	SILENT,
	UNHEARD,
	RESTARTING,
	DRAINING,
	LOSES_LARGE_PACKETS,
	DOES_NOT_FORWARD,
	DAMPED,
};

static const char *const state_texts[] = {
	[UP] = "neighbor is up",
	[SILENT] = "neighbor is silent",
	[UNHEARD] = "neighbor does not hear this router",
	[RESTARTING] = "neighbor is restarting, and still forwards",
	[DRAINING] = "link is draining",
	[LOSES_LARGE_PACKETS] = "link loses full-size packets, and is avoided",
	[DOES_NOT_FORWARD] = "neighbor does not forward, and is avoided",
	[DAMPED] = "neighbor is up, but is avoided because it flaps",
};

struct rate_text {
	double number;
	const char *unit;
};

/* Estimates are good for two digits. */
static double two_digits(double value)
{
	double step = pow(10, floor(log2(value) / log2(10)) - 1);

	return value > 0 ? round(value / step) * step : 0;
}

static struct rate_text rate_text(double rate)
{
	static const char *const units[] = { " kbit/s", " Mbit/s", " Gbit/s" };
	size_t unit = 0;

	for (rate = two_digits(rate) / 1000; rate >= 1000 && unit + 1 < array_size(units); unit++)
		rate /= 1000;
	return (struct rate_text){ rate, units[unit] };
}

static bool differs(double a, double b, double factor)
{
	return a > factor * b || b > factor * a;
}

static bool is_at_rest(const struct ant_engine *engine, const struct ant_subject *subject)
{
	return fabs(subject->gain - subject->earlier_gain) <= AT_REST * engine->history->traffic;
}

/*
 * Returns what the figure has changed from, if that is news, or else 0. A `value` of 0 is unknown,
 * and one that is not `sure` waits until it is.
 */
static double follow(const struct ant_engine *engine, const struct ant_subject *subject,
		     struct ant_figure *figure, double value, bool changed, bool sure,
		     ant_time_t patience, double elapsed)
{
	double from = figure->usual;

	ant_smooth(&figure->recent, value, elapsed, RECENT_MEMORY);
	if (!ant_trend_follow(engine, &figure->trend, changed, patience) || !sure)
		return 0;
	if (ant_within(engine, figure->trend.since, LONGEST_WAIT) &&
	    (differs(value, figure->recent, SAME) || !is_at_rest(engine, subject)))
		return 0;
	figure->told = figure->usual = value;
	figure->age = 0;
	return from;
}

static void add_to_usual(struct ant_figure *figure, double value, double elapsed)
{
	if (figure->trend.since)
		return;
	figure->age = fmin(figure->age + elapsed, USUAL_MEMORY);
	ant_smooth(&figure->usual, value, elapsed, figure->age);
}

/* An estimate is often wrong by a third for some seconds, and seldom by half. */
static ant_time_t patience_for(double capacity, double usual)
{
	double doublings = usual > 0 ? fabs(log2(capacity / usual)) : 0;

	return (ant_time_t)(CAPACITY_PATIENCE /
			    pow(fmin(fmax(doublings, log2(CAPACITY_NEWS)), 1), 4));
}

struct line_view {
	const char *name; /* of the direction, with a space after it */
	double capacity;  /* 0 if it is unknown */
	ant_time_t found; /* when it last was */
	const struct ant_shaper *shaper;
	double queue, loss;
};

static void follow_capacity(struct ant_engine *engine, struct ant_subject *subject,
			    enum ant_direction direction, const struct line_view *line,
			    double elapsed)
{
	struct ant_figure *figure = &subject->capacity[direction];
	bool shaped = line->shaper->rate > 0 && line->shaper->capacity > 0;
	double capacity = line->capacity > 0 ? line->capacity : figure->told, from;
	struct rate_text old, new = rate_text(capacity), shaper = rate_text(line->shaper->rate);
	char doubt[48] = "";

	if (figure->told <= 0)
		figure->told = figure->usual = figure->recent = capacity;
	/* A burst can pass for a fall, but not twice. */
	from = follow(
		engine, subject, figure, capacity, differs(capacity, figure->usual, CAPACITY_NEWS),
		capacity > figure->usual || line->found > figure->trend.since + SECOND_OPINION,
		patience_for(capacity, figure->usual), elapsed);
	if (!differs(capacity, figure->told, SAME))
		add_to_usual(figure, capacity, elapsed);
	old = rate_text(from);
	figure->queued = figure->trend.since && (figure->queued || line->queue > NOTABLE_QUEUE);
	/* Without a queue, a line that has slowed down looks like one that has begun to lose
	 * packets. */
	if (capacity < from && !figure->queued && line->loss > SLIGHT_LOSS)
		snprintf(doubt, sizeof(doubt), ", judging by a loss of %.1f%%", 100 * line->loss);
	if (from > 0) {
		subject->is_good = line->capacity > from;
		ant_line_add(engine, subject, ANT_RECORD_CAPACITY, &figure->trend,
			     "%scapacity %s from %g%s to %g%s%s", line->name,
			     line->capacity < from ? "fell" : "rose", old.number,
			     old.unit == new.unit ? "" : old.unit, new.number, new.unit, doubt);
	}
	if (shaped && from > 0)
		ant_line_add(engine, subject, ANT_RECORD_SHAPER, NULL, "its shaper passes %g%s",
			     shaper.number, shaper.unit);
	else if (shaped && !subject->shaper_told[direction])
		ant_line_add(engine, subject, ANT_RECORD_SHAPER, NULL,
			     "%sshaper set to %g%s, since %s", line->name, shaper.number,
			     shaper.unit, line->shaper->reason);
	subject->shaper_told[direction] |= shaped;
}

static void follow_loss(struct ant_engine *engine, struct ant_subject *subject, double elapsed)
{
	const struct ant_gauge *gauge = &subject->neighbor->gauge;
	struct ant_figure *figure = &subject->loss;
	double loss = ant_gauge_sure_loss(gauge), from;
	/* Once the data has left a link, the memory of its loss fades although the loss may stay.
	 */
	bool may_fall = figure->told > 0 &&
			(ant_within(engine, gauge->carried, ANT_SECOND) || !subject->data_was_lost);

	figure->usual = fmax(figure->usual, SLIGHT_LOSS);
	from = follow(engine, subject, figure, loss + SLIGHT_LOSS,
		      loss + SLIGHT_LOSS > LOSS_NEWS * figure->usual ||
			      (may_fall && LOSS_NEWS * (gauge->loss + SLIGHT_LOSS) < figure->usual),
		      true, LOSS_PATIENCE, elapsed);
	if (may_fall || figure->told <= 0)
		add_to_usual(figure, gauge->loss + SLIGHT_LOSS, elapsed);
	if (from <= 0)
		return;
	from -= SLIGHT_LOSS;
	subject->is_good = loss < from;
	subject->data_was_lost = gauge->loss_source != ANT_SOURCE_HELLOS;
	ant_line_add(engine, subject, ANT_RECORD_LOSS, &subject->loss.trend,
		     "loss %s from %.1f%% to %.1f%%", loss > from ? "rose" : "fell", 100 * from,
		     100 * loss);
}

static enum state state_of(const struct ant_neighbor *neighbor)
{
	if (!neighbor)
		return DOWN;
	if (ant_neighbor_is_restarting(neighbor))
		return RESTARTING;
	if (ant_neighbor_is_suspect(neighbor))
		return neighbor->state == ANT_NEIGHBOR_SILENT ? SILENT : UNHEARD;
	if (ant_neighbor_says(neighbor, ANT_FLAG_DRAINING) || neighbor->link->config.draining)
		return DRAINING;
	if (neighbor->checks->size.failed)
		return LOSES_LARGE_PACKETS;
	if (neighbor->checks->transit[ANT_IPV4].peer_stopped)
		return DOES_NOT_FORWARD;
	return neighbor->damped ? DAMPED : UP;
}

static void follow_neighbor_state(struct ant_engine *engine, struct ant_subject *subject)
{
	enum state state = state_of(subject->neighbor);
	struct ant_trend *trend = &subject->state_trend;
	char times[32] = "";

	/* That a neighbour was lost is certain, however briefly it has been silent before. */
	if (subject->downs)
		trend->longest = 0;
	if (!ant_trend_follow(engine, trend, (int)state != subject->told_state || subject->downs,
			      state == SILENT || state == UNHEARD ? SILENCE_PATIENCE
								  : STATE_PATIENCE))
		return;
	if (subject->downs > 1)
		snprintf(times, sizeof(times), " %u times", subject->downs);
	if (state == DOWN)
		ant_line_add(engine, subject, ANT_RECORD_NEIGHBOR, trend, "neighbor %s down%s (%s)",
			     *times ? "went" : "is", times, subject->down_reason);
	else if (subject->downs)
		ant_line_add(engine, subject, ANT_RECORD_NEIGHBOR, trend,
			     "neighbor went down%s (%s)%s%s", times, subject->down_reason,
			     state == UP ? "" : "; ",
			     state == UP ? ", and is up again" : state_texts[state]);
	else
		ant_line_add(engine, subject, ANT_RECORD_NEIGHBOR, trend, "%s", state_texts[state]);
	subject->is_good = state == UP;
	subject->told_state = state;
	subject->downs = 0;
}

/*
 * A measured capacity that has grown stale gives way to the stated rate. That shows nothing of the
 * link, unless it has lately been measured near that rate, or carries more than it was said to.
 */
static double capacity_of(const struct ant_subject *subject, const struct ant_gauge *gauge)
{
	const struct ant_meter *meter = &gauge->link->meter;
	const struct ant_estimator *latest = ant_gauge_latest_estimator(gauge);
	double told = subject->capacity[ANT_UP].told;

	if (gauge->capacity_source == ANT_SOURCE_GIVEN && latest->found > 0 &&
	    meter->rate == subject->stated &&
	    fmax(latest->found, ant_gauge_sent(gauge)) < CAPACITY_NEWS * told)
		return 0;
	return ant_gauge_known_capacity(gauge);
}

void ant_news_of_neighbor(struct ant_engine *engine, struct ant_subject *subject, double elapsed)
{
	const struct ant_gauge *gauge = subject->neighbor ? &subject->neighbor->gauge : NULL;
	struct line_view line;

	follow_neighbor_state(engine, subject);
	/* A link that is failing seems to lose its capacity and its packets too. */
	if (!gauge || subject->state_trend.since || ant_neighbor_is_suspect(subject->neighbor)) {
		subject->capacity[ANT_UP].trend.since = subject->loss.trend.since = 0;
		return;
	}
	line = (struct line_view){ "",
				   capacity_of(subject, gauge),
				   engine->now,
				   &gauge->shaper,
				   gauge->queue_delay,
				   ant_gauge_data_loss(gauge) };
	if (gauge->capacity_source != ANT_SOURCE_GIVEN)
		line.found = ant_gauge_latest_estimator(gauge)->refreshed;
	follow_capacity(engine, subject, ANT_UP, &line, elapsed);
	if (!subject->capacity[ANT_UP].trend.since)
		subject->stated = gauge->link->meter.rate;
	follow_loss(engine, subject, elapsed);
}

/* A suspicion is over within seconds, and an uplink on probation is not in use yet. */
static enum ant_uplink_state lasting_state(const struct ant_access *access)
{
	if (access->state == ANT_UPLINK_RETURNING || access->dead)
		return ANT_UPLINK_DOWN;
	if (access->state == ANT_UPLINK_SUSPECT)
		return access->lossy ? ANT_UPLINK_LOSSY : ANT_UPLINK_UP;
	return access->state;
}

static void tell_access(struct ant_engine *engine, struct ant_subject *subject,
			struct ant_trend *trend, const char *prefix,
			const struct ant_access *access)
{
	enum ant_uplink_state state = lasting_state(access);

	if (state == ANT_UPLINK_UP)
		ant_line_add(engine, subject, ANT_RECORD_UPLINK, trend, "%s is up", prefix);
	else
		ant_line_add(engine, subject, ANT_RECORD_UPLINK, trend, "%s is %s (%s)", prefix,
			     ant_uplink_state_name(state), access->reason);
}

/* Returns whether the uplink works without doubt. */
static bool follow_uplink_state(struct ant_engine *engine, struct ant_subject *subject,
				const struct ant_uplink *uplink)
{
	const struct ant_access *first = &uplink->access[ant_uplink_main_family(uplink)];
	bool has_ipv6 = uplink->config.general[ANT_IPV6] || uplink->config.routed[ANT_IPV6];
	const struct ant_access *ipv6 = has_ipv6 ? &uplink->access[ANT_IPV6] : first;
	int state = 1 + lasting_state(first) * (ANT_UPLINK_DOWN + 1) + lasting_state(ipv6);

	/* The engine has been patient already, and has its own damping. */
	subject->state_trend.longest = 0;
	if (first->reason && ipv6->reason &&
	    ant_trend_follow(engine, &subject->state_trend, state != subject->told_state,
			     STATE_PATIENCE)) {
		tell_access(engine, subject, &subject->state_trend, "uplink", first);
		if (lasting_state(ipv6) != lasting_state(first))
			tell_access(engine, subject, NULL, "for IPv6 it", ipv6);
		subject->is_good = state < subject->told_state || !subject->told_state;
		subject->told_state = state;
	}
	subject->doubted = first->state == ANT_UPLINK_SUSPECT;
	return first->state == ANT_UPLINK_UP && !subject->state_trend.since;
}

void ant_news_of_uplink(struct ant_engine *engine, struct ant_subject *subject,
			const struct ant_uplink *uplink, double elapsed)
{
	static const char *const names[] = { [ANT_UP] = "upload ", [ANT_DOWN] = "download " };
	bool works = !uplink->config.provider || follow_uplink_state(engine, subject, uplink);

	ant_each_direction (direction) {
		struct line_view line = { names[direction],
					  ant_uplink_known_capacity(uplink, direction), engine->now,
					  &uplink->ways[direction].shaper };

		/* Until a line has been full, its capacity is only the most that it has carried. */
		if (uplink->ways[direction].estimator.capacity <= 0 &&
		    line.capacity == uplink->ways[direction].capacity)
			line.capacity = 0;
		else if (line.capacity == uplink->ways[direction].estimator.capacity)
			line.found = uplink->ways[direction].estimator.refreshed;
		if (works)
			follow_capacity(engine, subject, direction, &line, elapsed);
		else
			subject->capacity[direction].trend.since = 0;
	}
}

bool ant_news_is_brewing(const struct ant_subject *subject)
{
	return subject->news || subject->doubted || subject->state_trend.since ||
	       subject->loss.trend.since || subject->capacity[ANT_UP].trend.since ||
	       subject->capacity[ANT_DOWN].trend.since;
}
