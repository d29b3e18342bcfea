// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "antd/sim/input/field.h"

#define DIGITS "0123456789"
#define MAX_TEXT 64

/* Each word is followed by a space. Only ASCII letters match in either case. */
static const char *const names[SIM_ROLES] = {
	[SIM_ROLE_SOURCE] = "source src from origin node1 nodea router1 routera quelle von ",
	[SIM_ROLE_TARGET] = "target destination dest dst to node2 nodeb router2 routerb ziel nach ",
	[SIM_ROLE_RATE] =
		"capacity bandwidth bw rate speed demand traffic kapazität kapazitÄt bandbreite ",
	[SIM_ROLE_DELAY] = "delay latency latenz laufzeit verzögerung verzÖgerung ",
	[SIM_ROLE_COST] = "cost metric weight ",
};

static bool is_among(const char *text, size_t length, const char *words)
{
	for (; *words; words += strcspn(words, " ") + 1)
		if (strcspn(words, " ") == length && !strncasecmp(text, words, length))
			return true;
	return false;
}

static bool is_one_of(const char *text, const char *words)
{
	return is_among(text, strlen(text), words);
}

/* 0 if the text is no unit of rate. "MB/s" is none: it may or may not mean bytes. */
static double rate_unit(const char *text)
{
	static const char prefixes[] = "kmgt";
	const char *prefix = *text ? strchr(prefixes, tolower((unsigned char)*text)) : NULL;
	const char *rest = text + (prefix != NULL);
	double unit = prefix ? pow(1000, (double)(prefix - prefixes + 1)) : 1;

	if (prefix && *rest == 'B' && (!rest[1] || rest[1] == '/' || rest[1] == 'p'))
		return 0;
	if ((prefix && !*rest) || is_one_of(rest, "b bit bits bps b/s bit/s bits/s bitspersecond "))
		return unit;
	return 0;
}

static double time_unit(const char *text)
{
	if (is_one_of(text, "s sec seconds "))
		return 1;
	if (is_one_of(text, "ms msec milliseconds "))
		return 1e-3;
	if (is_one_of(text, "us µs μs usec microseconds "))
		return 1e-6;
	return is_one_of(text, "ns ") ? 1e-9 : 0;
}

static double unit_of(enum sim_role role, const char *text)
{
	if (role == SIM_ROLE_RATE)
		return rate_unit(text);
	return role == SIM_ROLE_DELAY ? time_unit(text) : 0;
}

bool sim_is_unit(const char *text)
{
	return rate_unit(text) > 0 || time_unit(text) > 0;
}

static void copy_without(char out[MAX_TEXT], const char *text, size_t length, const char *dropped)
{
	size_t used = 0;

	for (size_t i = 0; i < length && used < MAX_TEXT - 1; i++)
		if (!strchr(dropped, text[i]))
			out[used++] = text[i];
	out[used] = '\0';
}

struct sim_field sim_field_named(const char *name)
{
	const char *dropped = " _-()[]";
	char word[MAX_TEXT];
	size_t stem;

	copy_without(word, name, strcspn(name, "(["), dropped);
	stem = strlen(word);
	copy_without(word, name, strlen(name), dropped);
	/* The Topology Zoo's name, and a unit alone. */
	if (is_one_of(word, "linkspeedraw bitspersecond "))
		return (struct sim_field){ SIM_ROLE_RATE, 1 };
	for (size_t length = 1; length <= stem; length++) {
		for (enum sim_role role = SIM_ROLE_SOURCE; role < SIM_ROLES; role++) {
			const char *rest = word + length;
			double unit;

			if (!is_among(word, length, names[role]))
				continue;
			unit = unit_of(role, rest + (strncasecmp(rest, "in", 2) ? 0 : 2));
			if (unit > 0 || !*rest)
				return (struct sim_field){ role, unit };
			if (length == stem)
				return (struct sim_field){ role, NAN };
		}
	}
	return (struct sim_field){ SIM_ROLE_NONE };
}

/* Whether the text starts with digits in groups of three that `mark` separates, and how far. */
static size_t grouped_length(const char *text, char mark)
{
	size_t lead = strspn(text, DIGITS);
	size_t length = lead;

	if (lead < 1 || lead > 3 || *text == '0')
		return 0;
	while (text[length] == mark && strspn(text + length + 1, DIGITS) == 3)
		length += 4;
	return length > lead ? length : 0;
}

/*
 * Rewrites a number as C writes it. Returns false if it has a single mark that could be either a
 * decimal point or a separator of thousands.
 */
static bool normalise(char number[MAX_TEXT], bool semicolons)
{
	for (const char *mark = " ',."; *mark; mark++) {
		size_t length = grouped_length(number, *mark);
		bool alone = length < 8 && !strpbrk(number + length, ",.");
		char grouped[MAX_TEXT];

		if (!length || number[length] == *mark)
			continue;
		if (alone && *mark == '.' && (!semicolons || number[length]))
			break;
		if (alone && strchr(",.", *mark)) {
			if (number[length])
				break;
			return false;
		}
		snprintf(grouped, sizeof(grouped), "%s", number);
		copy_without(number, grouped, strlen(grouped), (char[]){ *mark, '\0' });
		break;
	}
	if (strchr(number, ','))
		*strchr(number, ',') = '.';
	return true;
}

bool sim_parse_figure(const char *text, const struct sim_field *field,
		      const struct sim_range *range, const struct sim_range *plausible,
		      double *value, struct sim_error *error)
{
	const char *example = field->role == SIM_ROLE_DELAY ? "ms" : "Mbit/s";
	size_t length = strspn(text, DIGITS "+-.,eE' ");
	const char *suffix = text + length;
	double unit = *suffix ? unit_of(field->role, suffix) : field->unit;
	char number[MAX_TEXT];
	char *end;

	if (sim_is_number(text) && field->unit == 1 && !field->semicolons)
		return sim_parse_number(text, range, value, error);
	while (length && text[length - 1] == ' ')
		length--;
	copy_without(number, text, length, "");
	if (!normalise(number, field->semicolons))
		return sim_fail(
			error,
			"%s \"%.40s\" could have thousands or decimals; drop the mark or add a 0",
			range->name, text);
	*value = strtod(number, &end);
	if (end == number || *end || length >= MAX_TEXT)
		return sim_fail(error, "%s \"%.40s\" is not a number", range->name, text);
	if (isnan(unit) || (*suffix && unit == 0))
		return sim_fail(error, "%s \"%.40s\" is not a number in a known unit, such as %s",
				range->name, text, example);
	if (unit == 0 && plausible && (*value < plausible->min || *value > plausible->max) &&
	    *value > 0)
		return sim_fail(
			error,
			"%s %.40s is unlikely; add a unit, such as %s, to it or to its column's name",
			range->name, text, example);
	/* Dividing gives the same 0.002 for "2 ms" as for "0.002". */
	if (unit > 0)
		*value = unit < 1 ? *value / round(1 / unit) : *value * unit;
	return (*value >= range->min && *value <= range->max) ||
	       sim_fail(error, "%s %.40s is not between %.10g and %.10g", range->name, text,
			range->min, range->max);
}
