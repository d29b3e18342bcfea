// SPDX-License-Identifier: GPL-2.0-or-later
/* The groups that zebra makes out of several of antd's, as for BGP multipath. */
#ifndef ANTD_DAEMON_ZEBRA_MERGE_H
#define ANTD_DAEMON_ZEBRA_MERGE_H

#include "antd/daemon/sense/destination.h"

void antd_merge_add(uint32_t id, uint32_t part);
void antd_merge_forget(uint32_t id);
void antd_merges_forget(void);

/* The destination behind the sample's group, be that a merge or one of antd's own; or 0. */
ant_dest_id_t antd_merge_destination(const struct antd_sample *sample);

#endif
