/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The channel of neighbor/channel.c, which trails.pml takes for granted. A packet, once sent, may
 * arrive at any later time, any number of times, or never. Rules U1, U2 and U4.
 *
 *   in_order   Updates are applied once each, in the order of their numbers.
 *   delivered  The sender forgets only what has been applied.
 *   complete   Once the network behaves, a time-out and an answer for each update empty the window.
 */
#include "bounds.pml"

#define UPDATES 5
#define WINDOW 3
#define PER_PACKET 2

byte pushed, acked, sent; /* the sender */
byte received, applied;   /* the receiver */
/* Bit n of packets[first]: a packet with n updates has been sent. Bit n of acks: so has ack n. */
byte packets[UPDATES + 1], acks;
byte first, count;
hidden byte i, in_order, delivered, complete;

inline channel_take() {
	first = acked + 1 + sent;
	count = (pushed - acked - sent < PER_PACKET -> pushed - acked - sent : PER_PACKET);
	sent = sent + count;
	packets[first] = packets[first] | 1 << count
}

inline receive_updates() {
	for (i : first .. first + count - 1) {
		if
#ifdef WITHOUT_NUMBERS
		:: i > received ->
#else
		:: i == received + 1 ->
#endif
			received = i;
			applied++;
			in_order = i == applied;
			assert(in_order)
		:: else
		fi
	}
	acks = acks | 1 << received
}

inline channel_acked(ack) {
	count = ack - acked; /* wraps, as in the engine */
	if
	:: count && count <= pushed - acked ->
		acked = ack;
		sent = (count < sent -> sent - count : 0)
	:: else
	fi;
	delivered = acked <= applied;
	assert(delivered)
}

inline channel_check() {
#ifdef WITHOUT_RETRANSMISSION
	sent = sent
#else
	sent = 0
#endif
}

init {
	byte round;

	do
	:: atomic {
		if
		:: pushed < UPDATES && pushed - acked < WINDOW -> pushed++
		:: acked + sent < pushed -> channel_take()
		:: channel_check()
		:: select (first : 1 .. UPDATES);
		   select (count : 1 .. PER_PACKET);
		   if :: packets[first] >> count & 1 -> receive_updates() :: else fi
		:: select (first : 0 .. UPDATES);
		   if :: acks >> first & 1 -> channel_acked(first) :: else fi
		fi;
		first = 0;
		count = 0
	   }
	:: break
	od;

	atomic {
		for (round : 1 .. WINDOW) {
			channel_check();
			if
			:: acked + sent < pushed ->
				channel_take(); receive_updates(); channel_acked(received)
			:: else
			fi
		}
		complete = acked == pushed;
		assert(complete)
	}
}
