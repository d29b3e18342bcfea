// SPDX-License-Identifier: GPL-2.0-or-later
/* A device's tree of queues: what it lets through, and which of its backlog is congestion. */
#ifndef ANTD_DAEMON_SENSE_SHAPER_H
#define ANTD_DAEMON_SENSE_SHAPER_H

#include "antd/daemon/sense/queue.h"

struct antd_shaper {
	struct antd_shaper_node *nodes; /* darr, by id */
	struct antd_shaper_node *root;	/* NULL without one */
	uint32_t root_drops;		/* when last read */
	double dropped, policed;
};

struct antd_shaper_reading {
	uint64_t rate; /* bit/s, or ANTD_UNLIMITED */
	uint64_t dropped, policed;
	uint32_t backlog, policed_backlog;
};

/* Takes all the device's qdiscs and classes, `elapsed` seconds after the last time. */
void antd_shaper_rebuild(struct antd_shaper *shaper, const struct antd_queue *queues, size_t count,
			 double elapsed);
/* Takes news of one. False if the tree has changed, and must be rebuilt. */
bool antd_shaper_update(struct antd_shaper *shaper, const struct antd_queue *queue);
/* `link_rate` is the most that the link is otherwise known to carry. */
void antd_shaper_read(struct antd_shaper *shaper, uint64_t link_rate,
		      struct antd_shaper_reading *reading);
/* Whether the device queues nothing at all. */
bool antd_shaper_is_absent(const struct antd_shaper *shaper);
void antd_shaper_clear(struct antd_shaper *shaper);

#endif
