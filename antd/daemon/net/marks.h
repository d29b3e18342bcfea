// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The firewall mark that takes a held flow to its next router. A packet has it only while it is
 * being routed, and only if it had no other.
 *
 *     31        25    24    23         16 15      8 7         0
 *    |     tag     | held | prefix length |  slot  | hop limit |
 */
#ifndef ANTD_DAEMON_NET_MARKS_H
#define ANTD_DAEMON_NET_MARKS_H

#define ANTD_MARK_TAG 0xa6000000U
#define ANTD_MARK_TAG_MASK 0xfe000000U
#define ANTD_MARK_HELD 0x01000000U
#define ANTD_MARK_LENGTH(length) ((uint32_t)(length) << 16)
/* A slot, from 1, stands for a neighbouring router. */
#define ANTD_MARK_SLOT(slot) ((uint32_t)(slot) << 8)
#define ANTD_LAST_SLOT 255
#define ANTD_MARK_HOP_LIMIT_MASK 0xffU

/* The routing table whose default route leads to a slot's router. */
#define ANTD_SLOT_TABLE(slot) (199000U + (slot))

#endif
