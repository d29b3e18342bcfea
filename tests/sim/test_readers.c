// SPDX-License-Identifier: GPL-2.0-or-later
#include "tests/sim/support.h"

#include "antd/sim/input/demand.h"
#include "antd/sim/input/scenario.h"

#define LINE "a b 1e6 0.001\nb c 2e6 0.002\n"

#define GRAPHML(body)                                                                              \
	"<graphml xmlns='http://graphml.graphdrawing.org/xmlns'>\n"                                \
	"<key attr.name='Latitude' id='y'/><key attr.name='Longitude' id='x'/>"                    \
	"<key attr.name='LinkSpeedRaw' id='s'/><graph>\n" body "</graph></graphml>"

struct refusal {
	const struct sim_text *text;
	const char *message;
};

#define COUNT(array) (sizeof(array) / sizeof(*(array)))

static void edges_read_the_same_however_saved(void **state)
{
	const struct sim_text *forms[] = {
		TEXT("a b 1500 0.25\nb c 2000 0\n"),
		TEXT("a b 1500 0.25\r\nb c 2000 0\r\n"),
		TEXT("a b 1500 0.25\rb c 2000 0"),
		TEXT("\xef\xbb\xbf"
		     "a\tb\t1.5e3\t.25\n\n \t\n  b  c 2000.0 0 # caf\xc3\xa9\n\x1a"),
		TEXT("a\xc2\xa0"
		     "b 1500 0.25\nb c 2000 0\n"),
		TEXT("\xff\xfe"
		     "a\0 \0b\0 \0001\0005\0000\0000\0 \0.\0002\0005\0\r\0\n\0"
		     "b\0 \0c\0 \0002\0e\0003\0 \0000\0"),
	};

	for (size_t i = 0; i < COUNT(forms); i++) {
		struct sim_topology topology = edges(forms[i]);

		assert_int_equal(topology.node_count, 3);
		assert_int_equal(topology.arc_count, 4);
		assert_string_equal(topology.nodes[0].name, "a");
		assert_near(topology.arcs[1].rate, 1500, 0);
		assert_near(topology.arcs[1].delay, 0.25, 0);
		assert_near(topology.arcs[2].rate, 2000, 0);
		sim_topology_fini(&topology);
	}
}

static void bad_edges_name_the_line_and_cause(void **state)
{
	const struct refusal cases[] = {
		{ TEXT("# c\r\na b 1e6 0\r\na b 1e6\r\n"), "f:3: expected 4 fields" },
		{ TEXT("a b 1e6 0 1 2 3 4 5 6 7\n"), "found 11" },
		{ TEXT("a b 1,500M 0\n"), "f:1: rate (bit/s) \"1,500M\" could have thousands" },
		{ TEXT("a;b;1.500 M;0\n"), "could have thousands" },
		{ TEXT("a b 10MB/s 0\n"), "in a known unit" },
		{ TEXT("a b 2ms 10M\n"), "in a known unit" },
		{ TEXT("from,to,rate (baud)\na,b,1e6\n"),
		  "f:2: rate (bit/s) \"1e6\" is not a number in" },
		{ TEXT("a,b,1000,0\n"), "1000 is unlikely; add a unit" },
		{ TEXT("a,b,1G,2\n"), "2 is unlikely; add a unit" },
		{ TEXT("from,to,rate\na,b,2,5M\n"), "f:2: 4 fields, but the header has 3" },
		{ TEXT("from,to,rate,speed\n"), "f:1: two columns give the rate" },
		{ TEXT("from,to,note\na,b,\"x\nc,d\n"), "f:2: a quote is never closed" },
		{ TEXT("de,vers,lien\na,b,1G\n"), "f:1: no header names the source" },
		{ TEXT("graph [\nnode [ id 1 ]\nedge [ source 1 ]\n]"), "f:3: an edge lacks" },
		{ TEXT("graph [ node [ id 1 ]"), "a [ is never closed" },
		{ TEXT("NODES 2\na 0 0\nb 0 0\nEDGES 2\ne 0 1 1 1000 5\n"), "fewer rows than" },
		{ TEXT("NODES 1\na 0 0\nEDGES 1\ne 0 1 1 1000 5\n"), "f:4: node number 1" },
		{ TEXT("{\n\"links\": [}"), "f:2: bad JSON" },
		{ TEXT("{\"links\": [{\"from\": 1}]}"), "f: link 1: it lacks" },
		{ TEXT("{}"), "neither a list of links" },
		{ TEXT("a b nan 0\n"), "\"nan\" is not a number" },
		{ TEXT("a b 0x1000 0\n"), "is not a number" },
		{ TEXT("a b 1e999 0\n"), "is not between" },
		{ TEXT("a b 0 0\n"), "rate (bit/s) 0 is not between" },
		{ TEXT("a b 1e6 -1\n"), "delay (seconds) -1 is not between" },
		{ TEXT("a b 1e6 0\nk\xf6ln b 1e6 0\n"), "f:2: not UTF-8" },
		{ TEXT("a b 1e6 0\n\0b c 1e6 0\n"), "f:2: not UTF-8" },
		{ TEXT("a 0123456789012345678901234567890123456789012345678901234567890123 1e6 0"),
		  "1 to 63 bytes" },
	};

	for (size_t i = 0; i < COUNT(cases); i++) {
		struct sim_topology topology = { 0 };
		struct sim_error error;

		assert_false(read_topology(&topology, cases[i].text, &error));
		assert_contains(error.text, cases[i].message);
		sim_topology_fini(&topology);
	}
}

static void parallel_links_merge_and_self_loops_go(void **state)
{
	struct sim_topology topology = edges(TEXT("a b 1e6 0.5\nb a 2e6 0.25\na a 1e6 0\n"));

	assert_int_equal(topology.arc_count, 2);
	for (int arc = 0; arc < 2; arc++) {
		assert_near(topology.arcs[arc].rate, 3e6, 0);
		assert_near(topology.arcs[arc].delay, 0.25, 0);
	}
	assert_int_equal(topology.self_loops, 1);
	sim_topology_fini(&topology);
}

static void graphml_fills_gaps_from_the_median(void **state)
{
	struct sim_topology topology = { 0 };
	struct sim_caveats caveats;
	struct sim_error error;

	assert_true(sim_topology_read(
		&topology,
		TEXT(GRAPHML("<edge source='0' target='1'><data key='s'> 2e9\n</data></edge>"
			     "<edge source='1' target='New York'/>"
			     "<node id='0'><data key='y'>0</data><data key='x'>0</data></node>"
			     "<node id='1'><data key='y'>0</data><data key='x'>90</data></node>"
			     "<node id='New York'/>")),
		&caveats, &error));
	assert_string_equal(topology.nodes[2].name, "New_York");
	assert_int_equal(sim_guesses_count(&topology).rates, 1);
	assert_int_equal(sim_guesses_count(&topology).delays, 1);
	for (int arc = 0; arc < 4; arc++) {
		/* A quarter of the equator is 10,007.5 km. */
		assert_near(topology.arcs[arc].delay, 10007.5 / 200e3, 1e-6);
		assert_near(topology.arcs[arc].rate, 2e9, 0);
	}
	sim_topology_fini(&topology);
}

static void bad_graphml_names_the_line_and_cause(void **state)
{
	const struct refusal cases[] = {
		{ TEXT("<graphml>\n<graph>\n</graphml>"), "f:3: bad XML" },
		{ TEXT("<?xml version='1.0'?><html/>"), "no <graph>" },
		{ TEXT(GRAPHML("<node id='a'/>\n<node id='a'/>")), "f:4: a second node" },
		{ TEXT(GRAPHML("<node/>")), "f:3: a node's name" },
		{ TEXT(GRAPHML("<node id='a'/><edge source='a' target='z'/>")), "no node \"z\"" },
		{ TEXT(GRAPHML("<node id='a'><data key='y'>91</data></node>")), "Latitude 91" },
	};

	for (size_t i = 0; i < COUNT(cases); i++) {
		struct sim_topology topology = { 0 };
		struct sim_error error;

		assert_false(read_topology(&topology, cases[i].text, &error));
		assert_contains(error.text, cases[i].message);
		sim_topology_fini(&topology);
	}
}

static void matrix_adds_up_and_refuses_what_cannot_flow(void **state)
{
	struct sim_topology topology = edges(TEXT(LINE "x y 1e6 0\n"));
	const struct refusal cases[] = {
		{ TEXT("a x 5\n"), "f:1: no path joins a and x" },
		{ TEXT("a q 5\n"), "no node \"q\"" },
		{ TEXT(",a,b,q\na,0,5,5\n"), "f:2: column 4 has a demand, but no node" },
		{ TEXT("a b c\na 0 5\n"), "f:2: expected 4 fields" },
		{ TEXT("a b -5\n"), "is not between" },
		{ TEXT("a a 5\na b 0\n"), "it lists no demand" },
	};
	struct sim_demand demand;
	struct sim_error error;

	assert_true(sim_demand_read(&demand, &topology, TEXT("a c 100\nc a 100\na c 200"), &error));
	assert_near(demand.total, 400, 0);
	assert_near(demand.shares[sim_pair(&demand, 0, 2)], 0.75, 0);
	sim_demand_fini(&demand);
	for (size_t i = 0; i < COUNT(cases); i++) {
		assert_false(sim_demand_read(&demand, &topology, cases[i].text, &error));
		assert_contains(error.text, cases[i].message);
		sim_demand_fini(&demand);
	}
	sim_topology_fini(&topology);
}

static void scenario_sorts_by_time_and_keeps_ties(void **state)
{
	struct sim_topology topology = edges(TEXT(LINE));
	struct sim_scenario scenario = { 0 };
	struct sim_error error;

	assert_true(sim_scenario_read(&scenario, &topology,
				      TEXT("# c\nantsim-scenario 1\n9 node c up\n9 Node c DOWN\n"
					   "1.5 link c b rate 5e5\n"),
				      &error));
	assert_int_equal(scenario.count, 3);
	assert_int_equal(scenario.changes[0].when, 1500000000);
	assert_int_equal(scenario.changes[0].target, 3);
	assert_near(scenario.changes[0].value, 5e5, 0);
	assert_int_equal(scenario.changes[1].kind, SIM_NODE_UP);
	assert_int_equal(scenario.changes[2].kind, SIM_NODE_DOWN);
	sim_scenario_fini(&scenario);
	sim_topology_fini(&topology);
}

static void bad_scenarios_name_the_line_and_cause(void **state)
{
	struct sim_topology topology = edges(TEXT(LINE));
	const struct refusal cases[] = {
		{ TEXT(""), "the file is empty" },
		{ TEXT("1 node a down\n"), "f:1: a scenario begins with" },
		{ TEXT("antsim-scenario 2\n"), "version 2 is unknown" },
		{ TEXT("antsim-scenario 1\n1 link a c down\n"), "f:2: no link joins a and c" },
		{ TEXT("antsim-scenario 1\n1 link a b rate\n"), "f:2: expected" },
		{ TEXT("antsim-scenario 1\n1\n"), "f:2: expected" },
		{ TEXT("antsim-scenario 1\n-1 node a up\n"), "time (seconds) -1" },
		{ TEXT("antsim-scenario 1\n1 link a b loss 101\n"), "loss (percent) 101" },
	};

	for (size_t i = 0; i < COUNT(cases); i++) {
		struct sim_scenario scenario = { 0 };
		struct sim_error error;

		assert_false(sim_scenario_read(&scenario, &topology, cases[i].text, &error));
		assert_contains(error.text, cases[i].message);
		sim_scenario_fini(&scenario);
	}
	sim_topology_fini(&topology);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(edges_read_the_same_however_saved),
		cmocka_unit_test(bad_edges_name_the_line_and_cause),
		cmocka_unit_test(parallel_links_merge_and_self_loops_go),
		cmocka_unit_test(graphml_fills_gaps_from_the_median),
		cmocka_unit_test(bad_graphml_names_the_line_and_cause),
		cmocka_unit_test(matrix_adds_up_and_refuses_what_cannot_flow),
		cmocka_unit_test(scenario_sorts_by_time_and_keeps_ties),
		cmocka_unit_test(bad_scenarios_name_the_line_and_cause),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
