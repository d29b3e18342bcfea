// SPDX-License-Identifier: GPL-2.0-or-later
/* antd, the ant routing daemon: start and stop. */
#include <zebra.h>

#include "lib/bfd.h"
#include "lib/filter.h"
#include "lib/keychain.h"
#include "lib/libfrr.h"
#include "lib/mgmt_be_client.h"
#include "lib/plist.h"
#include "lib/routemap.h"
#include "lib/sigevent.h"
#include "lib/version.h"
#include "lib/vrf.h"

#include "antd/daemon/config/nb.h"
#include "antd/daemon/core/antd.h"
#include "antd/daemon/core/compat.h"
#include "antd/daemon/core/debug.h"
#include "antd/daemon/core/errors.h"
#include "antd/daemon/events.h"
#include "antd/daemon/graceful.h"
#include "antd/daemon/instance.h"
#include "antd/daemon/interface.h"
#include "antd/daemon/policy/routemap.h"
#include "antd/daemon/show/answer.h"
#include "antd/daemon/show/show.h"
#include "antd/daemon/zebra/client.h"
#include "antd/daemon/zebra/zebra.h"

static struct mgmt_be_client *mgmt_client;

static void on_terminate(void)
{
	if (antd_graceful_defers_exit())
		return;
	zlog_notice("Terminating on signal");
	antd_answers_terminate();
	bfd_protocol_integration_set_shutdown(true);
	nb_oper_cancel_all_walks();
	mgmt_be_client_destroy(mgmt_client);

	if (antd_zebra_keeps_routes())
		antd_zebra_disconnect();
	antd_instances_terminate();
	vrf_terminate();

	antd_routemap_terminate();
	keychain_terminate();
	antd_zebra_terminate();
	frr_fini();
	exit(0);
}

static void on_hangup(void)
{
	zlog_info("SIGHUP ignored: mgmtd holds the configuration");
}

static struct frr_signal_t signals[] = {
	{ .signal = SIGHUP, .handler = on_hangup },
	{ .signal = SIGUSR1, .handler = zlog_rotate },
	{ .signal = SIGINT, .handler = on_terminate },
	{ .signal = SIGTERM, .handler = on_terminate },
};

static const struct frr_yang_module_info *const antd_modules[] = {
	&frr_backend_info,
	&frr_filter_info,
	&frr_interface_info,
	&frr_route_map_info,
	&frr_vrf_info,
	&ietf_key_chain_info,
	&ietf_key_chain_deviation_info,
	&frr_antd_info,
};

/* clang-format off */
FRR_DAEMON_INFO(antd, ANT,
	.vty_port = ANT_VTY_PORT,
	.proghelp = "Ant routing: loop-free weighted multipath that avoids congestion.",
	.signals = signals,
	.n_signals = array_size(signals),
	.privs = &antd_privs,
	.yang_modules = antd_modules,
	.n_yang_modules = array_size(antd_modules),
	.flags = FRR_NO_SPLIT_CONFIG,
);
/* clang-format on */

int main(int argc, char **argv)
{
	static const struct option no_options[] = { {} };
	int option;

	frr_preinit(&antd_di, argc, argv);
	frr_opt_add("", no_options, "");
	while ((option = frr_getopt(argc, argv, NULL)) != EOF)
		if (option != 0)
			frr_help_exit(1);
	master = frr_init();

	antd_errors_init();
	antd_debug_init();
	antd_events_init();
	keychain_init_new(true);
	antd_routemap_init();
	antd_interfaces_init();
	antd_vrfs_init();
	antd_nb_init();
	antd_show_init();
	antd_graceful_init();
	antd_zebra_init();
	mgmt_be_client_lib_vty_init();
	mgmt_client = antd_mgmt_connect(master);

	frr_config_fork();
	frr_run(master);
	return 0;
}
