// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The history tells an operator what has happened, in lines such as
 *
 *   eth0 to mill: capacity fell from 20 to 8 Mbit/s; 40% of its traffic moved to eth4
 *
 * It only watches the other layers, and routing does not depend on it. Twice a second it compares
 * each subject, which is a neighbour or an uplink, with what it last said of it. A difference that
 * lasts is news (trend.c). By then the traffic has moved (moves.c), so the cause and its effect fit
 * into one line (line.c).
 */
#ifndef ANT_HISTORY_INTERNAL_H
#define ANT_HISTORY_INTERNAL_H

#include "antd/engine/colony/internal.h"
#include "antd/engine/uplink/internal.h"

DECLARE_MTYPE(ANT_HISTORY);

/* For how long something has differed from what was last said of it. */
struct ant_trend {
	ant_time_t since; /* 0 while it does not */
	/* For how long it has, and the longest that ended by itself, in multiples of the patience.
	 */
	double lasted, longest;
	double lines; /* that it has lately made */
	ant_time_t followed;
};

/* A capacity or a loss. */
struct ant_figure {
	struct ant_trend trend;
	double told;   /* 0 if it has never been known */
	double usual;  /* the mean since then */
	double age;    /* seconds behind that mean */
	double recent; /* over the last second */
	bool queued;   /* data has, since the figure began to differ */
};

struct ant_noise {
	double mean;
	double age; /* seconds behind it */
};

struct ant_subject {
	uint32_t link_id, router_id; /* the latter is 0 for an uplink */
	/* These outlast the neighbour, whose end is told after it has gone. */
	struct ant_name interface, hostname;
	struct ant_neighbor *neighbor; /* NULL while it is down */
	ant_time_t seen;

	struct ant_trend state_trend;
	int told_state;
	uint32_t downs;		 /* since then */
	const char *down_reason; /* of the last; static text */
	bool doubted;		 /* an uplink that is suspect */
	struct ant_figure capacity[ANT_DIRECTIONS], loss;
	double stated; /* the link's rate as given, when its capacity was last not in question */
	bool data_was_lost; /* the loss that was told is of data, which hellos may not share */
	bool shaper_told[ANT_DIRECTIONS];
	struct ant_trend move_trend;
	const char *move_reason;
	struct ant_noise variance; /* of its gain, while nothing explains that */

	/* Bit/s that it gets by the usual shares, and the change by those of this moment. */
	double traffic, gain, earlier_gain;

	/* The line that this review has for it. */
	char *news; /* darr; NULL if there is none */
	enum ant_record_kind kind;
	ant_time_t began;
	bool is_good; /* it would explain a gain of traffic, and other news a loss */
	bool in_line; /* it is one of those whose line is being written */
	double taken; /* bit/s that it has taken from those, or given to them if negative */
};

/* One subject's share of one destination's traffic. */
struct ant_part {
	struct ant_subject *subject;
	double usual, share, earlier_share;
};

struct ant_dest_history {
	struct ant_part *parts; /* darr */
	double rate;
};

struct ant_history {
	struct ant_subject **subjects;	 /* darr */
	struct ant_dest_history uplinks; /* their traffic counts as that of one destination */
	double traffic;			 /* of all destinations */
	double moved;			 /* of it since the last review */
	struct ant_noise restlessness;	 /* the share of it that moves each second for no cause */
	ant_time_t reviewed;
	ant_time_t moved_away; /* when a line last told of a move from a way that was in trouble */
	ant_time_t explained;  /* when a line last gave a cause for traffic to move */
};

/* history.c. Without the callback `record` there is no history, and these do nothing. */
void ant_history_init(struct ant_engine *engine);
void ant_history_free(struct ant_engine *engine);
void ant_history_notice(struct ant_engine *engine, const struct ant_event *event);
void ant_history_tick(struct ant_engine *engine);

/* trend.c */
/* Whether the difference has lasted for long enough to be news. */
bool ant_trend_follow(const struct ant_engine *engine, struct ant_trend *trend, bool differs,
		      ant_time_t patience);
/* It has been told. Returns whether it makes so many lines that the next ones will be held back. */
bool ant_trend_end(struct ant_trend *trend);

/* news.c. These add to the subject's `news`. */
void ant_news_of_neighbor(struct ant_engine *engine, struct ant_subject *subject, double elapsed);
void ant_news_of_uplink(struct ant_engine *engine, struct ant_subject *subject,
			const struct ant_uplink *uplink, double elapsed);
/* Whether some difference may yet become news, and explain a move of traffic. */
bool ant_news_is_brewing(const struct ant_subject *subject);

/* moves.c */
/* NULL if there is none. */
struct ant_subject *ant_subject_find(const struct ant_engine *engine, uint32_t link_id,
				     uint32_t router_id);
/* Brings each subject's `traffic` and `gain` up to date. */
void ant_moves_follow(struct ant_engine *engine, double elapsed, bool keep_usual);
/* Looks for a large move that nothing on this router's own links explains. */
void ant_moves_find(struct ant_engine *engine, struct ant_subject *subject, bool explained,
		    double elapsed);
/* Sets `taken` for the subjects that are not `in_line`. `gain` is that of those that are. */
void ant_moves_trace(struct ant_engine *engine, double gain);
/* The shares of this moment are the usual ones from now on. */
void ant_moves_accept(struct ant_engine *engine);
void ant_moves_drop_subject(struct ant_engine *engine, const struct ant_subject *subject);
void ant_moves_drop_dest(struct ant_dest *dest);

/* line.c */
/* Adds a clause to the subject's news, and ends the trend that it comes from, if any. */
void ant_line_add(const struct ant_engine *engine, struct ant_subject *subject,
		  enum ant_record_kind kind, struct ant_trend *trend, const char *format, ...)
	PRINTFRR(5, 6);
/* Records the news of this subject, and of those that have the same. */
void ant_line_write(struct ant_engine *engine, struct ant_subject *subject);

#endif
