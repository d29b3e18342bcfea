// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A hello that is only just late may be the scheduler's doing, so the neighbour's kernel is asked:
 * it answers within a round trip however busy the daemon is. If it does not, the link has failed,
 * long before enough hellos would be missing to say so. Rule N6.
 */
#include <zebra.h>

#include "antd/engine/neighbor/internal.h"

/* A firewall may drop echoes, so their silence counts only while they are known to work. */
#define CHECK_GAP (2 * ANT_SECOND)
#define TRUSTED_FOR (5 * ANT_SECOND)
#define LATE_BY (5 * ANT_MS)
#define TRY_GAP (3 * ANT_MS)
#define LEAST_WAIT (7 * ANT_MS)
/*
 * If a link loses so much that more tries would be needed, its failure is left to the hellos to
 * find.
 */
#define MOST_TRIES 5
#define LONGEST_RTT ANT_SECOND
#define SPREAD_HALF_LIFE 10.0
#define FULL_LINK 0.7

static void ask(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	neighbor->echo.asked = engine->now;
	/*
	 * Two packets leave for each echo: this request, and the kernel's answer to the request
	 * that the neighbour sends in its turn.
	 */
	for (int packet = 0; packet < 2; packet++)
		ant_link_charge(engine, neighbor->link, ANT_ECHO_BYTES + ANT_PACKET_OVERHEAD);
	engine->options.callbacks->echo(engine->options.arg, neighbor->link->id,
					&neighbor->address);
}

/* The silence after which a hello is late. */
static ant_time_t allowed_gap(const struct ant_neighbor *neighbor)
{
	return neighbor->heard.interval + LATE_BY +
	       (ant_time_t)(neighbor->echo.spread * ANT_SECOND) / 2;
}

/*
 * Asks the caller to run the engine only when a packet from the neighbour is overdue. Waking up to
 * check on each one would cost as much as sending them does.
 */
void ant_echo_watch(struct ant_engine *engine, struct ant_neighbor *neighbor, ant_time_t gap)
{
	const struct ant_engine_options *options = &engine->options;
	struct ant_echo *echo = &neighbor->echo;
	bool set;

	if (gap == echo->watch_gap || !options->callbacks->watch)
		return;
	set = options->callbacks->watch(options->arg, neighbor->link->id, &neighbor->address, gap);
	echo->watch_gap = gap;
	echo->watch_set = set ? ant_clock(engine) : ANT_NEVER;
}

void ant_echo_tick(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	bool due = !neighbor->echo.tries && !ant_within(engine, neighbor->echo.asked, CHECK_GAP);

	if (engine->now >= neighbor->probing_until || !engine->config.probe_interval) {
		ant_echo_watch(engine, neighbor, 0);
		return;
	}
	/* In whole milliseconds, so that it seldom changes. */
	ant_echo_watch(engine, neighbor, allowed_gap(neighbor) / ANT_MS * ANT_MS);
	/*
	 * A silent neighbour is asked at every tick. An answer shows that only its daemon has
	 * stopped, and that its kernel still forwards.
	 */
	if (engine->options.callbacks->echo && (due || neighbor->state == ANT_NEIGHBOR_SILENT))
		ask(engine, neighbor);
}

void ant_echo_answered(struct ant_neighbor *neighbor, ant_time_t sent, ant_time_t arrived)
{
	struct ant_echo *echo = &neighbor->echo;
	ant_time_t gap = arrived - neighbor->heard.echo;

	if (sent > arrived || sent < 0 || arrived - sent > LONGEST_RTT || gap < 0)
		return;
	echo->spread *= exp2(-ant_seconds(gap) / SPREAD_HALF_LIFE);
	echo->spread = fmax(echo->spread, ant_seconds(arrived - sent) - 2 * neighbor->gauge.delay);
	neighbor->heard.echo = arrived;
	echo->tries = 0;
}

static ant_time_t next_step(const struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	const struct ant_echo *echo = &neighbor->echo;
	const struct ant_evidence *heard = &neighbor->heard;
	const struct ant_gauge *gauge = &neighbor->gauge;
	ant_time_t spread = (ant_time_t)(echo->spread * ANT_SECOND);

	if (!ant_within(engine, heard->echo, TRUSTED_FOR) ||
	    engine->now >= neighbor->probing_until || floor(heard->patience) > MOST_TRIES)
		return ANT_NEVER;
	if (!echo->tries)
		return MAX(MAX(heard->packet, heard->echo), MAX(heard->data, echo->excused)) +
		       allowed_gap(neighbor);
	if (echo->tries < floor(heard->patience))
		return echo->asked + TRY_GAP;
	return echo->asked + LEAST_WAIT + 2 * spread +
	       ant_microseconds(2 * gauge->delay + gauge->queue_delay);
}

/* There is no deadline if the caller's watchdog will run the engine in time anyway. */
ant_time_t ant_echo_deadline(const struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	const struct ant_echo *echo = &neighbor->echo;
	ant_time_t step = next_step(engine, neighbor),
		   timeout = neighbor->heard.packet + echo->watch_gap;

	if (echo->watch_gap && neighbor->heard.packet > echo->watch_set && engine->now < timeout &&
	    timeout <= step)
		return ANT_NEVER;
	return step;
}

/*
 * Whether a queue at either end could explain the silence. A burst of data delays hellos and echoes
 * alike, before any tick has measured it.
 */
static bool is_queued(const struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	struct ant_link_reading reading = ant_meter_peek(engine, neighbor->link->id);
	const struct ant_echo *echo = &neighbor->echo;
	double rate = neighbor->gauge.capacity / 8;

	return ant_gauge_is_backlogged(engine, &neighbor->gauge, ant_seconds(LEAST_WAIT)) ||
	       (rate > 0 && (double)reading.rx_bytes - (double)echo->rx_bytes >
				    FULL_LINK * rate * ant_seconds(engine->now - echo->counted));
}

bool ant_echo_check(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	struct ant_echo *echo = &neighbor->echo;

	if (engine->now < next_step(engine, neighbor))
		return true;
	/* As many tries as there are hellos that may be missed. */
	if (echo->tries >= floor(neighbor->heard.patience)) {
		echo->tries = 0;
		echo->excused = engine->now;
		return is_queued(engine, neighbor);
	}
	/*
	 * The first try is usually answered, so the link's counter is read only from the second on.
	 */
	if (echo->tries++ == 1) {
		echo->rx_bytes = ant_meter_peek(engine, neighbor->link->id).rx_bytes;
		echo->counted = engine->now;
	}
	ask(engine, neighbor);
	return true;
}
