// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The arithmetic that is done for each packet, by the BPF program and by antsim alike. Times are
 * in nanoseconds.
 *
 * A line is booked for the time that each packet takes to send. The end of its bookings is a model
 * of its queue, wherever that really is, and so says when the next packet would arrive.
 */
#ifndef ANT_BASE_BOOKING_H
#define ANT_BASE_BOOKING_H

/* BPF has no <stdint.h>. */
typedef unsigned long long ant_ns_t;

/* What a shaper tells apart. */
enum ant_class {
	ANT_CLASS_REALTIME,
	ANT_CLASS_THIN,
	ANT_CLASS_BULK,
	ANT_CLASSES
};

/*
 * The order in which the classes borrow the rate that others leave unused. Real-time packets come
 * last, so marking bulk traffic as real-time gains nothing beyond that class's share.
 */
#define ANT_CLASS_RANK(kind) ((kind) == ANT_CLASS_REALTIME ? ANT_CLASSES : (kind))
/* The percentage of a shaper's rate that each class is sure of, and gets without waiting. */
#define ANT_CLASS_PERCENT(kind)                                                                    \
	((kind) == ANT_CLASS_REALTIME ? 30 : (kind) == ANT_CLASS_THIN ? 10 : 60)

/* CS4, AF41 to AF43, CS5, VOICE-ADMIT and EF are the even numbers from 32 to 46, except 42. */
static inline int ant_dscp_is_realtime(unsigned int dscp)
{
	return dscp >= 32 && dscp <= 46 && dscp % 2 == 0 && dscp != 42;
}

/* A rate, as the time that 256 bytes take. 0 if it is unknown. */
#define ANT_SLOWNESS(rate) ((rate) > 0 ? (unsigned int)(256 * 8e9 / (rate)) + 1 : 0)

/* When a line that is booked `until` then would have sent so many more bytes. */
static inline ant_ns_t ant_booking_end(ant_ns_t until, ant_ns_t now, unsigned int bytes,
				       unsigned int slowness)
{
	return (until > now ? until : now) + (ant_ns_t)bytes * slowness / 256;
}

/*
 * Like ant_booking_end(), for a path whose queue nobody can see. Its rate is only an estimate, and
 * may be too low. So once the bookings run far ahead, each packet is booked at half its size, which
 * keeps the paths in proportion.
 */
#define ANT_FAR_AHEAD 50000000ULL

static inline ant_ns_t ant_path_booking(ant_ns_t until, ant_ns_t now, unsigned int bytes,
					unsigned int slowness)
{
	return ant_booking_end(until, now, until > now + ANT_FAR_AHEAD ? bytes / 2 : bytes,
			       slowness);
}

/*
 * A new flow is booked like one packet of so many bytes, at the rate that is available on a hop,
 * and takes the hop where that would arrive first. So a lone flow gets the best hop, and a burst of
 * them is spread by those rates before any load shows.
 */
#define ANT_FLOW_BYTES 200000
/* The least rate in bit/s whose ANT_SLOWNESS() fits into 32 bits. */
#define ANT_LEAST_BOOKED_RATE 1e3

/* The bytes that a hop still has booked, once so much time has passed. */
static inline unsigned int ant_booking_after(unsigned int bytes, ant_ns_t time,
					     unsigned int slowness)
{
	ant_ns_t sent = slowness && time < 1ULL << 48 ? time * 256 / slowness : bytes;

	return sent < bytes ? bytes - sent : 0;
}

/*
 * The time to take off all hops' bookings, given the least and the chosen hop's. Only their
 * differences matter, and a flood of flows must not book hours ahead.
 */
#define ANT_LONGEST_BOOKING 8000000000ULL

static inline ant_ns_t ant_booking_excess(ant_ns_t least, ant_ns_t chosen)
{
	return chosen > least + ANT_LONGEST_BOOKING ? chosen - ANT_LONGEST_BOOKING : least;
}

static inline ant_ns_t ant_flow_arrival(unsigned int booked, unsigned int slowness, ant_ns_t delay)
{
	return ant_booking_end(0, 0, booked + ANT_FLOW_BYTES, slowness) + delay;
}

/* A flow is thin while it would fit a line of 160 kbit/s with a queue of 4 kB. */
#define ANT_THIN_SLOWNESS (256 * 50000U)
#define ANT_THIN_QUEUE 200000000ULL

/*
 * Books a flow's packet on that line. A flow that does not fit is thin again only after a pause,
 * so that its packets cannot overtake those that wait in the longer queue.
 */
static inline int ant_flow_is_thin(ant_ns_t *until, ant_ns_t now, unsigned int bytes)
{
	ant_ns_t end = ant_booking_end(*until, now, bytes, ANT_THIN_SLOWNESS);
	int thin = end <= now + ANT_THIN_QUEUE;

	*until = thin ? end : now + 2 * ANT_THIN_QUEUE;
	return thin;
}

#endif
