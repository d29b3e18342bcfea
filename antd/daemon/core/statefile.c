// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <dirent.h>
#include <fcntl.h>

#include "lib/base64.h"
#include "lib/darr.h"
#include "lib/frrstr.h"
#include "lib/json.h"
#include "lib/libfrr.h"
#include "lib/printfrr.h"

#include "antd/daemon/core/compat.h"
#include "antd/daemon/core/statefile.h"

#define VERSION_OF_FILE 1

void antd_statefile_path(char path[PATH_MAX], const char *vrf_name, uint32_t router_id)
{
	snprintfrr(path, PATH_MAX, "%s/antd-%s-%pI4.json", frr_runstatedir, vrf_name,
		   &(struct in_addr){ htonl(router_id) });
}

uint32_t antd_statefile_find(const char *vrf_name, uint32_t least_id)
{
	DIR *directory = opendir(frr_runstatedir);
	const struct dirent *entry;
	char start[NAME_MAX], text[INET_ADDRSTRLEN + 1];
	struct in_addr id;
	uint32_t found = 0;

	if (!directory)
		return 0;
	snprintf(start, sizeof(start), "antd-%s-", vrf_name);
	while (!found && (entry = readdir(directory))) {
		if (!frrstr_startswith(entry->d_name, start) ||
		    sscanf(entry->d_name + strlen(start), "%16[0-9.]", text) != 1)
			continue;
		text[strlen(text) - 1] = '\0'; /* the dot of ".json" */
		if (inet_pton(AF_INET, text, &id) == 1 && ntohl(id.s_addr) >= least_id)
			found = ntohl(id.s_addr);
	}
	closedir(directory);
	return found;
}

static void add_numbers(json_object *file, const char *key, const uint32_t *numbers)
{
	json_object *array = json_object_new_array();
	const uint32_t *number;

	darr_foreach_p (numbers, number)
		json_object_array_add(array, json_object_new_int64(*number));
	json_object_object_add(file, key, array);
}

static void add_state(json_object *file, const struct antd_statefile *saved)
{
	char *text = XCALLOC(MTYPE_TMP, 2 * saved->length + 8);
	struct base64_encodestate encoder;
	int length;

	base64_init_encodestate(&encoder);
	length = base64_encode_block((const char *)saved->state, saved->length, text, &encoder);
	base64_encode_blockend(text + length, &encoder);
	json_object_string_add(file, saved->stopped ? "labels" : "state", text);
	XFREE(MTYPE_TMP, text);

	add_numbers(file, "groups", saved->groups);
	json_object_int_add(file, "expires", saved->expires);
}

bool antd_statefile_write(const char *path, const struct antd_statefile *saved)
{
	json_object *file = json_object_new_object();
	char draft[PATH_MAX + 8];
	bool written;
	int fd;

	json_object_int_add(file, "version", VERSION_OF_FILE);
	if (saved->state)
		add_state(file, saved);

	snprintf(draft, sizeof(draft), "%s.new", path);
	fd = open(draft, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
	written = fd >= 0 && json_object_to_fd(fd, file, JSON_C_TO_STRING_PLAIN) == 0;
	if (fd >= 0)
		close(fd);
	json_object_put(file);
	return written && rename(draft, path) == 0;
}

/* A darr. */
static uint32_t *take_numbers(json_object *file, const char *key)
{
	json_object *array = antd_json_get(file, key);
	uint32_t *numbers = NULL;

	if (json_object_is_type(array, json_type_array))
		for (size_t i = 0; i < json_object_array_length(array); i++)
			darr_push(numbers,
				  json_object_get_int64(json_object_array_get_idx(array, i)));
	return numbers;
}

static void take_state(json_object *file, json_object *state, struct antd_statefile *saved)
{
	int length = json_object_get_string_len(state);
	struct base64_decodestate decoder;

	saved->expires = json_object_get_int64(antd_json_get(file, "expires"));
	saved->groups = take_numbers(file, "groups");

	saved->state = XCALLOC(MTYPE_TMP, length + 1);
	base64_init_decodestate(&decoder);
	saved->length = base64_decode_block(json_object_get_string(state), length,
					    (char *)saved->state, &decoder);
}

const char *antd_statefile_read(const char *path, struct antd_statefile *saved)
{
	const char *trouble = NULL;
	json_object *file, *state;

	*saved = (struct antd_statefile){};
	if (access(path, F_OK) != 0)
		return NULL;
	file = json_object_from_file(path);
	saved->stopped = json_object_object_get_ex(file, "labels", &state);
	if (!saved->stopped)
		state = antd_json_get(file, "state");

	if (!json_object_is_type(file, json_type_object))
		trouble = "it is not a JSON object";
	else if (json_object_get_int(antd_json_get(file, "version")) != VERSION_OF_FILE)
		trouble = "it is of another version";
	else if (json_object_is_type(state, json_type_string))
		take_state(file, state, saved);
	json_object_put(file);
	return trouble;
}

void antd_statefile_clear(struct antd_statefile *saved)
{
	darr_free(saved->groups);
	XFREE(MTYPE_TMP, saved->state);
}
