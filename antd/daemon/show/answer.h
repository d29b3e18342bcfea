// SPDX-License-Identifier: GPL-2.0-or-later
/* Answers a show command whose output is long, or must wait, without delaying routing. */
#ifndef ANTD_DAEMON_SHOW_ANSWER_H
#define ANTD_DAEMON_SHOW_ANSWER_H

#include "lib/vty.h"

#include "antd/daemon/core/instance.h"

struct antd_query {
	void (*print)(struct vty *vty, struct antd_instance *instance,
		      const struct antd_query *query);
	/* If set, the answer waits until this is true. */
	bool (*is_ready)(const struct antd_instance *instance, const struct antd_query *query);
	ant_time_t asked;
	ant_dest_id_t dest;
	char address[INET6_ADDRSTRLEN];
	bool json, detail, graphviz, netjson;
};

/* Returns the command's status. The instance must be running. */
int antd_answer(struct vty *vty, struct antd_instance *instance, const struct antd_query *query);
/* Abandons the answers that are under way. */
void antd_answers_terminate(void);

#endif
