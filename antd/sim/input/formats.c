// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/input/formats.h"
#include "antd/sim/input/sndlib.h"
#include "antd/sim/input/table.h"

#define WHITESPACE " \t\r\n"

/* XML starts with "<" in any encoding, after at most a byte-order mark and white space. */
static bool starts_as_xml(const struct sim_text *text)
{
	static const char skipped[] = "\xef\xbb\xbf\xff\xfe" WHITESPACE;

	for (size_t i = 0; i < text->length; i++)
		if (!memchr(skipped, text->bytes[i], sizeof(skipped)))
			return text->bytes[i] == '<';
	return false;
}

static bool has_gml_graph(const char *text)
{
	for (const char *at = text; (at = strstr(at, "graph"));) {
		bool starts_word = at == text || strchr(WHITESPACE, at[-1]);

		at += strlen("graph");
		if (starts_word && at[strspn(at, WHITESPACE)] == '[')
			return true;
	}
	return false;
}

/* `decoded` is NULL for other encodings than Unicode's, which only XML can declare. */
static sim_draft_reader *choose_reader(const struct sim_text *text, const char *decoded)
{
	if (sim_table_is_plain(text, 2))
		return sim_edges_read;
	if (starts_as_xml(text) &&
	    (!decoded || strstr(decoded, "<?xml") || strstr(decoded, "<graph")))
		return sim_graphml_read;
	if (sim_sndlib_starts(text))
		return sim_sndlib_read;
	if (decoded && sim_json_start(decoded))
		return sim_json_read;
	if (decoded && has_gml_graph(decoded))
		return sim_gml_read;
	return sim_repetita_starts(text, "NODES") ? sim_repetita_read : sim_edges_read;
}

bool sim_topology_read(struct sim_topology *topology, const struct sim_text *text,
		       struct sim_caveats *caveats, struct sim_error *error)
{
	char *decoded = sim_text_decode(text, error);
	sim_draft_reader *reader = choose_reader(text, decoded);
	struct sim_draft draft = { topology, caveats };
	bool ok;

	sim_free(decoded);
	*caveats = (struct sim_caveats){ 0 };
	ok = reader(&draft, text, error) &&
	     (sim_draft_complete(&draft, error) || sim_fail_in(error, "%s", text->name));
	sim_draft_fini(&draft);
	return ok;
}
