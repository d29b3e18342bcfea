// SPDX-License-Identifier: GPL-2.0-or-later
/* The state of the path checks: ants that travel as data does, to find what hellos cannot. */
#ifndef ANT_CHECK_MODEL_H
#define ANT_CHECK_MODEL_H

#include "antd/engine/neighbor/model.h"
#include "antd/wire/codec.h"

/* Whether full-size packets reach a neighbour. */
struct ant_size_check {
	bool failed;
	uint32_t peer_mtu; /* 0 if it is not known */
	uint32_t size;	   /* of the last round's whole ant */

	uint32_t round, answered;
	ant_time_t launched;
	bool with_pieces; /* the last round */
	bool urgent;	  /* the next round need not wait until it is due */
	double evidence;  /* minus the logarithm of the chance that mere loss explains the misses */
	double loss;	  /* the share of rounds of which even pieces were lost */
	uint32_t passes;  /* in a row */

	/* The neighbour's latest round: a bit for each piece that came, and bit 0 for the whole. */
	uint32_t heard_round, heard_parts;
};

/* Trains to one neighbour, and from it. */
struct ant_trains {
	uint32_t longest; /* that it can time; 0 if none */
	uint32_t number, length;
	bool answered;
	ant_time_t launched;
	ant_time_t gap; /* before the next, while they tell nothing; otherwise 0 */

	/* Its latest train. */
	uint32_t heard_number, heard_ants, heard_stamp;
	ant_time_t heard;
	uint32_t spacings[ANT_MAX_TRAIN];
};

/* For one family. */
struct ant_transit {
	bool peer_stopped; /* it says that it forwards nothing that comes over this link */
	uint32_t offers;   /* its reports of transit data since this router last forwarded any */
	ant_time_t offered;
	uint32_t request; /* the packet that first asked for the awaited boomerang ant */
};

struct ant_neighbor_checks {
	struct ant_size_check size;
	struct ant_trains trains;
	struct ant_transit transit[ANT_FAMILIES];
};

enum ant_firewall_state {
	ANT_FIREWALL_UNKNOWN,
	ANT_FIREWALL_OPEN,	/* boomerang ants pass */
	ANT_FIREWALL_SELECTIVE, /* they do not, but data has */
	ANT_FIREWALL_CLOSED,	/* neither does */
};

/* What this router's kernel does with transit packets of one family. */
struct ant_firewall {
	enum ant_firewall_state state;
	struct ant_forwarded last;
	ant_time_t forwarded; /* the last tick that found data forwarded */
	ant_time_t asking_since,
		asked; /* for boomerang ants; the first is 0 while none is awaited */
	ant_time_t closed, retrial_gap;
	bool rules_changed; /* since it closed */
};

struct ant_checks {
	struct ant_firewall firewalls[ANT_FAMILIES];
	struct ant_bucket train_budget; /* in ants */
	bool routes[ANT_FAMILIES];	/* some prefix is of that family */
};

enum ant_stoppage {
	ANT_FORWARDS,
	ANT_STOPPED_BY_SYSCTL,
	ANT_STOPPED_BY_FIREWALL,
};

/* Whether this router forwards what arrives on the link, as far as that matters to anyone. */
enum ant_stoppage ant_link_stoppage(const struct ant_engine *engine, const struct ant_link *link,
				    enum ant_family family);

#endif
