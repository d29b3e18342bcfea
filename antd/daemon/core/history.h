// SPDX-License-Identifier: GPL-2.0-or-later
/* The events that an instance keeps for `show ant-routing events`, and writes to the log. */
#ifndef ANTD_DAEMON_CORE_HISTORY_H
#define ANTD_DAEMON_CORE_HISTORY_H

#include "antd/daemon/core/instance.h"

/* Beyond this number, the oldest events are dropped. */
#define ANTD_MOST_EVENTS 1000

struct antd_event {
	uint64_t number;
	ant_time_t began;
	time_t time; /* the same by the wall clock, which may step */
	enum ant_record_kind kind;
	char *text;
};

void antd_history_add(struct antd_instance *instance, const struct ant_record *record);
/* An event of this moment. */
void antd_history_addf(struct antd_instance *instance, enum ant_record_kind kind,
		       const char *format, ...) PRINTFRR(3, 4);
void antd_history_free(struct antd_instance *instance);

#endif
