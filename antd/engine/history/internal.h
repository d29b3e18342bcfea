// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The history tells an operator what has happened, in records such as
 *
 *   eth0 to mill: capacity fell from 20 to 8 Mbit/s; 40% of its traffic moved to eth4
 *
 * It only watches the other layers, and routing does not depend on it. Twice a second it reviews
 * each subject, which is a neighbour or an uplink. It compares the subject's state (state.c) and
 * figures (figure.c) with what it last said of them. A difference that lasts becomes a clause
 * (trend.c). By then the traffic has moved (moves.c), so the cause and its effect fit into one
 * record (record.c).
 */
#ifndef ANT_HISTORY_INTERNAL_H
#define ANT_HISTORY_INTERNAL_H

#include "antd/engine/colony/internal.h"
#include "antd/engine/uplink/internal.h"

DECLARE_MTYPE(ANT_HISTORY);

/* For how long something has differed from what was last said of it. */
struct ant_trend {
	ant_time_t since;    /* 0 while it does not differ */
	ant_time_t followed; /* the last review */
	/* These two are in multiples of the patience that the difference called for. */
	double lasted;	/* the present difference */
	double longest; /* the longest recent one that ended by itself */
	double records; /* how many it has lately caused */
};

/* A capacity or a loss. */
struct ant_figure {
	struct ant_trend trend;
	double told;   /* the last value that was told, or first known; 0 if there is none */
	double usual;  /* the mean since then */
	double age;    /* the seconds that the mean covers */
	double recent; /* the mean over the last second */
	bool queued;   /* data has waited in a queue since the figure began to differ */
};

/* A mean that covers ever more time, up to a limit. */
struct ant_noise {
	double mean;
	double age;
};

struct ant_subject {
	uint32_t link_id;
	uint32_t router_id;	       /* 0 for an uplink */
	struct ant_neighbor *neighbor; /* NULL while it is down */
	/* A neighbour's end is told after it has gone, so its names are kept here. */
	struct ant_name interface, hostname;
	ant_time_t seen;

	struct ant_trend state_trend;
	int told_state;
	uint32_t downs;		 /* how often the neighbour has gone down since that was told */
	const char *down_reason; /* of the last time; static text */
	bool suspect;		 /* for an uplink: it may be about to go down */

	struct ant_figure capacity[ANT_DIRECTIONS], loss;
	double stated;	    /* the link's given rate, as of before its capacity began to differ */
	bool data_was_lost; /* the loss that was told is of data, and hellos may not show it */
	bool shaper_told[ANT_DIRECTIONS];

	double traffic; /* the bit/s that it would get by the usual shares */
	double gain;	/* what the present shares add to that */
	double earlier_gain;
	struct ant_noise variance; /* of the gain, while nothing explains it */
	struct ant_trend move_trend;
	const char *move_reason;

	/* What this review has to say of it. */
	char *clauses; /* darr; NULL if there is nothing */
	enum ant_record_kind kind;
	ant_time_t began;
	bool improved; /* the clauses would explain a gain of traffic, and not a loss */

	/* While a record is being written. */
	bool recorded; /* the record is about it */
	double traded; /* if not, the bit/s that it has taken from or given to those that are */
};

/* One subject's share of one destination's traffic. */
struct ant_part {
	struct ant_subject *subject;
	double usual, share, earlier_share;
};

struct ant_dest_history {
	struct ant_part *parts; /* darr */
	double rate;
	double usual_utilization; /* of the ways that its traffic takes */
};

struct ant_history {
	struct ant_subject **subjects;	 /* darr */
	struct ant_dest_history uplinks; /* their traffic counts as that of one destination */
	double traffic;			 /* bit/s to all destinations */
	double moved;			 /* how much of that has moved since the last review */
	struct ant_noise restlessness;	 /* the share that moves each second for no known cause */
	ant_time_t reviewed;
	ant_time_t explained;  /* when a record last gave a cause for traffic to move */
	ant_time_t moved_away; /* when one last told that traffic left a troubled path */
};

/* history.c. Without the callback `record` there is no history, and these do nothing. */
void ant_history_init(struct ant_engine *engine);
void ant_history_free(struct ant_engine *engine);
void ant_history_notice(struct ant_engine *engine, const struct ant_event *event);
void ant_history_tick(struct ant_engine *engine);

/* state.c. Each returns whether the subject works, so that its figures mean something. */
bool ant_review_neighbor_state(struct ant_engine *engine, struct ant_subject *subject);
bool ant_review_uplink_state(struct ant_engine *engine, struct ant_subject *subject,
			     const struct ant_uplink *uplink);

/* figure.c */
void ant_review_neighbor_figures(struct ant_engine *engine, struct ant_subject *subject,
				 double elapsed);
void ant_review_uplink_figures(struct ant_engine *engine, struct ant_subject *subject,
			       const struct ant_uplink *uplink, double elapsed);

/* trend.c */
/* Whether the difference has lasted for long enough to be told. */
bool ant_trend_follow(const struct ant_engine *engine, struct ant_trend *trend, bool differs,
		      ant_time_t patience);
/* It has been told. Returns whether that happens so often that the next time will be held back. */
bool ant_trend_end(struct ant_trend *trend);

/* moves.c */
/* NULL if there is none. */
struct ant_subject *ant_subject_find(const struct ant_engine *engine, uint32_t link_id,
				     uint32_t router_id);
/* Brings each subject's `traffic` and `gain` up to date. */
void ant_moves_follow(struct ant_engine *engine, double elapsed, bool keep_usual);
/* Looks for a large move that nothing on this router's own links has `explained`. */
void ant_moves_find(struct ant_engine *engine, struct ant_subject *subject, bool explained,
		    double elapsed);
/* Sets `traded` for the subjects that are not `recorded`. `gain` is that of those that are. */
void ant_moves_trace(struct ant_engine *engine, double gain);
/* The shares of this moment are the usual ones from now on. */
void ant_moves_accept(struct ant_engine *engine);
void ant_moves_drop_subject(struct ant_engine *engine, const struct ant_subject *subject);
void ant_moves_drop_dest(struct ant_dest *dest);

/* record.c */
/* Adds a clause for the subject, and ends the trend that it comes from, which may be NULL. */
void ant_record_add(const struct ant_engine *engine, struct ant_subject *subject,
		    enum ant_record_kind kind, struct ant_trend *trend, const char *format, ...)
	PRINTFRR(5, 6);
/* Gives the caller one record for this subject, and for all that have the same clauses. */
void ant_record_write(struct ant_engine *engine, struct ant_subject *subject);

#endif
