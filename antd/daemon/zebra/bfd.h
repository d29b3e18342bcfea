// SPDX-License-Identifier: GPL-2.0-or-later
/* A BFD session for each neighbour of a link. */
#ifndef ANTD_DAEMON_ZEBRA_BFD_H
#define ANTD_DAEMON_ZEBRA_BFD_H

#include "lib/ipaddr.h"

struct antd_interface;
struct ant_neighbor;

void antd_bfd_start(struct antd_interface *link);
/* Soon makes the sessions match the neighbours and the settings. */
void antd_bfd_review(struct antd_interface *link);
void antd_bfd_stop(struct antd_interface *link);
/* NULL if the neighbour has no session. */
const char *antd_bfd_state(const struct antd_interface *link, const struct ant_neighbor *neighbor);

#endif
