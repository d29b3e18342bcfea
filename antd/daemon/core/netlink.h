// SPDX-License-Identifier: GPL-2.0-or-later
/* rtnetlink, for what zebra does not pass on. */
#ifndef ANTD_DAEMON_CORE_NETLINK_H
#define ANTD_DAEMON_CORE_NETLINK_H

#include <libmnl/libmnl.h>
#include <linux/rtnetlink.h>

#include "lib/if.h"
#include "lib/ipaddr.h"
#include "lib/prefix.h"
#include "lib/vrf.h"

/* A socket in the VRF's namespace that hears `group`, unless that is 0. NULL on failure. */
struct mnl_socket *antd_netlink_open(vrf_id_t vrf_id, int group);
struct mnl_socket *antd_netlink_open_generic(vrf_id_t vrf_id);
/* The same for any protocol, and without a warning. */
struct mnl_socket *antd_netlink_try(vrf_id_t vrf_id, int protocol, int group);
void antd_netlink_close(struct mnl_socket **netlink);
/* Erases the last answer from memory, for when it held secrets such as WireGuard's keys. */
void antd_netlink_wipe(void);

/*
 * Calls `callback` for each message of the answer. The callback must not use netlink itself. A NULL
 * socket answers nothing.
 */
void antd_netlink_ask(struct mnl_socket *netlink, uint16_t type, uint16_t flags,
		      const void *request, size_t length, mnl_cb_t callback, void *arg);
/* Makes a change that needs privileges. Returns 0, or the kernel's errno. */
int antd_netlink_change(struct mnl_socket *netlink, uint16_t type, uint16_t flags,
			const void *request, size_t length);
/*
 * These read a dump in steps. Each step takes one slice of the answer, and returns false if nothing
 * was left.
 */
bool antd_netlink_send(struct mnl_socket *netlink, uint16_t type, uint16_t flags,
		       const void *request, size_t length);
bool antd_netlink_receive(struct mnl_socket *netlink, mnl_cb_t callback, void *arg);
/*
 * Asks about one ARP or ND entry. `use` holds NTF_* flags, and if any is set the entry is created.
 */
void antd_netlink_ask_neighbor(struct mnl_socket *netlink, uint16_t type, uint8_t use,
			       ifindex_t ifindex, const struct ipaddr *address, mnl_cb_t callback,
			       void *arg);
/* Asks for this VRF's route to an address. `flags` are the request's RTM_F_* flags. */
void antd_netlink_ask_route(struct mnl_socket *netlink, const struct vrf *vrf,
			    const struct prefix *address, uint32_t flags, mnl_cb_t callback,
			    void *arg);
/* Calls `callback` for each waiting notification. False if some were lost. */
bool antd_netlink_listen(struct mnl_socket *netlink, mnl_cb_t callback, void *arg);

/* The first attribute of a type, if it has at least `size` bytes. */
const struct nlattr *antd_netlink_find(const struct nlmsghdr *message, size_t header_size,
				       uint16_t type, size_t size);
const struct nlattr *antd_netlink_find_nested(const struct nlattr *nest, size_t header_size,
					      uint16_t type, size_t size);
/* Leaves `to` as it is without the attribute. Attributes are aligned only to four bytes. */
bool antd_netlink_copy_nested(const struct nlattr *nest, size_t header_size, uint16_t type,
			      void *to, size_t size);
/*
 * The length of the route in an answer to RTM_F_FIB_MATCH, or -1 if it does not cover the address:
 * IPv6 routes that share a next hop share its cache, and the kernel names the first that used it.
 */
int antd_netlink_match_length(const struct nlmsghdr *message, const struct prefix *address);
/* A route's attribute of 32 bits, or 0. */
uint32_t antd_route_number(const struct nlmsghdr *message, uint16_t type);
bool antd_route_is_frrs(const struct rtmsg *route);
/* The kernel's table that has the VRF's routes. */
uint32_t antd_vrf_table(const struct vrf *vrf);
/* Whether the attribute is there, and is that string. */
bool antd_netlink_says(const struct nlattr *attribute, const char *text);

#endif
