// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/engine/base/config.h"

#define FIELD(type, field) ANT_FIELD(type, ant_config, field)

/* yang/frr-antd.yang repeats each row, and a test keeps the two alike. */
const struct ant_param ant_core_params[] = {
	{ "role", "small", FIELD(BOOL, small), 0, 1, 0, NULL,
	  "Keep a default route and what is sought through this router, and nothing else" },

	{ "timers", "hello-interval", FIELD(UINT, hello_interval), 100, 60000, 1000, "milliseconds",
	  "Time between hellos on an idle link" },
	{ "timers", "hold-time", FIELD(UINT, hold_time), 1000, 3600000, 3000, "milliseconds",
	  "Silence after which neighbors drop this router; never under three hellos" },
	{ "timers", "probe-interval", FIELD(UINT, probe_interval), 0, 60000, 60, "milliseconds",
	  "Time between hellos on a link that carries traffic; 0 turns fast detection off" },

	{ "paths", "maximum-paths", FIELD(UINT, maximum_paths), 1, 16, 16, NULL,
	  "Next hops in one route" },
	{ "paths", "local-repair", FIELD(BOOL, local_repair), 0, 1, 1, NULL,
	  "Keep backup hops, and mend a broken path near the break" },
	{ "paths", "quality-floor", FIELD(REAL, quality_floor), 0, 10, 0, NULL,
	  "Treat a path as broken when delivery^0.7 / milliseconds^0.3 is below this" },

	{ "discovery", "seek-rate", FIELD(UINT, seek_rate), 1, 1000, 10, "per second",
	  "Searches for on-demand routes that this router starts" },
	{ "discovery", "idle-time", FIELD(UINT, idle_time), 2, 86400, 60, "seconds",
	  "Time without traffic after which an on-demand route lapses" },

	{ "colony", "ant-interval", FIELD(UINT, ant_interval), 1, 600000, 300, "milliseconds",
	  "Time between forward ants" },
	{ "colony", "adaptive-rate", FIELD(BOOL, adaptive_rate), 0, 1, 0, NULL,
	  "Launch fewer ants without traffic and more while trip times change" },
	{ "colony", "ant-lifetime", FIELD(UINT, ant_lifetime), 10, 60000, 15000, "milliseconds",
	  "Trip time after which a forward ant dies" },
	{ "colony", "uniform-destinations", FIELD(REAL, uniform_destinations), 0, 1, 0.2, NULL,
	  "Share of ants whose destination is chosen without regard to traffic" },
	{ "colony", "backward-ants", FIELD(BOOL, backward_ants), 0, 1, 1, NULL,
	  "Test paths and links with ants that report back" },
	{ "colony", "communicator-ants", FIELD(BOOL, communicator_ants), 0, 1, 1, NULL,
	  "Tell neighbors what this router knows of paths" },

	{ "antnet", "queue-weight", FIELD(REAL, queue_weight), 0, 1, 0.45, NULL,
	  "Weight of queue lengths in an ant's choice of hop (alpha)" },
	{ "antnet", "model-decay", FIELD(REAL, model_decay), 0.001, 1, 0.15, NULL,
	  "Weight of the newest trip in the mean and variance (eta)" },
	{ "antnet", "minimum-pheromone", FIELD(REAL, minimum_pheromone), 0, 0.1, 0.001, NULL,
	  "Floor under each neighbor's pheromone" },
	{ "antnet", "data-exponent", FIELD(REAL, data_exponent), 0.1, 10, 1.2, NULL,
	  "Power to which pheromones are raised to split the data (epsilon)" },

	{ "antnet", "noisy-ants", FIELD(BOOL, noisy_ants), 0, 1, 0, NULL,
	  "Apply Abira's noise to every algorithm" },
	{ "antnet", "greedy-ants", FIELD(REAL, greedy_ants), 0, 1, 0, NULL,
	  "Share of hops at which an ant takes the strongest neighbor outright" },
	{ "antnet", "loop-free-degree", FIELD(UINT, loop_free_degree), 0, 1024, 0, NULL,
	  "Neighbors from which this router lets no ant close a cycle; 0 for no such rule" },
	{ "antnet", "cycle-returns", FIELD(BOOL, cycle_returns), 0, 1, 0, NULL,
	  "Send an ant that closes a short cycle home with what it has measured" },

	{ "abira", "noise", FIELD(REAL, noise), 0, 1, 0.001, NULL,
	  "Share of hops that an ant picks blindly" },
	{ "abira", "penalty-limit", FIELD(REAL, penalty_limit), 0, 1, 1, NULL,
	  "Largest share of a hop's pheromone that one penalty takes" },

	{ "forager", "price-steepness", FIELD(REAL, price_steepness), 1, 100, 16, NULL,
	  "Growth of the logarithm of a link's price from idle to full" },

	{ "sweep", "root", FIELD(BOOL, sweep_root), 0, 1, 0, NULL,
	  "Start the sweeps here, before any router that is merely elected" },
	{ "sweep", "copies", FIELD(UINT, sweep_copies), 1, 16, 2, NULL,
	  "Copies of one sweep that this router echoes and passes on" },

	{ "uniform", "wandering-ants", FIELD(REAL, wandering_ants), 0, 1, 0.25, NULL,
	  "Share of ants that walk at random" },

	{ "limit", "control-share", FIELD(REAL, control_share), 0.01, 100, 1, "percent",
	  "Share of a link for control traffic; slower links count as 4 Mbit/s" },
	{ "limit", "max-neighbors", FIELD(UINT, max_neighbors), 1, 1024, 1024, NULL,
	  "Neighbors, over all links" },
	{ "limit", "max-routers", FIELD(UINT, max_routers), 2, 100000, 4096, NULL,
	  "Destinations: routers, and sets of routers that share a prefix" },
	{ "limit", "max-prefixes", FIELD(UINT, max_prefixes), 1, 10000000, 1000000, NULL,
	  "Prefixes learned, counted once for each origin" },
	{ "limit", "max-ant-hops", FIELD(UINT, max_ant_hops), 2, 64, 64, NULL,
	  "Routers on an ant's path" },
	{ "limit", "max-ants", FIELD(UINT, max_ants), 1, 100000, 256, NULL,
	  "Ants of this router that are under way" },
	{ "limit", "max-packet-rate", FIELD(UINT, max_packet_rate), 100, 10000000, 20000,
	  "packets per second", "Packets accepted from one link" },
	{},
};
