// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <linux/filter.h>
#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

#include "lib/checksum.h"
#include "lib/network.h"

#include "antd/daemon/core/errors.h"
#include "antd/daemon/core/interface.h"
#include "antd/daemon/net/echo.h"
#include "antd/daemon/net/ping.h"
#include "antd/daemon/net/socket.h"

DEFINE_MTYPE_STATIC(ANTD, ECHO, "Ant routing echo socket");

#define LONGEST_WAIT ANT_SECOND

struct antd_echo {
	int fd, family;	 /* the first is -1 until an echo is sent */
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

static bool open_socket(const struct antd_instance *instance, struct antd_echo *echo)
{
	echo->fd = antd_ping_open(instance->vrf->vrf_id, 0, echo->family);
	if (echo->fd >= 0 && antd_socket_set_up_echo(echo->fd, echo->family) &&
	    hear_only_answers(echo))
		return true;
	antd_warn_limited(EC_ANT_SOCKET, "Cannot open an ICMP socket: %m");
	if (echo->fd >= 0)
		close(echo->fd);
	echo->fd = -1;
	return false;
}

void antd_echo_send(void *arg, uint32_t link_id, const struct ipaddr *to)
{
	const struct antd_instance *instance = arg;
	struct antd_echo *echo = &instance->echoes[IS_IPADDR_V4(to) ? ANT_IPV4 : ANT_IPV6];
	struct echo_message message = { .type = ICMP6_ECHO_REQUEST, .cookie = htonl(echo->cookie) };

	if (echo->fd < 0 && !open_socket(instance, echo))
		return;
	echo->sent = message.sent = antd_now();
	if (IS_IPADDR_V4(to)) {
		message.type = ICMP_ECHO;
		message.checksum = in_cksum(&message, sizeof(message));
	}
	echo->unanswered += antd_socket_send_echo(echo->fd, link_id, to, &message, sizeof(message));
}

/* Returns whether more may be waiting. */
static bool read_answers(struct antd_instance *instance, struct antd_echo *echo)
{
	struct antd_batch batch;
	struct echo_message message;

	antd_socket_receive(echo->fd, &batch);
	for (size_t i = 0; i < batch.count; i++) {
		const struct antd_datagram *answer = &batch.datagrams[i];

		echo->unanswered -= echo->unanswered > 0;
		if (answer->length < sizeof(message))
			continue;
		memcpy(&message, answer->data + answer->length - sizeof(message), sizeof(message));
		ant_engine_echoed(instance->engine, answer->ifindex, &answer->from, message.sent,
				  ant_sooner(answer->arrived, antd_now()));
	}
	return batch.count == ANTD_BATCH_SIZE;
}

void antd_echo_poll(struct antd_instance *instance)
{
	ant_each_family (family) {
		struct antd_echo *echo = &instance->echoes[family];

		while (echo->unanswered && read_answers(instance, echo))
			;
		if (antd_now() - echo->sent > LONGEST_WAIT)
			echo->unanswered = 0;
	}
}

void antd_echo_start(struct antd_instance *instance)
{
	instance->echoes = XCALLOC(MTYPE_ECHO, ANT_FAMILIES * sizeof(*instance->echoes));
	ant_each_family (family)
		instance->echoes[family] =
			(struct antd_echo){ -1, family == ANT_IPV4 ? AF_INET : AF_INET6,
					    frr_weak_random() };
}

void antd_echo_stop(struct antd_instance *instance)
{
	ant_each_family (family)
		if (instance->echoes[family].fd >= 0)
			close(instance->echoes[family].fd);
	XFREE(MTYPE_ECHO, instance->echoes);
}
