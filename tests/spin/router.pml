/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * One router's rules for one destination, router 0. Each inline is named after the function of
 * antd/engine that it stands for, and acts on router r. Sets of neighbours are bit masks. WITHOUT_X
 * takes one rule out, to show that the checks notice. Rules L1 to L7, Q2 to Q4, Q8 and Q9.
 */

/* A label in one byte, so that "below" is "<". */
#define LABEL(sequence, rank) ((15 - (sequence)) * 16 + (rank))
#define SEQUENCE(label) (15 - (label) / 16)
#define RANK(label) ((label) % 16)
#define NO_LABEL LABEL(0, 0)
#define MAX_RANK 14
#define RENEWAL(label) LABEL(SEQUENCE(label) + 1, MAX_RANK + 1)
#define MOST_OWED 4
#define MOST_UNDER_WAY 14

#define UNREACHABLE 0
#define LAST_RESORT 1
#define REACHABLE 2

#define BIT(n) (1 << (n))
#define HAS(set, n) (((set) >> (n)) & 1)
#define MIN(a, b) ((a) < (b) -> (a) : (b))
#define MAX(a, b) ((a) > (b) -> (a) : (b))

typedef Router {
	byte label = NO_LABEL;
	byte advertised; /* reach */
	byte heard_label[ROUTERS] = NO_LABEL;
	byte heard_reach[ROUTERS];
	byte up;
	byte doubted; /* suspect, draining, damped or under the quality floor */
	byte weighted, requested, in_kernel;
	byte owed_below[MOST_OWED], owed_asker[MOST_OWED], owed_count, passed_on;
	bit routed, installing, installing_hops, reinstall;
	bit lost_hop_in_kernel, lost_hop_in_flight, hop_just_lost;
	bit asked, waited; /* next_request lies ahead; the repair is ANT_REPAIR_TIME old */
	bit quiet
};

Router router[ROUTERS];
#define ME router[r]

/* An advert is a label and a reach. A request is a label and ASKER plus who asks. */
chan channel[2 * LINKS] = [MOST_UNDER_WAY] of { byte, byte };
#define ASKER 3
byte linked[ROUTERS]; /* sessions that both ends hold */
byte kernel[ROUTERS], pending[ROUTERS]; /* what the kernel has, and is about to */

/* Zero between steps, so that they add no states. */
byte r, reach, usable, choice, newest;
hidden byte i, j, highest, next, wanted, kept, better_hop, few_renewals;

#define HOP_REACH(n) \
	(HAS(ME.doubted, n) -> MIN(ME.heard_reach[n], LAST_RESORT) : ME.heard_reach[n])
#ifdef WITHOUT_SAFE_HOPS
#define IS_SAFE(n) (ME.heard_label[n] != NO_LABEL)
#else
#define IS_SAFE(n) (ME.heard_label[n] < ME.label && RANK(ME.heard_label[n]) < MAX_RANK)
#endif

inline find_usable() {
	reach = UNREACHABLE;
	usable = 0;
	for (i : 0 .. ROUTERS - 1) {
		if
		:: r && !ME.quiet && IS_SAFE(i) && HOP_REACH(i) >= MAX(reach, LAST_RESORT) ->
			usable = (HOP_REACH(i) > reach -> 0 : usable) | BIT(i);
			reach = HOP_REACH(i)
		:: else
		fi
	}
}

inline install_update() {
	if
	:: !ME.installing && (ME.weighted != ME.requested || ME.reinstall) ->
		ME.requested = ME.weighted;
		ME.in_kernel = ME.in_kernel | ME.weighted;
		ME.installing = true;
		ME.installing_hops = ME.weighted != 0;
		ME.routed = ME.routed && ME.installing_hops;
		ME.reinstall = false;
		pending[r] = ME.weighted
	:: else
	fi
}

inline installed(success) {
	if
	:: success ->
		ME.in_kernel = ME.requested;
		ME.lost_hop_in_kernel = ME.lost_hop_in_flight;
		ME.hop_just_lost = ME.hop_just_lost && ME.lost_hop_in_kernel;
		ME.routed = ME.installing_hops
	:: else -> ME.reinstall = true
	fi;
	ME.installing = false;
	ME.installing_hops = false;
	ME.lost_hop_in_flight = false
}

#ifdef WITHOUT_WAIT_FOR_KERNEL
#define IN_USE ME.weighted
#else
#define IN_USE (ME.weighted | ME.in_kernel)
#endif
#ifdef WITHOUT_WAIT_FOR_LOST_HOP
#define FROZEN false
#else
#define FROZEN ME.lost_hop_in_kernel
#endif

inline next_label() {
	next = (r -> ME.label : LABEL(MAX(MAX(SEQUENCE(ME.label), newest), 1), 0));
	highest = 0;
	better_hop = false;
	for (i : 0 .. ROUTERS - 1) {
		highest = (HAS(IN_USE, i) -> MAX(highest, ME.heard_label[i]) : highest);
#ifndef WITHOUT_WAIT_FOR_BETTER_HOP
		better_hop = better_hop || ME.label != NO_LABEL && HOP_REACH(i) > reach
#endif
	}
	if
	:: IN_USE && !FROZEN ->
		if
		:: SEQUENCE(highest) > SEQUENCE(next) && RANK(highest) < MAX_RANK && !better_hop ->
			next = LABEL(SEQUENCE(highest), MIN(RANK(highest) + RANK_STEP, MAX_RANK))
		:: else
		fi;
		for (i : 0 .. ME.owed_count - 1) {
			wanted = ME.owed_below[i] - 1;
			if
			:: RANK(ME.owed_below[i]) && SEQUENCE(wanted) == SEQUENCE(next) &&
			   highest < wanted && wanted < next -> next = wanted
			:: else
			fi
		}
#ifdef WITHOUT_FALLING_LABELS
	:: r && !IN_USE && !FROZEN -> next = NO_LABEL
#endif
	:: else
	fi
}

inline transmit(from, to, label_sent, detail) {
	if
	:: HAS(linked[from], to) ->
		assert(len(CHANNEL(from, to)) < MOST_UNDER_WAY);
		CHANNEL(from, to) ! label_sent, detail
	:: else
	fi
}

/* The destination learns nothing from adverts unless it has restarted, so they are left out. */
inline advert_queue(sender, receiver) {
	if
	:: router[sender].label != NO_LABEL && (receiver || RESTARTS && HAS(VICTIMS, 0)) ->
		transmit(sender, receiver, router[sender].label, router[sender].advertised)
	:: else
	fi
}

inline advertise() {
	next_label();
	wanted = (!r -> REACHABLE :
		  (!ME.routed || next == NO_LABEL -> UNREACHABLE : MAX(reach, LAST_RESORT)));
	if
	:: next != ME.label || wanted != ME.advertised ->
		ME.asked = ME.asked && next >= ME.label;
		ME.label = next;
		ME.advertised = wanted;
		for (i : 0 .. ROUTERS - 1) {
			advert_queue(r, i)
		}
	:: else
	fi
}

/* A request that the receiver is bound to ignore is left out: it would only add states. */
inline ask(neighbor, below, asker) {
	few_renewals = SEQUENCE(below) < 15;
	assert(few_renewals);
	if
	:: neighbor != asker && router[neighbor].label >= below ->
		transmit(r, neighbor, below, ASKER + asker)
	:: else
	fi
}

#ifdef WITHOUT_RENEWAL
#define OR_RENEWAL(condition, label) (label)
#else
#define OR_RENEWAL(condition, label) ((condition) -> RENEWAL(label) : (label))
#endif

inline ask_own(whom, renew) {
	wanted = OR_RENEWAL(renew || RANK(ME.label) <= 1, ME.label);
	ask(whom, wanted, r)
}

inline request_receive(below, asker) {
	kept = ME.label >= below && ME.owed_count < MOST_OWED;
	for (i : 0 .. ME.owed_count - 1) {
		kept = kept && !(ME.owed_asker[i] == asker && ME.owed_below[i] <= below &&
				 SEQUENCE(ME.owed_below[i]) == SEQUENCE(below))
	}
	if
	:: kept ->
		ME.owed_below[ME.owed_count] = below;
		ME.owed_asker[ME.owed_count] = asker;
		ME.owed_count++
	:: else
	fi
}

inline requests_retire(all) {
	kept = 0;
	next = ME.passed_on;
	ME.passed_on = 0;
	for (i : 0 .. ME.owed_count - 1) {
		wanted = ME.owed_below[i];
		j = ME.owed_asker[i];
		ME.owed_below[i] = 0;
		ME.owed_asker[i] = 0;
		if
		:: !all && ME.label >= wanted ->
			ME.owed_below[kept] = wanted;
			ME.owed_asker[kept] = j;
			ME.passed_on = ME.passed_on | HAS(next, i) << kept;
			kept++
		:: else
		fi
	}
	ME.owed_count = kept
}

inline requests_pass_on() {
	for (i : 0 .. ME.owed_count - 1) {
		wanted = ME.owed_below[i];
		wanted = (RANK(wanted) > MAX_RANK -> wanted :
			  (RANK(wanted) > 1 -> wanted - 1 : OR_RENEWAL(true, wanted)));
		for (j : 0 .. ROUTERS - 1) {
			if
			:: !HAS(ME.passed_on, i) && HAS(ME.weighted, j) &&
			   ME.heard_label[j] >= wanted -> ask(j, wanted, ME.owed_asker[i])
			:: else
			fi
		}
	}
	ME.passed_on = BIT(ME.owed_count) - 1
}

inline request_repair() {
	kept = r && reach != REACHABLE && ME.label != NO_LABEL;
	for (j : 0 .. ROUTERS - 1) {
		if
		:: kept && !ME.asked && HOP_REACH(j) > reach ->
			if
			:: LOCAL_REPAIR -> ask_own(j, false)
			:: else
			fi;
			if
			:: !LOCAL_REPAIR || ME.waited -> ask_own(j, true)
			:: else
			fi
		:: else
		fi
	}
	ME.asked = kept;
	ME.waited = ME.waited && kept
}

inline advert_receive(neighbor, new_label, new_reach) {
	ME.asked = ME.asked && new_reach <= ME.heard_reach[neighbor];
	ME.heard_label[neighbor] = new_label;
	ME.heard_reach[neighbor] = new_reach
}

inline dests_clear_slot(neighbor) {
	if
	:: HAS(ME.in_kernel, neighbor) ->
		ME.lost_hop_in_kernel = true;
		ME.lost_hop_in_flight = ME.lost_hop_in_flight || ME.installing;
		ME.hop_just_lost = true;
		ME.reinstall = true
	:: else
	fi;
	ME.heard_label[neighbor] = NO_LABEL;
	ME.heard_reach[neighbor] = UNREACHABLE;
	ME.up = ME.up & ~BIT(neighbor);
	ME.doubted = ME.doubted & ME.up;
	ME.weighted = ME.weighted & ME.up;
	ME.requested = ME.requested & ME.up;
	ME.in_kernel = ME.in_kernel & ME.up
}

/* The rest of ant_trail_update(), once the split has made its choice. */
inline trail_update() {
	ME.passed_on = (choice & ~ME.weighted -> 0 : ME.passed_on);
	ME.weighted = choice;
	if
	:: reach == UNREACHABLE && ME.routed && ME.hop_just_lost /* awaits_repair() */
	:: else -> install_update()
	fi;
	advertise();
	requests_retire(false);
#ifndef WITHOUT_PASSING_ON
	requests_pass_on();
#endif
	request_repair()
}
