// SPDX-License-Identifier: GPL-2.0-or-later
/* Netlink requests on a socket that still holds earlier answers. They only read the loopback. */
#include <zebra.h>

#include <setjmp.h>
#include <cmocka.h>

#include "antd/daemon/core/antd.h"
#include "antd/daemon/core/netlink.h"

struct zebra_privs_t antd_privs;

static const struct ifinfomsg loopback = { .ifi_index = 1 }, absent = { .ifi_index = INT_MAX };
static const struct ifinfomsg all_links;

static int count(const struct nlmsghdr *message, void *arg)
{
	++*(int *)arg;
	return MNL_CB_OK;
}

static int answers_to(struct mnl_socket *netlink, uint16_t flags, const struct ifinfomsg *request)
{
	int answers = 0;

	antd_netlink_ask(netlink, RTM_GETLINK, flags, request, sizeof(*request), count, &answers);
	return answers;
}

static void leave_unread(struct mnl_socket *netlink, uint16_t flags,
			 const struct ifinfomsg *request)
{
	assert_true(antd_netlink_send(netlink, RTM_GETLINK, flags, request, sizeof(*request)));
}

static void a_question_gets_its_own_answer(void **state)
{
	leave_unread(*state, 0, &loopback);
	assert_int_equal(answers_to(*state, 0, &absent), 0);
	assert_int_equal(answers_to(*state, NLM_F_ACK, &loopback), 1);
	assert_int_equal(answers_to(*state, 0, &loopback), 1);
}

static void a_dump_holds_nothing_of_an_abandoned_one(void **state)
{
	int links = answers_to(*state, NLM_F_DUMP, &all_links), stepwise = 0;

	assert_true(links > 0);
	leave_unread(*state, NLM_F_DUMP, &all_links);
	leave_unread(*state, 0, &loopback);
	assert_int_equal(answers_to(*state, NLM_F_DUMP, &all_links), links);

	leave_unread(*state, 0, &loopback);
	leave_unread(*state, NLM_F_DUMP, &all_links);
	while (antd_netlink_receive(*state, count, &stepwise))
		;
	assert_int_equal(stepwise, links);
}

static int open_socket(void **state)
{
	*state = mnl_socket_open2(NETLINK_ROUTE, SOCK_NONBLOCK);
	return *state ? 0 : -1;
}

static int close_socket(void **state)
{
	return mnl_socket_close(*state);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, open_socket, close_socket)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_question_gets_its_own_answer),
		TEST(a_dump_holds_nothing_of_an_abandoned_one),
	};

	zprivs_preinit(&antd_privs);
	zprivs_init(&antd_privs);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
