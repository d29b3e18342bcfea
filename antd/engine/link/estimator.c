// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The estimator: what one direction of a hop can carry, how long its queue is, and what it loses.
 *
 * A hop is taken to be a queue in front of a line of some capacity, which also loses a share of
 * the packets at random. Each source of evidence reports on a short span in the same terms: what
 * was offered, what was delivered, and how long the last packet waited. From those samples,
 *
 *   queue    = the wait, if it exceeds the hop's jitter at both ends of the span
 *   capacity = delivered / (1 - loss), over a span in which the hop was full
 *   loss     = lost / offered, over the spans in which it was neither full nor queuing
 *
 * The hop was full if its queue kept growing, or stood, or if it lost more than it does at random.
 * The queue comes first, so a hop with a buffer is found before it drops a packet.
 *
 *                  full, or timed by a train
 *       UNKNOWN ------------------------------> FRESH <-----+
 *          ^                                      |         | full again,
 *          |                                      | time    | or timed by a train
 *          |   the given rate is allowed,         v         |
 *          +------------------------------------ STALE -----+
 *              or its age is two minutes
 *
 * A capacity says less and less as it grows stale, so the rate that the hop is allowed grows:
 *
 *   allowed  = capacity * cosh(age / 22 s)
 *
 * That is slow at first, as CUBIC is near its last maximum. Data then finds the capacity again at
 * the price of a few packets, unless a train of ants (check/train.c) has done so first. That price
 * is worth paying only as far as traffic wants more of the hop, so a capacity in use ages by
 *
 *   d age / dt = sqrt(load price / price of a full hop)
 */
#include <zebra.h>

#include "antd/engine/link/internal.h"

/*
 * A wait shorter than this many seconds, or than the time to send so many bits, may be the
 * scheduler's doing and counts as no queue.
 */
#define LEAST_QUEUE 0.004
#define LEAST_QUEUE_BITS 24e3
/* The hop falls behind if it delivers this much less than it is offered. */
#define FALLING_BEHIND 0.04
/* A queue shows a capacity once it has grown by so many seconds, or has stood for so many. */
#define LONG_QUEUE 0.025
#define STANDING_TIME 2.0
/* Bursts make a queue stand too, so it overrules a stated rate only if this little gets out. */
#define SHORTFALL 0.7
/* Seconds over which each figure is averaged. */
#define QUEUE_MEMORY 0.5
#define RECENT_MEMORY 1.0
#define LOSS_MEMORY 10.0
#define JITTER_MEMORY 30.0
/* What is allowed has grown by a tenth at an age of 10 s, twofold at 30 s, tenfold at 66 s. */
#define GROWTH_TIME 22.0
#define FORGOTTEN_AFTER 120.0
/* A hop that carries under this share of what it is allowed does not want more. */
#define LIGHT_LOAD 0.7
/*
 * A few packets are too few to give a rate of loss, so this many more are assumed to have arrived.
 */
#define PRIOR_PACKETS 200.0
/* A hello and its mark do not leave together, so a count may be off by these many. */
#define STRAY_PACKETS 2.0
/* Standard deviations from which a loss is not the hop's own. */
#define SIGNIFICANT 3.0
/*
 * The loss of so great a share cannot be a chance overflow, so one sample is enough to show that
 * the hop is full.
 */
#define GROSS_LOSS 0.1
/* Rates that differ by less than this share are much the same: bursts bridge the gap. */
#define MARGIN 0.15
/* Random loss shows in sample after sample, and an overflow in one or two. */
#define SURE_SAMPLES 5.0

static bool is_near(double rate, double other)
{
	return rate > (1 - MARGIN) * other;
}

static bool within(const struct ant_engine *engine, ant_time_t then, double seconds)
{
	return ant_within(engine, then, (ant_time_t)(seconds * ANT_SECOND));
}

static double rate_through(const struct ant_estimator *estimator, const struct ant_sample *sample)
{
	return sample->delivered / sample->elapsed / (1 - estimator->loss);
}

/* The queue. */

/* A queue drains only once the load has fallen. A wait that falls without that is jitter. */
static void follow_jitter(struct ant_queue *queue, const struct ant_sample *sample)
{
	ant_smooth(&queue->jitter, 0, sample->elapsed, JITTER_MEMORY);
	if (sample->wait >= queue->wait)
		queue->peak = fmax(sample->delivered / sample->elapsed,
				   queue->wait > LEAST_QUEUE ? queue->peak : 0);
	else if (is_near(sample->offered / sample->elapsed, queue->peak))
		queue->jitter = fmax(queue->jitter, queue->wait - sample->wait);
}

/* Returns whether the queue shows that the hop was never idle. */
static bool follow_queue(const struct ant_engine *engine, struct ant_estimator *estimator,
			 const struct ant_sample *sample)
{
	struct ant_queue *queue = &estimator->queue;
	double through = rate_through(estimator, sample);
	double least = fmax(LEAST_QUEUE, LEAST_QUEUE_BITS / fmax(through, estimator->capacity));
	/*
	 * The wait is exact only if it was read from this router's own backlog. Any other may come
	 * from a path that has grown longer.
	 */
	bool exact = sample->source == ANT_SOURCE_QUEUE;
	bool behind = through < (1 - FALLING_BEHIND) * sample->offered / sample->elapsed;
	bool was_waiting = queue->waiting;

	if (!exact && !within(engine, estimator->full, STANDING_TIME))
		follow_jitter(queue, sample);
	queue->waiting = sample->wait > least + queue->jitter;
	queue->standing = queue->waiting && was_waiting;
	/* A hop whose queue has drained has caught up, whatever it dropped before. */
	behind &= queue->waiting || !was_waiting;
	queue->behind = behind ? queue->behind + 1 : 0;
	queue->growth = behind ? queue->growth + sample->wait - queue->wait : 0;
	queue->age =
		queue->standing && !(sample->stated > 0 && through > SHORTFALL * sample->stated)
			? queue->age + sample->elapsed
			: 0;
	queue->wait = sample->wait;
	queue->exact = exact;
	if (queue->standing || (exact && (queue->waiting || sample->lost > 0)))
		estimator->congested = engine->now;

	/*
	 * A short queue may have emptied between the two ends of the span, so it can confirm a
	 * capacity but not lower it.
	 */
	if (queue->age > 0 && estimator->capacity > 0 &&
	    (sample->wait > LONG_QUEUE ? is_near(through, estimator->capacity)
				       : through > (1 - FALLING_BEHIND) * estimator->capacity))
		return true;
	/*
	 * The neighbour's rate is a slow average, so any rise of the load seems to leave it behind.
	 */
	if (sample->source == ANT_SOURCE_HELLOS)
		return behind && queue->age > STANDING_TIME;
	/*
	 * TCP may fill a provider's buffer so slowly that the line never seems to fall behind, so
	 * for pings a standing queue is enough. If the path has merely grown longer, that errs
	 * once, and the data that follows corrects it. Where the buffer's drops cannot be seen, the
	 * load is only an upper bound on the capacity, so it is taken again for as long as the
	 * queue stands.
	 */
	if (sample->source == ANT_SOURCE_PINGS && queue->age > STANDING_TIME / 4 &&
	    (queue->age < STANDING_TIME / 2 || sample->hides_loss))
		return true;
	return (queue->behind > 1 && queue->growth > LONG_QUEUE + queue->jitter) ||
	       (exact && queue->age > STANDING_TIME);
}

/* Loss. */

static double excess_loss(const struct ant_estimator *estimator, const struct ant_sample *sample)
{
	return sample->lost - estimator->loss * sample->packets;
}

static bool is_significant(const struct ant_estimator *estimator, const struct ant_sample *sample)
{
	return excess_loss(estimator, sample) >
	       SIGNIFICANT * sqrt(estimator->loss * sample->packets + 1);
}

double ant_estimator_delivery(const struct ant_estimator *estimator)
{
	return 1 - estimator->all_lost / (estimator->all_packets + PRIOR_PACKETS);
}

/*
 * Whether the sample lost so much that the hop must have been full. Well under the capacity, the
 * loss also has to exceed what the hop has lately lost, which may be random. A run of random loss
 * must not pass for a lower capacity, because a steady load would never disprove that.
 */
static bool is_gross(const struct ant_estimator *estimator, const struct ant_sample *sample)
{
	double usual = fmin(1 - ant_estimator_delivery(estimator), GROSS_LOSS) * sample->packets;
	double gross = GROSS_LOSS * sample->packets;

	if (!is_near(sample->offered / sample->elapsed, estimator->capacity) &&
	    sample->lost <= usual + SIGNIFICANT * sqrt(usual) + gross)
		return false;
	return is_significant(estimator, sample) &&
	       (excess_loss(estimator, sample) > gross + STRAY_PACKETS ||
		estimator->queue.standing);
}

static void accumulate(struct ant_sample *sum, const struct ant_sample *sample)
{
	double kept = RECENT_MEMORY / (RECENT_MEMORY + sample->elapsed);

	sum->elapsed = sum->elapsed * kept + sample->elapsed;
	sum->packets = sum->packets * kept + sample->packets;
	sum->lost = sum->lost * kept + sample->lost;
	sum->source = sample->source;
	sum->stated = sample->stated;
	sum->offered = sum->offered * kept + sample->offered;
	sum->delivered = sum->delivered * kept + sample->delivered;
}

/* Capacity. */

static void refresh(const struct ant_engine *engine, struct ant_estimator *estimator, double rate)
{
	estimator->found = estimator->capacity = estimator->allowed = fmax(rate, ANT_DATA_RATE);
	estimator->refreshed = engine->now;
	estimator->age = 0;
}

static void find_full(struct ant_engine *engine, struct ant_estimator *estimator,
		      const struct ant_sample *sample, double rate)
{
	double expected = estimator->capacity > 0 ? estimator->capacity : sample->stated;

	if (expected <= 0 || !is_near(rate, expected))
		ant_hurry(engine);
	else if (rate < expected)
		rate = (rate + expected) / 2;
	if (!is_near(rate, estimator->timed))
		estimator->disproved = estimator->timed;
	estimator->timed = 0;
	/* If the hop has only now filled up, the last sample's loss was the start of that. */
	if (!within(engine, estimator->full, STANDING_TIME))
		estimator->unconfirmed = 0;
	refresh(engine, estimator, rate);
	estimator->source = sample->source;
	estimator->full = estimator->congested = engine->now;
}

/* Returns whether the hop was too loaded for the sample's loss to be its own. */
static bool judge(struct ant_engine *engine, struct ant_estimator *estimator,
		  const struct ant_sample *sample, bool never_idle)
{
	double offered = sample->offered / sample->elapsed;
	double through = rate_through(estimator, sample);
	bool lasting;

	/*
	 * If the load fell sharply during the sample, the losses date from its start and the hop
	 * was idle afterwards. The low rate that got through then says nothing of the capacity.
	 */
	if (!is_near(offered, estimator->offered) && !estimator->queue.waiting &&
	    within(engine, estimator->full, STANDING_TIME))
		through = fmax(through, estimator->capacity);
	estimator->offered = offered;
	/* What the latest sample alone has lost may yet arrive. */
	estimator->recent.lost = fmax(estimator->recent.lost - sample->found, 0);
	lasting = is_significant(estimator, &estimator->recent);
	accumulate(&estimator->recent, sample);

	/*
	 * In a hurry, samples are too short to be sure of one by one, so the drops of this router's
	 * queue are judged over the recent samples together.
	 */
	if (sample->source == ANT_SOURCE_QUEUE && sample->lost > 0 &&
	    ant_within(engine, estimator->surely_full, ANT_TICK)) {
		sample = &estimator->recent;
		through = rate_through(estimator, sample);
	}
	if (never_idle || is_gross(estimator, sample)) {
		find_full(engine, estimator, sample, through);
		estimator->recent = (struct ant_sample){};
		estimator->surely_full = engine->now;
	} else if (lasting && excess_loss(estimator, sample) > 0 &&
		   is_near(offered, estimator->capacity)) {
		find_full(engine, estimator, sample,
			  fmax(through, (1 - MARGIN / 2) * estimator->capacity));
	} else if (estimator->capacity > 0 && is_near(offered, estimator->allowed)) {
		estimator->capacity = fmax(estimator->capacity, (1 - MARGIN) * through);
		if (estimator->recent.elapsed > RECENT_MEMORY / 2)
			estimator->capacity = fmax(estimator->capacity,
						   rate_through(estimator, &estimator->recent));
		estimator->timed = 0;
	} else {
		return false;
	}
	return true;
}

void ant_estimator_add(struct ant_engine *engine, struct ant_estimator *estimator,
		       const struct ant_sample *sample)
{
	/*
	 * A real queue may have been mistaken for jitter. But one that overflows is in the upper
	 * half of the jitter's range, so loss at such a wait is not counted as random.
	 */
	bool may_overflow = fmax(sample->wait, estimator->queue.wait) >
			    LEAST_QUEUE + estimator->queue.jitter / 2;
	bool never_idle = follow_queue(engine, estimator, sample), loaded;
	struct ant_sample judged = *sample;

	estimator->sampled = engine->now;
	estimator->excess =
		sample->offered > 0 ? fmax(1 - sample->delivered / sample->offered, 0) : 0;
	estimator->unconfirmed -= sample->found;
	/* A burst overflows a queue too, so it takes two samples to overrule a stated rate. */
	if (sample->stated > 0 && estimator->queue.behind < 2)
		judged.lost = 0;
	if (estimator->capacity > 0)
		judged.lost = fmax(judged.lost - sample->displaced, 0);
	loaded = judge(engine, estimator, &judged, never_idle) || may_overflow ||
		 within(engine, estimator->surely_full, sample->elapsed + RECENT_MEMORY);

	estimator->lost += estimator->unconfirmed;
	estimator->lossy_samples += round(estimator->unconfirmed) > 0;
	estimator->unconfirmed = loaded ? 0 : judged.lost;
	estimator->packets += loaded ? 0 : sample->packets;
	estimator->all_packets += sample->packets;
	estimator->all_lost = fmax(estimator->all_lost + sample->lost - sample->found, 0);
}

void ant_estimator_forget_wait(struct ant_estimator *estimator)
{
	estimator->queue.wait = 0;
}

/*
 * A train shows the speed of the slowest line on the way, and may pass a policer behind that line
 * unhindered. So a speed that data has disproved is not believed again until it changes.
 */
bool ant_estimator_add_train(const struct ant_engine *engine, struct ant_estimator *estimator,
			     double rate)
{
	double load = within(engine, estimator->sampled, RECENT_MEMORY) ? estimator->offered : 0;

	if (is_near(rate, estimator->disproved) && is_near(estimator->disproved, rate))
		return false;
	estimator->disproved = 0;
	/* Under flow queuing, a train beside much data gets only its share of the line. */
	if (load > rate || (!is_near(rate, estimator->capacity) && load > rate / 2))
		return false;
	if (!is_near(estimator->capacity, rate))
		estimator->timed = rate;
	if (estimator->capacity <= 0)
		estimator->source = ANT_SOURCE_DATA;
	refresh(engine, estimator,
		fmax(rate, is_near(rate, estimator->capacity) ? estimator->capacity : 0));
	return true;
}

void ant_estimator_set_capacity(const struct ant_engine *engine, struct ant_estimator *estimator,
				double capacity, ant_time_t loaded)
{
	refresh(engine, estimator, capacity);
	estimator->source = ANT_SOURCE_DATA;
	estimator->congested = MAX(estimator->congested, loaded);
}

bool ant_estimator_has_faded(const struct ant_estimator *estimator)
{
	return estimator->capacity > 0 && !is_near(estimator->capacity, estimator->best);
}

bool ant_estimator_is_lossy(const struct ant_engine *engine, const struct ant_estimator *estimator)
{
	return estimator->lossy_samples >= SURE_SAMPLES &&
	       !within(engine, estimator->surely_full, LOSS_MEMORY);
}

/* A hop that carries clearly more than it did has changed, and is searched as in slow start. */
static double growth(const struct ant_estimator *estimator)
{
	double surpassed =
		estimator->found > 0 ? (1 - MARGIN) * estimator->capacity / estimator->found : 0;

	return cosh(fmin(estimator->age, FORGOTTEN_AFTER) / GROWTH_TIME) *
	       fmin(fmax(surpassed, 1), 2);
}

/*
 * A hop's load price is what its traffic would gain from more capacity. Each overflow has a fixed
 * cost, and each second without one may waste that gain. The sum of the two is least if the rate of
 * overflows goes with the square root of the gain. But a capacity ages with the clock if it has
 * faded and so may soon return, or if the load has not followed what is allowed.
 */
static double pace_of_ageing(const struct ant_engine *engine, const struct ant_estimator *estimator,
			     double load)
{
	double utilization = ant_utilization(load, estimator->allowed);
	double price = ant_load_price(engine->config.price_steepness, utilization);

	if (ant_estimator_has_faded(estimator) || utilization < LIGHT_LOAD)
		return 1;
	return fmin(sqrt(price / ANT_FULL_PRICE), 1);
}

void ant_estimator_age(const struct ant_engine *engine, struct ant_estimator *estimator,
		       double load, double given, double elapsed)
{
	struct ant_queue *queue = &estimator->queue;
	double kept = LOSS_MEMORY / (LOSS_MEMORY + elapsed);
	double shown =
		fmax(estimator->capacity, fmin(load, estimator->offered * (1 - estimator->excess)));

	if (!within(engine, estimator->sampled, RECENT_MEMORY))
		*queue = (struct ant_queue){ .jitter = queue->jitter, .delay = queue->delay };
	ant_smooth(&queue->delay, queue->standing || queue->exact ? queue->wait : 0, elapsed,
		   QUEUE_MEMORY);

	estimator->packets *= kept;
	estimator->lost *= kept;
	estimator->unconfirmed *= kept;
	estimator->lossy_samples *= kept;
	estimator->all_packets *= kept;
	estimator->all_lost *= kept;
	estimator->loss = fmin(estimator->lost / (estimator->packets + PRIOR_PACKETS), 0.99);
	estimator->sure_loss = estimator->lost > STRAY_PACKETS
				       ? estimator->loss * (1 - STRAY_PACKETS / estimator->lost)
				       : 0;

	estimator->age += elapsed * pace_of_ageing(engine, estimator, load);
	estimator->allowed = estimator->capacity * growth(estimator);
	/* A full bucket or an empty buffer makes a hop look faster for a moment. */
	if (shown > estimator->best)
		ant_smooth(&estimator->best, shown, elapsed, RECENT_MEMORY);
	if (estimator->capacity > 0 &&
	    (estimator->age > FORGOTTEN_AFTER || (given > 0 && estimator->allowed >= given)))
		estimator->capacity = estimator->allowed = estimator->best = 0;
}
