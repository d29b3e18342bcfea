// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/base/alloc.h"
#include "antd/sim/network/tcp.h"

#define ACK_BYTES 66
#define FIRST_WINDOW 10
#define MAX_WINDOW 16384 /* well within the 16 bits of a packet's sequence number */
#define CUBIC_C 0.4
#define CUBIC_BETA 0.7
#define RENO_ALPHA (3 * (1 - CUBIC_BETA) / (1 + CUBIC_BETA))
#define REORDERING 3
#define TICK (10 * SIM_MILLISECOND)
#define MIN_TIMEOUT 0.2
#define MAX_BACKOFF 6
#define ENDLESS UINT64_MAX

struct segment {
	sim_time sent;
	sim_time received; /* SIM_NEVER until then */
	bool in_flight;
};

/* Windows are in packets, and spans of time in seconds. */
struct sim_connection {
	struct sim_flow flow;
	struct segment *segments; /* a ring of those from `oldest` up to `next` */
	uint32_t ring_size;
	uint32_t in_flight;
	uint64_t oldest;
	uint64_t next;
	/* The window has already been cut for any loss of a packet before this one. */
	uint64_t recovered;
	double window;
	double threshold; /* of slow start */
	double reno_window;
	double peak;
	double peak_at;
	double rtt;
	double rtt_deviation;
	sim_time timeout;
	unsigned int backoff;
	uint64_t highest;   /* that has been received */
	bool reordered;	    /* one has come after a higher one */
	uint64_t remaining; /* packets that are yet to be acknowledged */
	double idle_since;
	void (*done)(void *arg); /* NULL if it is endless */
	void *arg;
	struct sim_connection *next_closed;
};

static struct segment *segment_at(const struct sim_connection *connection, uint64_t number)
{
	return &connection->segments[number & (connection->ring_size - 1)];
}

static void grow_ring(struct sim_connection *connection)
{
	struct sim_connection old = *connection;

	connection->ring_size = old.ring_size ? 2 * old.ring_size : 16;
	connection->segments = sim_alloc(connection->ring_size, sizeof(struct segment));
	for (uint64_t number = old.oldest; number < old.next; number++)
		*segment_at(connection, number) = *segment_at(&old, number);
	sim_free(old.segments);
}

static void fill_window(struct sim_tcp *tcp, struct sim_connection *connection)
{
	struct sim_network *network = tcp->network;
	double timeout = connection->rtt > 0 ? connection->rtt + fmax(4 * connection->rtt_deviation,
								      MIN_TIMEOUT)
					     : 1;

	connection->timeout =
		network->clock.now + sim_from_seconds(ldexp(timeout, (int)connection->backoff));
	while (connection->in_flight + 1 <= connection->window &&
	       connection->in_flight < connection->remaining &&
	       connection->next - connection->oldest < MAX_WINDOW) {
		if (connection->next - connection->oldest == connection->ring_size)
			grow_ring(connection);
		*segment_at(connection, connection->next) =
			(struct segment){ network->clock.now, SIM_NEVER, true };
		connection->in_flight++;
		sim_network_send(network, connection->flow.source,
				 &(struct sim_packet){
					 .kind = SIM_SEGMENT,
					 .flow = connection->flow.id,
					 .size = (uint16_t)network->settings.packet_size,
					 .destination = (uint16_t)connection->flow.destination,
					 .connection = (uint16_t)(connection - tcp->connections),
					 .sequence = (uint16_t)connection->next++,
				 });
	}
}

static void back_off(struct sim_connection *connection, double now)
{
	double window = connection->window;

	/* Fast convergence: a flow that is losing ground gives way sooner. */
	connection->peak = window < connection->peak ? window * (1 + CUBIC_BETA) / 2 : window;
	connection->window = fmax(window * CUBIC_BETA, 2);
	connection->threshold = connection->reno_window = connection->window;
	connection->peak_at = now + cbrt((connection->peak - connection->window) / CUBIC_C);
	connection->recovered = connection->next;
}

static void open_window(struct sim_connection *connection, double now)
{
	double window = connection->window;
	double from_peak = now + connection->rtt - connection->peak_at;
	double cubic = connection->peak + CUBIC_C * from_peak * from_peak * from_peak;

	/* A window that the sender cannot fill has not been tried, so it does not grow. */
	if (connection->remaining < (uint32_t)window)
		return;
	if (window < connection->threshold) {
		window++;
	} else {
		connection->reno_window +=
			(connection->reno_window < connection->peak ? RENO_ALPHA : 1) / window;
		window += fmin(fmax(cubic / window - 1, 0), 0.5);
		window = fmax(window, connection->reno_window);
	}
	connection->window = fmin(window, MAX_WINDOW);
}

/* RFC 6298. */
static void measure_rtt(struct sim_connection *connection, double sample)
{
	if (connection->rtt == 0) {
		connection->rtt = sample;
		connection->rtt_deviation = sample / 2;
	}
	connection->rtt_deviation +=
		(fabs(sample - connection->rtt) - connection->rtt_deviation) / 4;
	connection->rtt += (sample - connection->rtt) / 8;
}

/* An acknowledgement tells of every packet up to `newest` that had arrived when it `left`. */
static void acknowledge(struct sim_tcp *tcp, struct sim_connection *connection, uint64_t newest,
			sim_time left)
{
	double now = sim_to_seconds(tcp->network->clock.now);
	double sample = now - sim_to_seconds(segment_at(connection, newest)->sent);
	double overdue =
		now - fmax(sample, connection->rtt) * (connection->reordered ? 5 / 4.0 : 9 / 8.0);

	measure_rtt(connection, sample);
	for (uint64_t number = connection->oldest; number <= newest; number++) {
		struct segment *segment = segment_at(connection, number);
		bool arrived = segment->received <= left;
		bool lost = (!connection->reordered && number + REORDERING <= newest) ||
			    sim_to_seconds(segment->sent) < overdue;

		if (!segment->in_flight || (!arrived && !lost))
			continue;
		segment->in_flight = false;
		connection->in_flight--;
		connection->remaining -= arrived;
		tcp->acknowledged += arrived && segment->sent >= tcp->network->measure_from;
		if (number >= connection->recovered)
			(arrived ? open_window : back_off)(connection, now);
	}
	while (connection->oldest < connection->next &&
	       !segment_at(connection, connection->oldest)->in_flight)
		connection->oldest++;
	connection->backoff = 0;
	if (connection->remaining) {
		fill_window(tcp, connection);
		return;
	}
	connection->timeout = SIM_NEVER;
	connection->idle_since = now;
	connection->done(connection->arg);
}

static void receive(void *arg, const struct sim_packet *packet)
{
	struct sim_tcp *tcp = arg;
	struct sim_connection *connection = &tcp->connections[packet->connection];
	uint64_t number = connection->oldest + (uint16_t)(packet->sequence - connection->oldest);
	struct sim_packet ack = *packet;

	if (number >= connection->next)
		return;
	if (packet->kind == SIM_ACK) {
		acknowledge(tcp, connection, number, packet->born);
		return;
	}
	/* Linux stops counting later packets once it has seen reordering (RFC 8985). */
	connection->reordered |= number < connection->highest;
	if (number > connection->highest)
		connection->highest = number;
	segment_at(connection, number)->received = tcp->network->clock.now;
	ack.kind = SIM_ACK;
	ack.size = ACK_BYTES;
	ack.hops = 0;
	ack.destination = (uint16_t)connection->flow.source;
	sim_network_send(tcp->network, connection->flow.destination, &ack);
}

static void time_out(struct sim_connection *connection, double now)
{
	if (!connection->backoff)
		back_off(connection, now);
	connection->backoff += connection->backoff < MAX_BACKOFF;
	connection->oldest = connection->recovered = connection->next;
	connection->in_flight = 0;
	connection->window = 1;
}

static void tick(void *arg)
{
	struct sim_tcp *tcp = arg;
	struct sim_clock *clock = &tcp->network->clock;

	for (uint32_t i = 0; i < tcp->count; i++) {
		struct sim_connection *connection = &tcp->connections[i];

		if (connection->timeout > clock->now)
			continue;
		/*
		 * An endless connection does not back off before its first answer, since a real one
		 * would still be in its handshake, which is not simulated. Downloads and videos
		 * back off at once, because they would pile up under overload.
		 */
		if (connection->rtt > 0 || connection->done) {
			time_out(connection, sim_to_seconds(clock->now));
		} else {
			connection->oldest = connection->next;
			connection->in_flight = 0;
		}
		fill_window(tcp, connection);
	}
	sim_timer_set(clock, tcp->timer, clock->now + TICK);
}

struct sim_connection *sim_tcp_open(struct sim_tcp *tcp, struct sim_flow flow,
				    void (*done)(void *arg), void *arg)
{
	struct sim_connection *connection = tcp->closed ?: &tcp->connections[tcp->count++];

	tcp->closed = connection->next_closed;
	/* The numbers run on, so that stragglers of the last connection here are ignored. */
	*connection = (struct sim_connection){
		.flow = flow,
		.segments = connection->segments,
		.ring_size = connection->ring_size,
		.oldest = connection->next,
		.next = connection->next,
		.window = FIRST_WINDOW,
		.threshold = INFINITY,
		.timeout = SIM_NEVER,
		.done = done,
		.arg = arg,
	};
	return connection;
}

void sim_tcp_send(struct sim_tcp *tcp, struct sim_connection *connection, double bytes)
{
	double idle = sim_to_seconds(tcp->network->clock.now) - connection->idle_since;

	/* After a pause it starts slowly again (RFC 5681), and CUBIC's clock has stood still. */
	if (idle > connection->rtt + MIN_TIMEOUT) {
		connection->threshold = fmax(connection->threshold, connection->window * 3 / 4);
		connection->reno_window = fmin(connection->reno_window, connection->threshold);
		connection->window = fmin(connection->window, FIRST_WINDOW);
		connection->peak_at += idle;
	}
	connection->remaining = llrint(ceil(bytes / tcp->network->settings.packet_size));
	fill_window(tcp, connection);
}

void sim_tcp_close(struct sim_tcp *tcp, struct sim_connection *connection)
{
	connection->next_closed = tcp->closed;
	tcp->closed = connection;
}

void sim_tcp_init(struct sim_tcp *tcp, struct sim_network *network, const struct sim_flows *flows)
{
	const struct sim_settings *settings = &network->settings;
	struct ant_random random = sim_random_stream((uint64_t)settings->seed, SIM_STREAM_TCP);
	size_t most = (size_t)(settings->connections + settings->videos) +
		      (settings->downloads > 0 ? SIM_MAX_CONNECTIONS : 0);

	*tcp = (struct sim_tcp){ .network = network };
	if (!most)
		return;
	tcp->connections = sim_alloc(most, sizeof(*tcp->connections));
	while (tcp->count < settings->connections) {
		struct sim_connection *connection =
			sim_tcp_open(tcp, sim_flows_draw(flows, &random), NULL, NULL);

		connection->flow.id = (uint32_t)ant_random_next(&random);
		connection->remaining = ENDLESS;
		/* They start within a second, so as not to run in step. */
		connection->timeout =
			sim_from_seconds(settings->traffic_from + ant_random_unit(&random));
	}
	network->transport = (struct sim_transport){ receive, tcp };
	tcp->timer = sim_timer_new(&network->clock, tick, tcp);
	sim_timer_set(&network->clock, tcp->timer, 0);
}

void sim_tcp_fini(struct sim_tcp *tcp)
{
	for (uint32_t i = 0; i < tcp->count; i++)
		sim_free(tcp->connections[i].segments);
	sim_free(tcp->connections);
}
