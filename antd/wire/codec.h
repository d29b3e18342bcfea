// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A packet on the wire: a version byte, a flag byte, an encoded Packet, and perhaps a MAC.
 * doc/protocol.md gives the format, and the rules that comments cite by number.
 */
#ifndef ANT_CODEC_H
#define ANT_CODEC_H

#include "antd/wire/ant.pb-c.h"
#include "antd/wire/auth.h"

#define ANT_WIRE_VERSION 1
#define ANT_WIRE_PREFIX 2
/* The flag byte. A routine packet may wait unread until the receiver's next deadline. */
#define ANT_WIRE_FLAGS_AT 1
#define ANT_WIRE_SIGNED 0x01
#define ANT_WIRE_ROUTINE 0x02
/* Two bytes follow with the packet's length. What lies beyond that is padding, and is not read. */
#define ANT_WIRE_PADDED 0x04

/* Fits IPv6's least MTU. */
#define ANT_MAX_PACKET 1200
/* What is left for updates and ants beside the header, a hello and a MAC. */
#define ANT_MAX_BODY 1050
/* Ethernet, IPv6 and UDP. */
#define ANT_PACKET_OVERHEAD 62

#define ANT_MAX_PATH 64
#define ANT_MAX_ROSTER 256
#define ANT_MAX_SURVEY 20
#define ANT_MAX_RANK (1U << 30)
/*
 * An epoch is the time in seconds followed by so many random bits, so that two runs which start in
 * the same second still differ. Rule X6.
 */
#define ANT_EPOCH_RANDOM_BITS 24
/*
 * The largest numbers that a packet may carry. A router that needs a larger one begins a renewal.
 * Rule W1.
 */
#define ANT_LAST_SEQNO (UINT32_MAX - 1)
#define ANT_LAST_TURN (UINT32_MAX - 1)
#define ANT_LAST_EPOCH ((uint64_t)INT64_MAX - (1 << ANT_EPOCH_RANDOM_BITS))
#define ANT_MAX_CHECK_SIZE 9216
#define ANT_MAX_CHECK_PIECES 8
#define ANT_MAX_TRAIN 32

enum ant_packet_flag {
	ANT_FLAG_PROBE = 1 << 0,      /* send at the probe interval */
	ANT_FLAG_COSTS = 1 << 1,      /* send costs */
	ANT_FLAG_PROMPT = 1 << 2,     /* acknowledge at once */
	ANT_FLAG_UNHEARD = 1 << 3,    /* your packets have stopped arriving */
	ANT_FLAG_DRAINING = 1 << 4,   /* avoid this link */
	ANT_FLAG_RESUMED = 1 << 5,    /* the adverts of my last session still stand */
	ANT_FLAG_RESTARTING = 1 << 6, /* keep forwarding through me for the hold time */
	ANT_FLAG_LEAVING = 1 << 7,
	ANT_FLAG_SMALL = 1 << 8,    /* send no trail or prefix that I have not sought */
	ANT_FLAG_CROWDED = 1 << 17, /* I send beacons on this link */
	ANT_FLAG_BEACONS = 1 << 18, /* your beacons reach me, and will do for hellos */
};

/* With either flag, the sender's kernel has routes that no running process looks after. */
#define ANT_FLAGS_FROZEN (ANT_FLAG_RESTARTING | ANT_FLAG_RESUMED)

/* These are the bits for IPv4. Each bit for IPv6 is the next higher one. */
enum ant_transit_bit {
	ANT_TRANSIT_OFFERED = 1 << 0, /* since my last packet I have sent you data to forward */
	ANT_TRANSIT_STOPPED = 1 << 2, /* I forward nothing that comes over this link */
	ANT_TRANSIT_WANTS_BOOMERANG = 1 << 4, /* send a boomerang ant through my kernel */
};

/* These bits are set in every packet while they apply. The others are sent only once. */
#define ANT_TRANSIT_LASTING (ANT_TRANSIT_STOPPED | ANT_TRANSIT_STOPPED << 1)

enum ant_kind {
	ANT_KIND_TRIP,		/* to the destination and back */
	ANT_KIND_ONE_WAY,	/* teaches of its source, and dies at the destination */
	ANT_KIND_WANDER,	/* the same, blindly and to nowhere */
	ANT_KIND_SWEEP,		/* flooded, and echoed by each router */
	ANT_KIND_SWEEP_REQUEST, /* asks a root for a sweep */
	ANT_KIND_COUNT,
};

/* The names that protobuf-c generates are hard on the eye. */
typedef Ant__Wire__Packet ant_msg_packet;
typedef Ant__Wire__Hello ant_msg_hello;
typedef Ant__Wire__Delivery ant_msg_delivery;
typedef Ant__Wire__Beacon ant_msg_beacon;
typedef Ant__Wire__Update ant_msg_update;
typedef Ant__Wire__Introduction ant_msg_introduction;
typedef Ant__Wire__Advert ant_msg_advert;
typedef Ant__Wire__FreezeAck ant_msg_freeze_ack;
typedef Ant__Wire__Request ant_msg_request;
typedef Ant__Wire__PrefixLog ant_msg_prefix_log;
typedef Ant__Wire__Claim ant_msg_claim;
typedef Ant__Wire__Ant ant_msg_ant;
typedef Ant__Wire__Check ant_msg_check;
typedef Ant__Wire__Train ant_msg_train;
typedef Ant__Wire__Surveyed ant_msg_surveyed;
typedef Ant__Wire__SurveyedUplink ant_msg_surveyed_uplink;
typedef Ant__Wire__Costs ant_msg_costs;
typedef Ant__Wire__Report ant_msg_report;
typedef Ant__Wire__Seek ant_msg_seek;

/*
 * Whether the packet waits in the data's queue, so that its delay says nothing of the idle link.
 * Rule P9.
 */
static inline bool ant_packet_is_timed(const ant_msg_packet *packet)
{
	if (packet->check)
		return !packet->check->backward;
	if (packet->train)
		return packet->train->place;
	return packet->ant && packet->ant->timed && !packet->ant->backward;
}

/* Backs one decoded packet, so that decoding allocates nothing. Needs no initialising. */
struct ant_arena {
	size_t used;
	_Alignas(max_align_t) uint8_t bytes[96 * 1024];
};

/* The functions that return text return NULL, or why the packet is refused. */
const char *ant_wire_check_frame(const uint8_t *data, size_t length);
const char *ant_wire_check_signature(const struct ant_keyring *keys, const struct ipaddr *source,
				     const uint8_t *data, size_t length);
/* Needs a checked frame. On success every field is within its range. */
const char *ant_wire_decode(struct ant_arena *arena, const uint8_t *data, size_t length,
			    ant_msg_packet **packet);
const char *ant_wire_validate(const ant_msg_packet *packet);
const char *ant_wire_validate_claim(const ant_msg_claim *claim);

/* False for loopback, multicast and IPv6 link-local prefixes, which no packet may claim. */
bool ant_wire_is_routable(bool ipv6, const uint8_t *address, unsigned int length);

/* The zeros that must follow the packet's `length` bytes. */
size_t ant_wire_padding(const ant_msg_packet *packet, size_t length, const struct ipaddr *source);

struct ant_frame {
	size_t length;
	uint8_t data[ANT_MAX_PACKET];
};

/*
 * `encoded` is appended as it is: more fields of the same packet, encoded earlier. False if the
 * packet does not fit, or `keys` has no key to sign with.
 */
bool ant_wire_encode(struct ant_frame *frame, const ant_msg_packet *packet,
		     const struct ant_frame *encoded, bool routine, const struct ant_keyring *keys,
		     const struct ipaddr *source);

#endif
