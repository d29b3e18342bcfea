// SPDX-License-Identifier: GPL-2.0-or-later
/* Carries packets and installs through virtual time. */
#include "tests/testbed/testbed.h"

#include "antd/wire/codec.h"

#define ALL_WIRES (-1)

/* In place of a wire. */
enum {
	INSTALL = -1,
	ROUTE = -2,
	FLUSH = -3,
	SWEEP = -4
};

struct bed_event {
	ant_time_t time;
	uint64_t serial;
	int router, wire;
	int from;
	uint32_t run;
	double data_passed;
	ant_time_t echo_sent; /* 0 unless it is the answer to an echo */
	union {
		struct ant_frame frame;
		struct bed_group group;
		struct bed_route route;
	};
};

static bool earlier(const struct bed_event *a, const struct bed_event *b)
{
	return a->time != b->time ? a->time < b->time : a->serial < b->serial;
}

static struct bed_event *schedule(struct testbed *bed, ant_time_t delay, int router, int wire)
{
	struct bed_event *event = XMALLOC(MTYPE_TMP, sizeof(*event));
	size_t place = darr_len(bed->events);

	event->time = bed->now + delay;
	event->serial = bed->event_serial++;
	event->router = router;
	event->wire = wire;
	event->echo_sent = 0;
	event->run = bed->routers[router].run;
	darr_push(bed->events, event);
	for (; place && earlier(event, bed->events[(place - 1) / 2]); place = (place - 1) / 2)
		bed->events[place] = bed->events[(place - 1) / 2];
	bed->events[place] = event;
	return event;
}

static struct bed_event *take_first(struct testbed *bed)
{
	struct bed_event *first = bed->events[0], *last = darr_pop(bed->events);
	size_t count = darr_len(bed->events), place = 0;

	for (size_t child = 1; child < count; place = child, child = 2 * child + 1) {
		if (child + 1 < count && earlier(bed->events[child + 1], bed->events[child]))
			child++;
		if (!earlier(bed->events[child], last))
			break;
		bed->events[place] = bed->events[child];
	}
	bed->events[place] = last;
	return first;
}

void bed_drop_unread(struct bed_router *router)
{
	for (size_t i = 0; i < darr_len(router->unread); i++)
		XFREE(MTYPE_TMP, router->unread[i]);
	darr_free(router->unread);
	darr_free(router->watches);
}

void bed_drop_events(struct testbed *bed)
{
	for (size_t i = 0; i < darr_len(bed->events); i++)
		XFREE(MTYPE_TMP, bed->events[i]);
	darr_free(bed->events);
}

static ant_time_t up_to(struct testbed *bed, ant_time_t most)
{
	return (ant_time_t)(bed_random(bed) * (double)most);
}

static bool is_lost(struct testbed *bed, const struct bed_wire *wire, int end)
{
	return bed_random(bed) < wire->loss[end] || bed_random(bed) < bed->loss;
}

static int router_at(const struct ipaddr *address)
{
	return address->ipaddr_v6.s6_addr[15] - 1;
}

static ant_time_t wait_for_line(const struct testbed *bed, struct bed_wire *wire, int end,
				size_t size)
{
	double each_byte = 8e6 / wire->line_rate[end];

	wire->line_free[end] =
		MAX(wire->line_free[end], bed->now) + (ant_time_t)((double)size * each_byte);
	return MAX(wire->line_free[end] - bed->now -
			   (ant_time_t)(wire->line_burst[end] * each_byte),
		   0);
}

static void send_packet(void *arg, const struct ant_packet_out *packet)
{
	struct bed_router *router = arg;
	struct testbed *bed = router->bed;
	int index = (int)packet->link_id - 1;
	struct bed_wire *wire = &bed->wires[index];
	int end = wire->ends[1] == router->index;
	ant_time_t queue = packet->priority ? 0 : (ant_time_t)(wire->backlog[end] * 8e6 / BED_RATE);
	int copies = 1 + (bed_random(bed) < bed->duplication);
	size_t size = packet->length + packet->padding + ANT_PACKET_OVERHEAD;

	if (packet->padding && wire->line_rate[end] > 0)
		queue += wait_for_line(bed, wire, end, size);
	bed_carry(bed, wire, end);
	wire->control_bytes[end] += size;
	wire->other_packets[end]++;
	router->bytes_sent += size;
	if (bed->tap)
		bed->tap(bed, router->index, packet);
	if ((wire->largest[end] && size - ETHER_HDR_LEN > wire->largest[end]) ||
	    (bed->drops && bed->drops(bed, router->index, packet)))
		return;
	for (int to = 0; to < bed->router_count; to++) {
		struct bed_router *other = &bed->routers[to];
		uint64_t deaf_to = other->deaf_to | (packet->to ? 0 : other->deaf_to_multicast);

		if (!bed_joins(wire, router->index, to) ||
		    (wire->shared && packet->to && router_at(packet->to) != to) ||
		    deaf_to >> router->index & 1 || is_lost(bed, wire, end))
			continue;
		other->bytes_received += size;
		for (int copy = 0; copy < copies; copy++) {
			struct bed_event *event = schedule(
				bed, wire->delay + queue + up_to(bed, bed->jitter), to, index);

			event->from = router->index;
			event->data_passed = wire->data_passed[end];
			event->frame.length = packet->length;
			memcpy(event->frame.data, packet->data, packet->length);
		}
	}
}

static void echo(void *arg, uint32_t link_id, const struct ipaddr *to)
{
	struct bed_router *router = arg;
	struct testbed *bed = router->bed;
	struct bed_wire *wire = &bed->wires[link_id - 1];
	int legs[] = { router->index, router_at(to), router->index };
	struct bed_event *event;
	ant_time_t delay = 0;

	for (int leg = 0; leg < 2; leg++) {
		int end = wire->ends[1] == legs[leg];

		wire->control_bytes[end] += ANT_ECHO_BYTES + ANT_PACKET_OVERHEAD;
		wire->other_packets[end]++;
		if (bed->drops_echoes || bed->routers[legs[leg + 1]].deaf_to >> legs[leg] & 1 ||
		    is_lost(bed, wire, end))
			return;
		delay += wire->delay + up_to(bed, bed->jitter);
	}
	event = schedule(bed, delay, router->index, (int)link_id - 1);
	event->from = router_at(to);
	event->echo_sent = bed_clock(bed, router->index);
}

static void install(void *arg, ant_dest_id_t dest, const struct ant_next_hop *hops, size_t count)
{
	struct bed_router *router = arg;
	struct bed_event *event =
		schedule(router->bed, up_to(router->bed, router->bed->install_delay), router->index,
			 INSTALL);

	event->group = (struct bed_group){ .dest = dest, .count = count };
	memcpy(event->group.hops, hops, count * sizeof(*hops));
}

/* Routes reach the kernel in order. */
static struct bed_event *after_routes(struct bed_router *router, ant_time_t delay, int kind)
{
	router->routes_done = MAX(router->routes_done, router->bed->now + delay);
	return schedule(router->bed, router->routes_done - router->bed->now, router->index, kind);
}

static void route(void *arg, const struct prefix *prefix, const struct ant_route *route)
{
	struct bed_router *router = arg;

	if (router->bed->slow_routes)
		after_routes(router, up_to(router->bed, router->bed->install_delay), ROUTE)->route =
			(struct bed_route){ *prefix, *route };
	else
		bed_kernel_route(router, prefix, route);
}

static void flush(void *arg)
{
	after_routes(arg, 0, FLUSH);
}

static void note_event(void *arg, const struct ant_event *event)
{
	struct bed_router *router = arg;

	router->events[event->kind]++;
	if (event->kind == ANT_EVENT_SETTLED)
		after_routes(router, 0, SWEEP);
}

static bool read_forwarded(void *arg, enum ant_family family, struct ant_forwarded *forwarded)
{
	*forwarded = ((struct bed_router *)arg)->forwarded[family];
	return true;
}

static void send_boomerang(void *arg, uint32_t link_id, const struct ipaddr *neighbor,
			   enum ant_family family)
{
	struct bed_router *router = arg;
	struct bed_wire *wire = &router->bed->wires[link_id - 1];
	int end = wire->ends[1] == router->index;
	struct bed_router *far = &router->bed->routers[wire->ends[!end]];

	wire->control_bytes[end] += ETHER_MIN_LEN;
	far->forwarded[family].boomerangs +=
		!far->stops_boomerangs[family] && !far->forwarding_off[family];
}

static ant_time_t read_clock(void *arg)
{
	const struct bed_router *router = arg;

	return bed_clock(router->bed, router->index);
}

const struct ant_callbacks bed_callbacks = {
	.send = send_packet,
	.read_link = bed_read_link,
	.install = install,
	.route = route,
	.event = note_event,
	.flush = flush,
	.count_sent = bed_count_sent,
	.count_received = bed_count_received,
	.echo = echo,
	.watch = bed_watch,
	.read_forwarded = read_forwarded,
	.send_boomerang = send_boomerang,
	.clock = read_clock,
};

/* Reads the packets that wait on a wire. */
static void wake(struct bed_router *router, int index)
{
	size_t kept = 0;

	router->wakes++;
	for (size_t i = 0; i < darr_len(router->unread); i++) {
		struct bed_event *event = router->unread[i];
		struct ipaddr from = bed_address(event->from);

		if (index != ALL_WIRES && index != event->wire) {
			router->unread[kept++] = event;
			continue;
		}
		router->data_arrived = event->data_passed;
		if (event->echo_sent)
			ant_engine_echoed(router->engine, event->wire + 1, &from, event->echo_sent,
					  event->time + router->clock_offset);
		else
			ant_engine_receive(router->engine, event->wire + 1, &from,
					   event->frame.data, event->frame.length,
					   event->time + router->clock_offset,
					   bed_clock(router->bed, router->index));
		XFREE(MTYPE_TMP, event);
	}
	darr_setlen(router->unread, kept);
}

/* Takes over the event. */
static void deliver(struct testbed *bed, struct bed_event *event)
{
	struct bed_router *router = &bed->routers[event->router];

	if (router->engine && event->wire >= 0) {
		darr_push(router->unread, event);
		if (!event->echo_sent)
			bed_feed_watchdog(router, event->wire, event->from);
		if (!event->echo_sent && bed->now >= router->paused_until &&
		    !(event->frame.data[ANT_WIRE_FLAGS_AT] & ANT_WIRE_ROUTINE))
			wake(router, event->wire);
		return;
	}
	if (!router->engine || router->run != event->run) {
		XFREE(MTYPE_TMP, event);
		return;
	}
	if (event->wire == ROUTE) {
		bed_kernel_route(router, &event->route.prefix, &event->route.route);
	} else if (event->wire == SWEEP) {
		bed_kernel_sweep(router);
	} else if (event->wire == FLUSH) {
		ant_engine_flushed(router->engine, bed_clock(bed, event->router));
	} else {
		bool success = bed_random(bed) >= bed->install_failure;

		/* A failure may be reported for a change that took effect all the same. */
		if (success || bed_random(bed) < 0.5)
			bed_kernel_install(router, &event->group);
		ant_engine_installed(router->engine, event->group.dest, success,
				     bed_clock(bed, event->router));
	}
	XFREE(MTYPE_TMP, event);
}

static ant_time_t deadline_of(const struct bed_router *router)
{
	ant_time_t deadline;

	if (!router->engine)
		return router->returns_at ? router->returns_at : ANT_NEVER;
	deadline = ant_engine_deadline(router->engine) - router->clock_offset;
	return MAX(MIN(deadline, bed_next_timeout(router)), router->paused_until);
}

void bed_run(struct testbed *bed, ant_time_t duration)
{
	ant_time_t end = bed->now + duration, deadlines[BED_CROWD];

	for (int i = 0; i < bed->router_count; i++)
		deadlines[i] = deadline_of(&bed->routers[i]);
	for (;;) {
		ant_time_t next = darr_len(bed->events) ? bed->events[0]->time : ANT_NEVER;
		struct bed_router *due = NULL;

		for (int i = 0; i < bed->router_count; i++) {
			due = deadlines[i] < next ? &bed->routers[i] : due;
			next = MIN(next, deadlines[i]);
		}
		if (next > end)
			break;
		bed->now = MAX(bed->now, next);
		if (due && !due->engine) {
			bed_start(bed, due->index);
		} else if (due) {
			if (bed->thrifty)
				ant_engine_hasten(due->engine, bed_clock(bed, due->index));
			bed_take_timeouts(due);
			wake(due, ALL_WIRES);
			ant_engine_run(due->engine, bed_clock(bed, due->index));
		} else {
			due = &bed->routers[bed->events[0]->router];
			deliver(bed, take_first(bed));
		}
		bed_leave_if_ready(due);
		deadlines[due->index] = deadline_of(due);
	}
	bed->now = MAX(bed->now, end);
}
