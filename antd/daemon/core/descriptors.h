// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * FRR's unit file allows 1,024 descriptors. A link needs one, and makes use of more while there are
 * plenty. The kernel hands out the lowest free number, so a new one tells how many are in use.
 */
#ifndef ANTD_DAEMON_CORE_DESCRIPTORS_H
#define ANTD_DAEMON_CORE_DESCRIPTORS_H

#include <stdbool.h>

unsigned long antd_descriptor_limit(void);
bool antd_descriptors_abound(int newest);
/*
 * Returns a link's new descriptor. Or, if it is one of the last, closes it and fails with EMFILE.
 */
int antd_descriptor_admit(int fd);

#endif
