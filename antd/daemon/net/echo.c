// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <linux/filter.h>
#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

#include "lib/checksum.h"
#include "lib/network.h"
#include "lib/sockunion.h"

#include "antd/daemon/core/errors.h"
#include "antd/daemon/core/instance.h"
#include "antd/daemon/net/echo.h"
#include "antd/daemon/net/link.h"
#include "antd/daemon/net/socket.h"

DEFINE_MTYPE_STATIC(ANTD, ECHO, "Ant routing echo socket");

#define LONGEST_WAIT ANT_SECOND

struct antd_echo {
	int fd, family;
	uint32_t cookie; /* ICMP's identifier and sequence number */
	unsigned int unanswered;
	ant_time_t sent;
};

/* The same in ICMP and ICMPv6. */
struct echo_message {
	uint8_t type, code;
	uint16_t checksum;
	uint32_t cookie;
	ant_time_t sent;
};

/* Other ICMP must not crowd the answers out of the socket. */
static bool hear_only_answers(const struct antd_echo *echo)
{
	bool ipv4 = echo->family == AF_INET;
	struct sock_filter code[] = {
		/* Only IPv4's header is passed up. */
		BPF_STMT(BPF_LDX | (ipv4 ? BPF_B | BPF_MSH : BPF_IMM), 0),
		BPF_STMT(BPF_LD | BPF_B | BPF_IND, offsetof(struct echo_message, type)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ipv4 ? ICMP_ECHOREPLY : ICMP6_ECHO_REPLY, 0, 3),
		BPF_STMT(BPF_LD | BPF_W | BPF_IND, offsetof(struct echo_message, cookie)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, echo->cookie, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sock_fprog program = { array_size(code), code };

	return setsockopt(echo->fd, SOL_SOCKET, SO_ATTACH_FILTER, &program, sizeof(program)) == 0;
}

static struct antd_echo *open_echo(struct antd_interface *link, int family)
{
	struct antd_echo *echo = link->net->echo;

	if (echo && echo->family == family)
		return echo;
	antd_echo_close(link);
	echo = link->net->echo = XCALLOC(MTYPE_ECHO, sizeof(*echo));
	echo->family = family;
	echo->cookie = frr_weak_random();
	echo->fd = antd_socket_open_icmp(link->ifp, family);
	if (echo->fd >= 0 && hear_only_answers(echo))
		return echo;
	antd_warn_limited(EC_ANT_SOCKET, "%s: cannot open an ICMP socket: %m", link->ifp->name);
	antd_echo_close(link);
	return NULL;
}

void antd_echo_close(struct antd_interface *link)
{
	if (link->net->echo && link->net->echo->fd >= 0)
		close(link->net->echo->fd);
	XFREE(MTYPE_ECHO, link->net->echo);
}

void antd_echo_send(void *instance, uint32_t link_id, const struct ipaddr *to)
{
	struct antd_interface *link = antd_link_find(instance, link_id);
	struct antd_echo *echo = link ? open_echo(link, ipaddr_family(to)) : NULL;
	struct echo_message message = { .type = ICMP6_ECHO_REQUEST, .sent = antd_now() };
	union sockunion name = {};

	if (!echo)
		return;
	message.cookie = htonl(echo->cookie);
	name.sa.sa_family = echo->family;
	if (IS_IPADDR_V4(to)) {
		name.sin.sin_addr = to->ipaddr_v4;
		message.type = ICMP_ECHO;
		message.checksum = in_cksum(&message, sizeof(message));
	} else {
		name.sin6.sin6_addr = to->ipaddr_v6;
		name.sin6.sin6_scope_id = link_id;
	}
	echo->sent = message.sent;
	echo->unanswered += sendto(echo->fd, &message, sizeof(message), MSG_DONTROUTE, &name.sa,
				   sizeof(name)) > 0;
}

static void read_answers(struct antd_interface *link, struct antd_echo *echo)
{
	struct antd_batch batch;
	struct echo_message message;

	antd_socket_receive(echo->fd, &batch);
	for (size_t i = 0; i < batch.count; i++) {
		const struct antd_datagram *answer = &batch.datagrams[i];

		if (answer->length < sizeof(message))
			continue;
		memcpy(&message, answer->data + answer->length - sizeof(message), sizeof(message));
		echo->unanswered -= echo->unanswered > 0;
		ant_engine_echoed(link->instance->engine, link->link_id, &answer->from,
				  message.sent, MIN(answer->arrived, antd_now()));
	}
}

void antd_echo_poll(struct antd_instance *instance)
{
	struct antd_interface **link;

	darr_foreach_p (instance->links, link) {
		struct antd_echo *echo = (*link)->net->echo;

		if (!echo || !echo->unanswered)
			continue;
		read_answers(*link, echo);
		if (antd_now() - echo->sent > LONGEST_WAIT)
			echo->unanswered = 0;
	}
}
