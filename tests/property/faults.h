// SPDX-License-Identifier: GPL-2.0-or-later
/* Random networks, and the faults that strike them. */
#ifndef ANT_PROPERTY_FAULTS_H
#define ANT_PROPERTY_FAULTS_H

#include "tests/testbed/testbed.h"

#define SHARED_PREFIXES 3

enum prefix_mix {
	DISJOINT,
	WITH_COVERS,
	ON_DEMAND,
};

struct seeds {
	unsigned long runs, first;
};

/* A program's arguments are the number of runs, and the first seed. */
struct seeds read_seeds(int argc, char **argv, unsigned long runs);
struct prefix shared_prefix(int number);
/* All its routers are started. */
struct testbed *random_network(unsigned long seed, int routers, enum prefix_mix mix);
ant_time_t time_to_next_fault(struct testbed *bed);
void disturb_wire(struct testbed *bed);
void disturb_router(struct testbed *bed);
/* A router hears that its seqno, the clock of turns or its epoch is at or near the end. */
void spend_numbers(struct testbed *bed);
/* A crash, a plain stop or a graceful restart, whatever else is under way. */
void restart_router(struct testbed *bed, int index);

#endif
