// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps the line to each neighbour at the engine's pace: in the BPF program, and in the shaper. */
#ifndef ANTD_DAEMON_STEER_LINES_H
#define ANTD_DAEMON_STEER_LINES_H

#include "lib/json.h"

#include "antd/daemon/core/interface.h"

void antd_lines_stop(struct antd_instance *instance);
/* Follows the engine's neighbours. Returns whether any has a line. */
bool antd_lines_review(struct antd_instance *instance);

/* The engine's callbacks. */
void antd_lines_pace(void *instance, uint32_t link_id, const struct ipaddr *neighbor,
		     const struct ant_pace *pace);
double antd_lines_book(void *instance, uint32_t link_id, const struct ipaddr *neighbor,
		       double seconds);
bool antd_lines_count(void *instance, uint32_t link_id, const struct ipaddr *neighbor,
		      struct ant_counts *counts);

/* The index of its line in the program, or ANTD_BPF_PLACES if it has none. */
uint32_t antd_lines_place(const struct antd_instance *instance,
			  const struct ant_neighbor *neighbor);
/* What queues its bulk data: "cake" or "fifo". NULL if it has no shaper. */
const char *antd_lines_queue(const struct antd_instance *instance,
			     const struct ant_neighbor *neighbor);
void antd_lines_warn(const struct antd_instance *instance, json_object *warnings);

#endif
