// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The rate of antd's own shaper towards one neighbour. It stays just under the line's capacity, so
 * that the queue forms in this router and not in a modem or a radio.
 *
 * Hellos pass the shaper by, so whatever they wait is a queue beyond it. While one stands there the
 * line is never idle, and what arrives is its capacity. The shaper looks for that queue all the
 * time, as only data can show that a full line has grown:
 *
 *                                  hellos wait
 *      PROBING --------------------------------------------------> DRAINING
 *         ^                                                           |
 *         +-----------------------------------------------------------+
 *                  the wait has gone, or has proved to be no queue
 *
 *   probing:   the rate grows by 4% a second while it is all used, and ever faster once it has
 *              passed the last capacity without meeting a queue
 *   draining:  rate = capacity * (0.96 - wait / 0.2 s)
 *
 * A policer builds no queue. Its loss sets the capacity at once, with nothing to drain.
 *
 * An uplink has pings in place of hellos, which say less. See "Uplinks" below.
 *
 * A shaper that took every delay for its own fault would starve its link. So a wait counts as a
 * queue only as long as it behaves like one. If it falls faster than the line could drain, it was
 * jitter. If it stays although less is sent, the path has grown longer or others fill it. Either
 * way the capacity is put back, and the same wait and loss are tolerated for a while.
 */
#include <zebra.h>

#include <float.h>

#include "antd/engine/link/internal.h"

/*
 * Shares of the capacity: the rate that is kept after a queue has been met, and the lowest rate
 * while one drains.
 */
#define CRUISING 0.96
#define LEAST_SHARE 0.25
/* Seconds in which a queue is meant to drain. The hellos that show it take about half as long. */
#define DRAIN_TIME 0.2
/*
 * The share by which the rate grows in a second: at first, in addition for each multiple by which
 * it exceeds the last capacity, and at most.
 */
#define GROWTH 0.04
#define GROWTH_BEYOND 2.5
#define MOST_GROWTH 0.7
/*
 * Shares of the shaper's rate. A load above the first uses all of it, one above the second may
 * build a queue, and one below the third cannot.
 */
#define ALL_USED 0.92
#define MUCH_USED 0.7
#define LITTLE_USED 0.125
/* A hello waits for so many bits in front of it, and for the scheduler, with no queue at all. */
#define HARMLESS_BITS 15e3
#define HARMLESS_WAIT 0.0025
/*
 * Under load, a wait this long is taken for a queue at once. Under a light load it has to last for
 * so many seconds.
 */
#define LONG_WAIT 0.04
#define LONG_TIME 0.4
/* A wait of less than this share of a long one is never a reason to begin shaping. */
#define SHORTEST_QUEUE 0.25
/* The line falls behind if it delivers this much less than it is sent. */
#define FALLING_BEHIND 0.1
/* A line that is still behind after so many further cuts is being filled by someone else. */
#define MOST_CUTS 2
#define JITTER_MEMORY 8.0
/* What is tolerated is tried again this often, or it could come to hide a real queue. */
#define FLOOR_LIFE (10 * ANT_SECOND)
/* A policer shows as so many more lost packets than the usual loss and this share. */
#define POLICED_PACKETS 8.0
#define POLICED_SPANS 3
#define HARMLESS_LOSS 0.005
/* Seconds over which an uplink's capacity is measured. */
#define MEASURING_TIME 0.25
/* Rates that differ by less than this factor are much the same. */
#define NEWS 1.15

static void set_rate(struct ant_shaper *shaper, double rate, const char *reason)
{
	shaper->rate = fmax(rate, ANT_DATA_RATE);
	shaper->reason = reason;
}

static void cruise(struct ant_shaper *shaper, double capacity, const char *reason)
{
	shaper->found = shaper->capacity = capacity;
	shaper->drain = (struct ant_drain){};
	shaper->rate = 0;
	shaper->reason = reason;
	if (capacity > 0)
		set_rate(shaper, CRUISING * capacity, reason);
}

/* Restores the capacity from before the last cut, which has proved to be a mistake. */
static void recant(struct ant_shaper *shaper, const char *reason)
{
	cruise(shaper, shaper->former > 0 ? fmax(shaper->former, shaper->capacity) : 0, reason);
}

static void tolerate(const struct ant_engine *engine, struct ant_shaper *shaper,
		     const struct ant_span *span)
{
	shaper->floor = span->wait;
	shaper->loss_floor = span->lost / span->packets;
	shaper->floor_set = engine->now;
	recant(shaper, "sending less did not help");
}

/*
 * No span is measured while nothing is sent. A queue drains in that time, so the waits from before
 * the pause must not make its absence look like jitter.
 */
static void allow_for_pause(struct ant_shaper *shaper, const struct ant_span *span)
{
	double pause = ant_seconds(span->began - shaper->measured);

	shaper->measured = span->began + llround(span->sending * ANT_SECOND);
	if (shaper->wait > span->wait)
		shaper->wait = fmax(shaper->wait - pause, span->wait);
}

/* What one span says, in the shaper's terms. */
struct reading {
	double sent, through; /* bit/s */
	double wait;	      /* beyond what is tolerated; negative if there is none */
	double last_wait;
	bool telling;  /* enough was sent to be the cause of a queue, or one stood all the time */
	double lost;   /* packets beyond the usual loss; negative if there were fewer */
	double jitter; /* by how much more the wait fell than the line could drain */
};

static struct reading read_span(const struct ant_shaper *shaper, const struct ant_span *span,
				bool may_queue)
{
	double capacity = shaper->capacity > 0 ? shaper->capacity : INFINITY;
	double tolerated =
		shaper->floor + HARMLESS_WAIT + fmax(shaper->jitter, HARMLESS_BITS / capacity);
	double arriving = fmax(span->sending + span->wait - shaper->wait, span->sending / 4);
	struct reading reading = { span->sent / span->sending,
				   span->delivered / arriving / (1 - span->random_loss),
				   span->wait - tolerated, shaper->wait - tolerated };
	double usual_loss = NEWS * fmax(span->usual_loss, shaper->loss_floor) + HARMLESS_LOSS;
	/* Dropped packets do not add to a queue, and a light load builds none that could drain. */
	double queued = reading.sent * (1 - fmax(span->lost, 0) / span->packets);
	double drained = may_queue ? fmax(1 - queued / capacity, 0) * span->sending : 0;

	/* A queue that has only just formed may be a burst's, on a line that was idle before it. */
	if (span->after_line)
		reading.through = span->delivered / span->sending;
	else if (shaper->rate > 0 && span->wait > shaper->floor)
		reading.through =
			fmax(reading.through, span->delivered / (span->sent / shaper->rate +
								 span->wait - shaper->floor));
	reading.telling =
		reading.last_wait > LONG_WAIT || reading.sent > LITTLE_USED * shaper->capacity;
	reading.lost = span->lost - usual_loss * span->packets;
	/* One late hello is a stall of some machine, and says little of the next. */
	reading.jitter = fmin(shaper->wait, shaper->earlier_wait) - span->wait - drained;
	/* A round trip also falls when the other direction drains. */
	if (span->pinged && (may_queue || reading.last_wait > LONG_WAIT))
		reading.jitter = fmin(reading.jitter, LONG_WAIT / 2);
	return reading;
}

/* One late hello is not enough, unless it is very late. */
static bool is_queue(const struct ant_shaper *shaper, const struct reading *reading)
{
	return reading->telling && (fmin(reading->wait, reading->last_wait) > 0 ||
				    reading->wait > LONG_WAIT + shaper->jitter);
}

static void begin_drain(struct ant_engine *engine, struct ant_shaper *shaper,
			const struct reading *reading)
{
	shaper->drain = (struct ant_drain){ .began = engine->now };
	shaper->former = shaper->capacity;
	shaper->capacity = reading->through;
	if (reading->through < MUCH_USED * shaper->former)
		ant_hurry(engine);
}

static void go_on_draining(const struct ant_engine *engine, struct ant_shaper *shaper,
			   const struct ant_span *span, const struct reading *reading)
{
	struct ant_drain *drain = &shaper->drain;
	double most = shaper->former > 0 ? fmax(shaper->former, shaper->rate) : INFINITY;
	bool full = reading->wait > 0;
	bool behind =
		full && reading->telling && reading->through < (1 - FALLING_BEHIND) * reading->sent;

	/*
	 * If the wait is no queue, the line delivers whatever is sent, however little that is. So a
	 * lower delivery lowers the capacity only if it dates from before the cut, or if the line
	 * falls behind.
	 */
	if (full && reading->telling && span->began < drain->began) {
		shaper->capacity = reading->through;
	} else if (behind && span->began >= drain->lowered) {
		shaper->capacity = reading->through;
		drain->lowered = engine->now;
		drain->cuts++;
	} else if (!behind) {
		shaper->capacity = fmax(shaper->capacity, fmin(reading->through, most));
		drain->relief += (1 - reading->sent / shaper->capacity) * span->sending -
				 (shaper->wait - span->wait);
	}

	if (!full && reading->through > NEWS * most) {
		recant(shaper, "a delay proved to be jitter");
	} else if (!full) {
		cruise(shaper, shaper->capacity, "the link was full");
	} else if (drain->relief > LONG_WAIT + shaper->jitter || drain->cuts > MOST_CUTS) {
		tolerate(engine, shaper, span);
	}
}

/*
 * Uplinks. A round trip is a noisy clock, so a capacity is the mean over the time for which the
 * queue has stood. It is taken before a lower rate can have had any effect, and again if the queue
 * goes on growing. Later it would only follow the shaper down, should the queue be elsewhere.
 */

static void follow_mean(struct ant_shaper *shaper, const struct ant_span *span,
			const struct reading *reading)
{
	double kept = MEASURING_TIME / (MEASURING_TIME + span->sending);

	if (fmin(reading->wait, reading->last_wait) <= 0) {
		shaper->bits = shaper->sending = shaper->arriving = 0;
		return;
	}
	shaper->bits = shaper->bits * kept + span->delivered;
	shaper->sending = shaper->sending * kept + span->sending;
	shaper->arriving =
		shaper->arriving * kept + span->sending +
		(span->after_line ? 0 : fmax(span->wait - shaper->wait, -span->sending / 2));
}

/* The capacity that the mean shows, or else the present one. */
static double shown_capacity(const struct ant_shaper *shaper, const struct ant_span *span)
{
	double mean = shaper->arriving > 0 ? shaper->bits / shaper->arriving : shaper->capacity;
	double stretch = shaper->arriving / fmax(shaper->sending, DBL_MIN);

	if (shaper->former <= 0 || (mean < shaper->former && NEWS * mean > shaper->former))
		return mean;
	if (shaper->sending < MEASURING_TIME / 3)
		return shaper->capacity;
	/* Bursts may make two pings wait, and yet leave the line idle between them. */
	if (span->after_line)
		return mean > shaper->former || span->wait + shaper->wait > span->sending
			       ? mean
			       : shaper->capacity;
	/*
	 * While the wait hardly changes, the line delivers just what is sent, which says nothing of
	 * its capacity.
	 */
	return fabs(stretch - 1) > 2 * FALLING_BEHIND ? mean : shaper->capacity;
}

static void drain_uplink(struct ant_engine *engine, struct ant_shaper *shaper,
			 const struct ant_span *span, const struct reading *reading)
{
	struct ant_drain *drain = &shaper->drain;

	if (!drain->began) {
		*drain = (struct ant_drain){ .began = engine->now, .level = -INFINITY };
		shaper->former = shaper->capacity;
	}
	if (reading->wait > drain->level + LONG_WAIT / 2)
		*drain = (struct ant_drain){ drain->began, engine->now, .level = reading->wait };

	if (reading->wait <= 0 && span->after_line && shaper->former > 0 &&
	    ant_seconds(engine->now - drain->began) < MEASURING_TIME / 2) {
		/*
		 * The wait has gone before any sender could have reacted to the lower rate, so it
		 * was jitter.
		 */
		shaper->jitter = fmin(shaper->jitter + drain->level / 2,
				      fmax(shaper->jitter, LONG_WAIT / 2));
		recant(shaper, "a delay proved to be jitter");
	} else if (reading->wait <= 0) {
		cruise(shaper, shaper->capacity, "the link was full");
	} else if (ant_seconds(engine->now - drain->lowered) < MEASURING_TIME) {
		shaper->capacity = shown_capacity(shaper, span);
	} else {
		shaper->capacity =
			fmax(shaper->capacity, fmin(shown_capacity(shaper, span), shaper->former));
		/* Downloads that heed no shaper are no reason to starve the others. */
		drain->relief +=
			span->sending *
				fmax(1 - (span->after_line ? reading->through : reading->sent) /
						     shaper->capacity,
				     (MUCH_USED - shaper->rate / shaper->capacity) / 4) -
			(shaper->wait - span->wait);
		/* If most of the wait has gone, the rest is the other direction's. */
		if (drain->relief > LONG_WAIT + shaper->jitter && reading->wait < drain->level / 2)
			cruise(shaper, shaper->capacity, "the link was full");
		else if (drain->relief > LONG_WAIT + shaper->jitter)
			tolerate(engine, shaper, span);
	}
}

/* The two ends do not count at quite the same moment, so one span's loss may be none. */
static bool is_policed(struct ant_shaper *shaper, const struct ant_span *span,
		       const struct reading *reading)
{
	struct ant_overflow *overflow = &shaper->overflow;

	if (shaper->drain.began || reading->lost <= 0) {
		*overflow = (struct ant_overflow){};
		return false;
	}
	overflow->packets += reading->lost;
	overflow->through = fmax(overflow->through, reading->through);
	/* Random loss comes in runs, which are the longer the more there is of it. */
	return ++overflow->spans >= POLICED_SPANS &&
	       overflow->packets > POLICED_PACKETS * (1 + span->usual_loss / HARMLESS_LOSS / 2);
}

/*
 * Sets the capacity to what the policer let through. If the loss goes on although the rate is
 * already under the capacity that it showed, it is no policer's, and is tolerated.
 */
static void heed_policer(const struct ant_engine *engine, struct ant_shaper *shaper,
			 const struct ant_span *span)
{
	double through = shaper->overflow.through;

	shaper->overflow = (struct ant_overflow){};
	if (span->began < shaper->policed)
		return;
	if (shaper->rate < shaper->found && ant_within(engine, shaper->policed, FLOOR_LIFE)) {
		tolerate(engine, shaper, span);
		return;
	}
	shaper->policed = engine->now;
	shaper->former = shaper->capacity;
	cruise(shaper, through, "data was lost beyond this router");
}

static void probe(struct ant_shaper *shaper, const struct ant_span *span,
		  const struct reading *reading)
{
	double beyond = fmax(shaper->rate / shaper->found - 1, 0);

	/*
	 * Random loss cannot be told from overflow while a line is full, and must not stop growth.
	 */
	if (fmin(reading->sent, reading->through / (1 - span->usual_loss)) <
	    ALL_USED * shaper->rate)
		return;
	shaper->capacity = fmax(shaper->capacity, CRUISING * fmin(reading->through, shaper->rate));
	set_rate(shaper,
		 shaper->rate *
			 (1 + fmin(GROWTH + GROWTH_BEYOND * beyond, MOST_GROWTH) * span->sending),
		 shaper->rate > NEWS * shaper->found ? "the link carries more than it did"
						     : shaper->reason);
}

/*
 * A modem's buffer may be too short for a long wait. Downloads that arrive at an even rate behind a
 * shorter one show a full line too, and the shorter it is, the longer it must last.
 */
static void follow_waiting(struct ant_shaper *shaper, const struct ant_span *span,
			   const struct reading *reading)
{
	double share = fmin(reading->wait / LONG_WAIT, 1);
	bool may_be_short = span->after_line && shaper->rate <= 0 && share > SHORTEST_QUEUE;

	if (reading->wait <= LONG_WAIT && !may_be_short)
		shaper->long_waiting = 0;
	else if (reading->wait > LONG_WAIT || span->level)
		shaper->long_waiting += span->sending * share;
}

void ant_shaper_add(struct ant_engine *engine, struct ant_shaper *shaper,
		    const struct ant_span *span)
{
	struct reading reading;
	bool policed, loaded, queues;

	allow_for_pause(shaper, span);
	if (!ant_within(engine, shaper->floor_set, FLOOR_LIFE))
		shaper->floor = shaper->loss_floor = 0;
	if (shaper->rate > 0 && span->sent / span->sending > MUCH_USED * shaper->rate)
		shaper->loaded = engine->now;
	loaded = ant_within(engine, shaper->loaded, ANT_SECOND);
	reading = read_span(shaper, span, loaded || shaper->rate <= 0 || shaper->drain.began);
	if (span->excused)
		reading.wait = reading.jitter = 0;
	follow_mean(shaper, span, &reading);
	policed = is_policed(shaper, span, &reading);
	follow_waiting(shaper, span, &reading);

	queues = loaded ? is_queue(shaper, &reading) : shaper->long_waiting > LONG_TIME;
	if (span->pinged && (shaper->drain.began || queues))
		drain_uplink(engine, shaper, span, &reading);
	else if (shaper->drain.began)
		go_on_draining(engine, shaper, span, &reading);
	else if (queues)
		begin_drain(engine, shaper, &reading);
	else if (policed && (loaded || shaper->rate <= 0))
		heed_policer(engine, shaper, span);
	else if (shaper->rate > 0 && reading.wait <= 0)
		probe(shaper, span, &reading);
	if (shaper->drain.began)
		set_rate(shaper,
			 shaper->capacity *
				 fmax(CRUISING - fmax(reading.wait, 0) / DRAIN_TIME, LEAST_SHARE),
			 "a queue is draining beyond this router");

	ant_smooth(&shaper->jitter, 0, span->sending, JITTER_MEMORY);
	shaper->jitter = fmax(shaper->jitter, reading.jitter);
	shaper->floor = fmin(shaper->floor, fmax(span->wait, shaper->wait));
	shaper->earlier_wait = shaper->wait;
	shaper->wait = span->wait;
}

void ant_shaper_add_train(struct ant_shaper *shaper, double rate)
{
	if (rate > NEWS * shaper->capacity || NEWS * rate < shaper->capacity)
		cruise(shaper, rate, "a train of ants timed the link");
}

void ant_shaper_bound(struct ant_shaper *shaper, double given)
{
	if (given > 0 && (shaper->capacity <= 0 || shaper->capacity > given))
		cruise(shaper, given, "the link has no higher rate");
	if (given > 0 && shaper->rate > given)
		set_rate(shaper, given, "the link has no higher rate");
	if (!shaper->reason)
		shaper->reason = "the link has not been measured yet";
}
