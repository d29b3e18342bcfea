// SPDX-License-Identifier: GPL-2.0-or-later
/* Tells when each warning begins and ends. */
#ifndef ANTD_DAEMON_CORE_WARNINGS_H
#define ANTD_DAEMON_CORE_WARNINGS_H

#include "lib/json.h"

#include "antd/daemon/core/instance.h"

struct antd_warning {
	char *text;
	ant_time_t seen;
	bool ended, recurs;
};

/*
 * `known` is a darr, and `current` an array of texts. Without `in_history` a warning is only
 * logged, as it begins.
 */
void antd_warnings_follow(struct antd_instance *instance, struct antd_warning **known,
			  json_object *current, bool in_history);
void antd_warnings_free(struct antd_warning **known);

#endif
