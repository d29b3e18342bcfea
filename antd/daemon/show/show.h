// SPDX-License-Identifier: GPL-2.0-or-later
/* show ant-routing ... */
#ifndef ANTD_DAEMON_SHOW_SHOW_H
#define ANTD_DAEMON_SHOW_SHOW_H

#include "lib/command.h"

#include "antd/daemon/report/report.h"
#include "antd/daemon/show/table.h"

#define ANTD_SHOW_STR SHOW_STR "Ant routing\n" VRF_CMD_HELP_STR

/* NULL after saying that there is no instance or, with `running`, that it does not run. */
struct antd_instance *antd_show_instance(struct vty *vty, const char *vrf_name, bool running,
					 bool json);
/* Prints and frees `rows`: as a table or, with `json`, as the member `key` of an object. */
int antd_show_rows(struct vty *vty, json_object *rows, const struct antd_table *table,
		   const char *key, bool json);

void antd_show_routes_init(void);
void antd_show_flows_init(void);
void antd_show_paths_init(void);
void antd_show_events_init(void);
void antd_show_init(void);

#endif
