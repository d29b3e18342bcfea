// SPDX-License-Identifier: GPL-2.0-or-later
/* What an algorithm asks of the colony, and what the colony tells it. */
#ifndef ANT_COLONY_HABITS_H
#define ANT_COLONY_HABITS_H

#include "antd/engine/base/allocator.h"
#include "antd/engine/base/types.h"
#include "antd/wire/codec.h"

/* How pheromones become weights. */
enum ant_forwarding {
	ANT_BY_PHEROMONE,
	ANT_BY_POWER, /* of the pheromone: `data_exponent` */
	ANT_BY_STRONGEST,
	/*
	 * By pheromone that follows the neighbours' costs. The router asks for those, keeps backup
	 * hops by them, needs no trip ants, and rests while it is idle.
	 */
	ANT_BY_COST,
};

enum ant_launch {
	ANT_LAUNCH_TRIPS,
	ANT_LAUNCH_ONE_WAY,
	ANT_LAUNCH_WANDERERS, /* among one-way ants: `wandering_ants` */
	ANT_LAUNCH_NONE,
};

/* Ways of a forward ant. With none it follows the pheromone, and its times are estimates. */
enum ant_trait {
	ANT_TIMED = 1 << 0,	   /* it waits in the data queues */
	ANT_NOISY = 1 << 1,	   /* some of its hops are blind */
	ANT_SHUNS_QUEUES = 1 << 2, /* short queues draw it too */
};

struct ant_habits {
	enum ant_forwarding forwarding;
	enum ant_launch launch;
	unsigned int traits;
};

/* What a communicator ant carries: one trip time. */
struct ant_report {
	ant_dest_id_t dest;
	double time;
	/* For a report that is flooded; `flight` is 0 in any other. */
	double queued;
	uint32_t flight, range, representative;
};

enum ant_news_kind {
	ANT_NEWS_TRIP,	 /* a backward ant timed the way through the hop */
	ANT_NEWS_REPORT, /* a communicator ant told of the way from the hop onwards */
	/* An ant of any kind but a trip has come from the hop. No destination is in view. */
	ANT_NEWS_VISIT,
	ANT_NEWS_HOP_GOING,
	ANT_NEWS_CONFIGURED, /* neither a destination nor a hop is in view */
};

struct ant_news {
	enum ant_news_kind kind;
	union {
		struct {
			double time;
			bool own; /* this router launched it, for this destination */
		};
		const struct ant_report *report;
		ant_msg_ant *ant; /* its `mark` is the hearer's to change */
	};
};

#endif
