// SPDX-License-Identifier: GPL-2.0-or-later
/* The state of links, and of the way across one to each neighbour. */
#ifndef ANT_LINK_MODEL_H
#define ANT_LINK_MODEL_H

#include "antd/engine/base/model.h"

/* Where a figure comes from. */
enum ant_source {
	ANT_SOURCE_NONE,
	ANT_SOURCE_GIVEN,  /* the link's reading */
	ANT_SOURCE_QUEUE,  /* what this router's queue let through */
	ANT_SOURCE_HELLOS, /* their fate, and the neighbour's interface counters */
	ANT_SOURCE_DATA,   /* both ends' counts of data, or a train in the data's class */
	ANT_SOURCE_PINGS,  /* their wait, and an uplink's own counters */
};

/* What became of the data that was offered over a short span. */
struct ant_sample {
	enum ant_source source;
	double elapsed;
	double packets, lost;
	double offered, delivered; /* bits */
	double wait;		   /* in a queue, at the end of the span */
	double found;		   /* packets that the last sample took for lost */
	double stated;		   /* the rate by the operator's word or a shaper's; 0 if none */
	bool hides_loss;	   /* what a full buffer dropped is counted as delivered */
	double displaced; /* packets whose place in the buffer a train of ants may have taken */
};

struct ant_queue {
	double delay;  /* smoothed */
	double jitter; /* the most by which the wait has lately fallen by itself */

	/* As of the last sample. */
	double wait;
	bool exact;	 /* it was read from the backlog */
	bool waiting;	 /* it was longer than jitter explains */
	bool standing;	 /* so was the one before */
	double age;	 /* for how long it has stood */
	uint32_t behind; /* samples in a row that delivered less than they were offered */
	double growth;	 /* of the wait in those */
	double peak;	 /* the highest rate that was delivered while the wait rose */
};

/* See estimator.c. */
struct ant_estimator {
	struct ant_queue queue;

	double capacity; /* 0 while it is unknown */
	double allowed;	 /* the capacity, and more as that grows stale */
	enum ant_source source;
	double found; /* the capacity when it was last fresh */
	double best;  /* the most that the hop has been seen to carry */
	/*
	 * Rates that trains have shown: one that data has not tested yet, and one that data has
	 * proved wrong.
	 */
	double timed, disproved;
	ant_time_t refreshed;
	double age; /* seconds since then, which pass slowly while no more capacity is wanted */
	/*
	 * When the hop was last congested, full, and surely full. Slight loss alone does not make
	 * it sure, for that may be random.
	 */
	ant_time_t congested, full, surely_full;

	double loss, sure_loss;
	double packets, lost, lossy_samples; /* behind `loss` */
	double unconfirmed;		     /* lost in the last sample, and not yet in `lost` */
	double all_packets, all_lost;	     /* the same, with overloads */

	ant_time_t sampled;
	double offered; /* the rate in the last sample */
	double excess;	/* the share of it that was not delivered */
	struct ant_sample recent;
};

/* What a link's readings say. */
struct ant_meter {
	struct ant_link_reading last;
	ant_time_t read;
	double rate;			/* as given; 0 if unknown */
	struct ant_estimator estimator; /* of this router's own queue */
	double passed;	/* the share of the last reading's load that no shaper dropped on purpose */
	double dropped; /* packets since the last reading, on purpose too */
	double most_queued; /* packets, lately */
	double sent;	    /* lately */
	double received;    /* lately */
	double packet_rate; /* lately, of all that was sent but control packets */
	double load;	    /* offered: what was sent, dropped or added to the queue */
	ant_time_t carried; /* when data last left */
};

/* This router's last beacon on a link. */
struct ant_beacon {
	uint32_t id, number, digest;
	uint32_t changed_at; /* the number of the first with this digest */
	ant_time_t sent;
};

struct ant_link {
	uint32_t id;
	struct ant_link_config config;
	struct ant_keyring *keys; /* NULL without authentication */
	ant_dest_id_t *underlay;  /* darr: the destinations whose routes carry this tunnel */
	struct ant_meter meter;
	struct ant_bucket budget, arrivals;
	ant_time_t next_discovery, discovery_gap;
	struct ant_beacon beacon;
	uint32_t neighbor_count;
	uint32_t probed_count;
	uint32_t heard_count; /* candidates too */
	uint64_t control_bytes;
	struct ant_counts control; /* sent since the last reading */
	/* Why the last packet was refused here, and when. */
	const char *refusal;
	ant_time_t refused;
};

/* With this many other routers, hellos to each would cost too much. */
static inline bool ant_link_is_crowded(const struct ant_link *link)
{
	return link->heard_count >= 5;
}

/* The count of data sent, as of a packet that asked the neighbour for its own. */
struct ant_mark {
	uint32_t number;
	ant_time_t sent;
	struct ant_counts counts;
	bool shaped; /* the counts are of what had left the shaper */
	/*
	 * The seconds for which data would then have waited in this router's queue. `booked` is the
	 * same according to the bookings, less all corrections that were made to them.
	 */
	double backlog, booked;
	double drops; /* all that this queue had dropped by the last tick before the mark */
};

/* What became of the data that left a shaper between two marks. */
struct ant_span {
	ant_time_t began;
	double sending;		/* seconds */
	double sent, delivered; /* bits */
	double packets, lost;
	double usual_loss, random_loss; /* for any cause, and when the line is not full */
	double wait;			/* of the second mark's hello */
	/* For an uplink, whose wait is a round trip's. */
	bool pinged;
	bool excused; /* the wait is the other direction's */
	/*
	 * The shaper comes after the line, as for downloads, so `delivered` was counted as it
	 * arrived.
	 */
	bool after_line;
	bool level; /* downloads arrive at a very even rate */
};

/* The time during which a queue beyond the shaper is being emptied. */
struct ant_drain {
	ant_time_t began;   /* 0 if none is */
	ant_time_t lowered; /* when the capacity was last cut again */
	uint32_t cuts;	    /* how often */
	double relief;	    /* seconds by which that queue should have shrunk, and has not */
	double level;	    /* the wait at which an uplink's capacity was last measured */
};

/* Spans in a row that have lost more than is usual. */
struct ant_overflow {
	uint32_t spans;
	double packets; /* beyond the usual */
	double through; /* the highest rate that arrived in one */
};

/* See shaper.c. */
struct ant_shaper {
	double rate;	    /* 0 while nothing is known */
	const char *reason; /* for its last change; static text */
	double capacity;
	double found;	    /* the capacity when the line was last full */
	double former;	    /* the capacity before the last cut */
	ant_time_t policed; /* when loss last made one */
	ant_time_t loaded;  /* when the rate was last mostly used */
	struct ant_drain drain;
	ant_time_t measured;	   /* the end of the last span */
	double wait, earlier_wait; /* of the last two hellos */
	double long_waiting;	   /* seconds for which they have all been long */
	double floor, jitter;	   /* the parts of a wait that have proved to be no queue */
	double loss_floor;	   /* the same for loss */
	ant_time_t floor_set;
	struct ant_overflow overflow;
	/* While an uplink's queue has lately stood: what it carried, and how long that took. */
	double bits, sending, arriving;
};

#define ANT_MARKS 16

/* What the two ends' counts of data say of the way to a neighbour. */
struct ant_delivery {
	struct ant_counts sent; /* as of the last tick */
	ant_time_t counted;	/* when that was */
	double load;		/* offered, for this neighbour alone */
	ant_time_t heard;	/* 0 if the neighbour has never answered */

	struct ant_mark marks[ANT_MARKS]; /* the latest */
	uint32_t mark_count;
	struct ant_mark answered;
	uint32_t arrived, received; /* that answer */
	double missing;	       /* packets not yet written off; negative once a queue has drained */
	double drops;	       /* all packets that this router's queue has dropped */
	double dropped_here;   /* those of them that have not yet been found missing */
	ant_time_t train_sent; /* the last train of ants */
	double train_bits;

	/* This router's own answer, while `number` is not 0. */
	struct {
		uint32_t number, arrived, packets;
	} owed;
};

/* The least of the recent samples. */
struct ant_minimum {
	int64_t current, previous;
	ant_time_t rotated;
	uint32_t samples; /* since then */
};

/* What hellos wait while the link carries too little to have a queue. */
struct ant_own_wait {
	double mean, deviation;
	double latest; /* the last hello's wait, which is not in the mean yet */
};

/* What the way to a neighbour is like. */
struct ant_gauge {
	const struct ant_link *link;
	bool measured;
	double rtt;	    /* smoothed, with queues */
	double delay;	    /* one way, without queues */
	double queue_delay; /* towards the neighbour, wherever the queue is */
	double loss;	    /* towards the neighbour, apart from congestion */
	double capacity;    /* the link's rate, or less if less gets through; 0 if unknown */
	/* The last capacity that was known. */
	double last_capacity;
	enum ant_source loss_source, capacity_source;
	double price;	   /* what traffic pays to cross */
	double congestion; /* the part of that which is due to load and queues */
	double headroom;
	ant_time_t carried; /* when data last left for it */
	double packet_rate; /* of that data; 0 if it cannot be told from other neighbours' */
	struct ant_delivery delivery;
	/* The estimator for the part of the hop that lies beyond this router's own queue. */
	struct ant_estimator beyond;
	double wait; /* of the hellos, smoothed */
	struct ant_own_wait own_wait;
	double jitter; /* the longest wait that the link is likely to cause by itself */

	struct ant_shaper shaper;
	struct ant_pace pace; /* as the caller was told */
	ant_time_t bonded;    /* when it was last part of a bond */
	double lead;	      /* seconds by which it is nearer than the farthest hop there */
	double rebooked;      /* the sum of all moves of its bookings */

	double hello_loss;
	double peer_received; /* the rate at which the neighbour's interface receives */

	struct ant_minimum least_rtt, least_outbound, least_inbound;
	uint32_t outbound_origin, inbound_origin;
	uint32_t peer_stamp;
	ant_time_t peer_stamp_arrived;
	uint32_t reported_number, reported_count, loss_memory;
	double least_wait; /* of the hellos since the last sample; INFINITY if none */
};

/* The share of the capacity that is in use, as operators are told it. NAN if that is unknown. */
double ant_meter_load(const struct ant_meter *meter);
double ant_gauge_load(const struct ant_gauge *gauge);
/* The rate at which this neighbour is sent data. */
double ant_gauge_sent(const struct ant_gauge *gauge);
/* Of its two, the one that last found a capacity. */
const struct ant_estimator *ant_gauge_latest_estimator(const struct ant_gauge *gauge);
/*
 * The capacity by the latest evidence, or 0 if there has been none but a device's speed. Routing
 * forgets a measurement that has grown stale, but an operator is better served by it than by a
 * guess.
 */
double ant_gauge_known_capacity(const struct ant_gauge *gauge);

/* The share of data that has lately been lost for any cause but a shaper's purpose. */
double ant_gauge_data_loss(const struct ant_gauge *gauge);

/* Its loss, less what a stray drop would show. */
double ant_gauge_sure_loss(const struct ant_gauge *gauge);

/* Whether it is certain that the hop loses data at random. */
bool ant_estimator_is_lossy(const struct ant_engine *engine, const struct ant_estimator *estimator);

/* NULL if there is none. */
struct ant_link *ant_link_find(const struct ant_engine *engine, uint32_t link_id);

#endif
