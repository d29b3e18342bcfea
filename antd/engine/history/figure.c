// SPDX-License-Identifier: GPL-2.0-or-later
/* Tells when the capacity or the loss of a link has changed, and what its shaper does. */
#include <zebra.h>

#include "antd/engine/history/internal.h"

/* A change is told once it has lasted for at least so long. */
#define CAPACITY_PATIENCE (2 * ANT_SECOND)
#define LOSS_PATIENCE (5 * ANT_SECOND)
/* A lower capacity must be found again, at least so much later. */
#define SECOND_OPINION ANT_SECOND
/* A record waits at most so long for its figure and the traffic to come to rest. */
#define LONGEST_WAIT (8 * ANT_SECOND)
/* Traffic is at rest if less than this share of it has moved since the last review. */
#define AT_REST 0.01
/* Seconds over which a figure is averaged. */
#define RECENT_MEMORY 0.7
#define USUAL_MEMORY 900.0
/* A figure has changed if it differs by these factors, and is much the same within the last. */
#define CAPACITY_CHANGE 1.3
#define LOSS_CHANGE 3.0
#define SAME 1.1
/* Losses are compared with this added, so that a clean link has changed once it loses 1%. */
#define SLIGHT_LOSS 0.005
#define NOTABLE_QUEUE 0.005 /* seconds */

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
 * Returns what the figure has changed from if it is time to tell that, and otherwise 0. A change
 * that is not `sure` waits until it is.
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

/*
 * An estimate is often wrong by a third for some seconds, and seldom by half. So a capacity that
 * has halved or doubled is told after 2 s, one that has changed by half after 17 s, and by 30%
 * after 97 s.
 */
static ant_time_t patience_for(double capacity, double usual)
{
	double doublings = usual > 0 ? fabs(log2(capacity / usual)) : 0;

	return (ant_time_t)(CAPACITY_PATIENCE /
			    pow(fmin(fmax(doublings, log2(CAPACITY_CHANGE)), 1), 4));
}

/* One direction of a link or an uplink, at this moment. */
struct line_view {
	const char *name; /* of the direction, with a space after it */
	double capacity;  /* 0 if it is unknown */
	ant_time_t found; /* when that was last measured */
	const struct ant_shaper *shaper;
	double queue, loss;
};

static void follow_capacity(struct ant_engine *engine, struct ant_subject *subject,
			    enum ant_direction direction, const struct line_view *line,
			    double elapsed)
{
	struct ant_figure *figure = &subject->capacity[direction];
	bool shaped = line->shaper->rate > 0 && line->shaper->capacity > 0 && line->capacity > 0;
	/* While it drains a queue, its rate is low for a moment only. */
	bool settled = shaped && !line->shaper->drain.began;
	double capacity = line->capacity > 0 ? line->capacity : figure->told, from;
	struct rate_text old, new = rate_text(capacity), shaper = rate_text(line->shaper->rate);
	char doubt[48] = "";

	if (figure->told <= 0)
		figure->told = figure->usual = figure->recent = capacity;
	/* One burst of traffic can pass for a lower capacity, so a fall needs a second measurement.
	 */
	from = follow(engine, subject, figure, capacity,
		      differs(capacity, figure->usual, CAPACITY_CHANGE),
		      capacity > figure->usual ||
			      line->found > figure->trend.since + SECOND_OPINION,
		      patience_for(capacity, figure->usual), elapsed);
	if (!differs(capacity, figure->told, SAME))
		add_to_usual(figure, capacity, elapsed);
	old = rate_text(from);
	figure->queued = figure->trend.since && (figure->queued || line->queue > NOTABLE_QUEUE);
	/* Without a queue, a slower line looks like one that has begun to lose packets. */
	if (capacity < from && !figure->queued && line->loss > SLIGHT_LOSS)
		snprintf(doubt, sizeof(doubt), ", judging by a loss of %.1f%%", 100 * line->loss);
	if (from > 0) {
		subject->improved = line->capacity > from;
		ant_record_add(engine, subject, ANT_RECORD_CAPACITY, &figure->trend,
			       "%scapacity %s from %g%s to %g%s%s", line->name,
			       line->capacity < from ? "fell" : "rose", old.number,
			       old.unit == new.unit ? "" : old.unit, new.number, new.unit, doubt);
	}
	if (shaped && from > 0)
		ant_record_add(engine, subject, ANT_RECORD_SHAPER, NULL, "its shaper passes %g%s",
			       shaper.number, shaper.unit);
	else if (settled && !subject->shaper_told[direction])
		ant_record_add(engine, subject, ANT_RECORD_SHAPER, NULL,
			       "%sshaper set to %g%s, since %s", line->name, shaper.number,
			       shaper.unit, line->shaper->reason);
	subject->shaper_told[direction] |= settled || (shaped && from > 0);
}

static void follow_loss(struct ant_engine *engine, struct ant_subject *subject, double elapsed)
{
	const struct ant_gauge *gauge = &subject->neighbor->gauge;
	struct ant_figure *figure = &subject->loss;
	double loss = ant_gauge_sure_loss(gauge), from;
	/* When data leaves a lossy link, the estimate fades although the loss may stay. */
	bool may_fall = figure->told > 0 &&
			(ant_within(engine, gauge->carried, ANT_SECOND) || !subject->data_was_lost);

	/* The usual loss counts stray drops too, so that a link that always loses a little is
	 * quiet. */
	figure->usual = fmax(figure->usual, SLIGHT_LOSS);
	from = follow(
		engine, subject, figure, loss + SLIGHT_LOSS,
		loss + SLIGHT_LOSS > LOSS_CHANGE * figure->usual ||
			(may_fall && LOSS_CHANGE * (gauge->loss + SLIGHT_LOSS) < figure->usual),
		true, LOSS_PATIENCE, elapsed);
	if (may_fall || figure->told <= 0)
		add_to_usual(figure, gauge->loss + SLIGHT_LOSS, elapsed);
	if (from <= 0)
		return;
	from -= SLIGHT_LOSS;
	subject->improved = loss < from;
	subject->data_was_lost = gauge->loss_source != ANT_SOURCE_HELLOS;
	ant_record_add(engine, subject, ANT_RECORD_LOSS, &subject->loss.trend,
		       "loss %s from %.1f%% to %.1f%%", loss > from ? "rose" : "fell", 100 * from,
		       100 * loss);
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
	    fmax(latest->found, ant_gauge_sent(gauge)) < CAPACITY_CHANGE * told)
		return 0;
	return ant_gauge_known_capacity(gauge);
}

void ant_review_neighbor_figures(struct ant_engine *engine, struct ant_subject *subject,
				 double elapsed)
{
	const struct ant_gauge *gauge = &subject->neighbor->gauge;
	struct line_view line = {
		.name = "",
		.capacity = capacity_of(subject, gauge),
		.found = engine->now,
		.shaper = &gauge->shaper,
		.queue = gauge->queue_delay,
		.loss = ant_gauge_data_loss(gauge),
	};

	/* A shaper that has measured nothing yet stands at the device's speed, which says nothing.
	 */
	if (gauge->link->meter.last.rate_is_guess &&
	    gauge->shaper.capacity >= gauge->link->meter.rate)
		line.capacity = 0;
	if (gauge->capacity_source != ANT_SOURCE_GIVEN)
		line.found = ant_gauge_latest_estimator(gauge)->refreshed;
	follow_capacity(engine, subject, ANT_UP, &line, elapsed);
	if (!subject->capacity[ANT_UP].trend.since)
		subject->stated = gauge->link->meter.rate;
	follow_loss(engine, subject, elapsed);
}

void ant_review_uplink_figures(struct ant_engine *engine, struct ant_subject *subject,
			       const struct ant_uplink *uplink, double elapsed)
{
	static const char *const names[] = { [ANT_UP] = "upload ", [ANT_DOWN] = "download " };

	ant_each_direction (direction) {
		const struct ant_way *way = &uplink->ways[direction];
		struct line_view line = {
			.name = names[direction],
			.capacity = ant_uplink_known_capacity(uplink, direction),
			.found = engine->now,
			.shaper = &way->shaper,
		};

		/* Until a line has been full, its capacity is only the most that it has carried. */
		if (way->estimator.capacity <= 0 && line.capacity == way->capacity)
			line.capacity = 0;
		else if (line.capacity == way->estimator.capacity)
			line.found = way->estimator.refreshed;
		follow_capacity(engine, subject, direction, &line, elapsed);
	}
}
