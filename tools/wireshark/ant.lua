-- SPDX-License-Identifier: GPL-2.0-or-later
--
-- Wireshark dissector for ant routing. It decodes the frame and sums the packet up. The body goes
-- to Wireshark's protobuf dissector, which takes its fields from ant.proto.
--
-- Filter fields:
--
-- - `antd.version`, `antd.flags`, `antd.flags.signed`, `antd.flags.routine`: The two bytes before
--   the body
-- - `antd.sender`: The sender's router id
-- - `antd.content`: `discovery`, `handshake`, `hello`, `introduction`, `adverts`, `requests`,
--   `seals`, `catalog`, `costs`, `tips`, `seek`, `check`, `check answer`, `train`, `train answer`,
--   `transit`,
--   `forward ant`, `backward ant`
-- - `antd.packet_flag`: `probe`, `costs`, `prompt`, `unheard`, `draining`, `resumed`, `restarting`,
--   `leaving`, `small`
-- - `antd.key_id`, `antd.mac`: The trailer of a signed packet. The MAC is not checked.
-- - `antd.malformed`: Present if the packet cannot be decoded

local VERSION = 1
local SIGNED = 0x01
local ROUTINE = 0x02
local PADDED = 0x04
local PREFIX_LENGTH, KEY_ID_LENGTH, MAC_LENGTH = 2, 4, 32
local UDP_PORT = 1021
local PACKET_FLAGS = {
	"probe", "costs", "prompt", "unheard", "draining", "resumed", "restarting", "leaving",
	"small", [18] = "crowded", [19] = "beacons",
}

-- The field numbers in ant.proto that the summary reads.
local PACKET = {
	sender = 1, session = 2, number = 4, flags = 6, hello = 9, updates = 12, ant = 13, costs = 14,
	tips = 15, seek = 16, transit = 20, check = 21, train = 22, beacon = 40,
}
local UPDATE = { introduction = 1, adverts = 2, requests = 3, catalog = 4, seals = 6 }
local CATALOG = { origin = 1, claims = 5 }
local ANT = { dest = 1, routers = 2, backward = 5 }
local TRAIN = { number = 1, place = 2, length = 3, spacing = 5 }
local CHECK = { round = 1, backward = 2, piece = 4, pieces = 5 }

local protocol = Proto("antd", "Ant Routing Protocol")
local fields = {
	version = ProtoField.uint8("antd.version", "Version"),
	flags = ProtoField.uint8("antd.flags", "Frame flags", base.HEX),
	signed = ProtoField.bool("antd.flags.signed", "Signed", 8, nil, SIGNED),
	routine = ProtoField.bool("antd.flags.routine", "Routine", 8, nil, ROUTINE),
	padded = ProtoField.bool("antd.flags.padded", "Padded", 8, nil, PADDED),
	length = ProtoField.uint16("antd.length", "Length without padding"),
	sender = ProtoField.ipv4("antd.sender", "Sender"),
	content = ProtoField.string("antd.content", "Content"),
	packet_flag = ProtoField.string("antd.packet_flag", "Packet flag"),
	key_id = ProtoField.uint32("antd.key_id", "Key ID"),
	mac = ProtoField.bytes("antd.mac", "MAC (HMAC-SHA-256, not checked)"),
}
local malformed = ProtoExpert.new("antd.malformed", "Malformed packet", expert.group.MALFORMED,
	expert.severity.ERROR)
protocol.fields = fields
protocol.experts = { malformed }

local protobuf = Dissector.get("protobuf")

local function read_varint(range, offset)
	local value, scale = 0, 1
	repeat
		local byte = range:range(offset, 1):uint()
		value, scale, offset = value + byte % 128 * scale, scale * 128.0, offset + 1
	until byte < 128
	return value, offset
end

-- One level of a message: for each field number, the list of its values. A value is a number, a
-- range of bytes, or false if it is empty. Raises an error if the message is cut short.
local function read_message(range)
	local message, offset = {}, 0
	while range and offset < range:len() do
		local key, value
		key, offset = read_varint(range, offset)
		local number, wire_type = math.floor(key / 8), key % 8
		if wire_type == 0 then
			value, offset = read_varint(range, offset)
		else
			local length = ({ [1] = 8, [5] = 4 })[wire_type]
			if wire_type == 2 then
				length, offset = read_varint(range, offset)
			end
			value, offset = length > 0 and range:range(offset, length), offset + length
		end
		message[number] = message[number] or {}
		table.insert(message[number], value)
	end
	return message
end

local function all(message, number)
	return message[number] or {}
end

local function last(message, number)
	local values = all(message, number)
	return values[#values]
end

local function dotted(id)
	return string.format("%d.%d.%d.%d", math.floor(id / 2 ^ 24), math.floor(id / 2 ^ 16) % 256,
		math.floor(id / 2 ^ 8) % 256, math.floor(id % 256))
end

local function router_at(range, offset)
	return dotted(range and range:range(offset, 4):le_uint() or 0)
end

local function describe_ant(ant, add)
	local dest, routers = last(ant, ANT.dest) or 0, last(ant, ANT.routers)
	local backward = (last(ant, ANT.backward) or 0) ~= 0
	add(backward and "backward ant" or "forward ant", string.format("%s>%s", router_at(routers, 0),
		dest < 2 ^ 32 and dotted(dest) or "anycast"))
end

local function describe_check(check, add)
	local detail, pieces = "round " .. (last(check, CHECK.round) or 0), last(check, CHECK.pieces)
	if (last(check, CHECK.backward) or 0) ~= 0 then
		add("check answer", detail .. (pieces and ": only the pieces came" or ""))
	elseif pieces then
		add("check", string.format("%s piece %d/%d", detail, last(check, CHECK.piece), pieces))
	else
		add("check", detail)
	end
end

local function describe_train(train, add)
	local number, place = last(train, TRAIN.number) or 0, last(train, TRAIN.place)
	if place then
		add("train", string.format("%d ant %d/%d", number, place, last(train, TRAIN.length) or 0))
	else
		add("train answer", string.format("%d: %d us apart", number, last(train, TRAIN.spacing) or 0))
	end
end

local function describe_update(update, add)
	if update[UPDATE.introduction] then
		add("introduction")
	end
	for _, kind in ipairs({ "adverts", "requests", "seals" }) do
		if update[UPDATE[kind]] then
			add(kind, "(" .. #update[UPDATE[kind]] .. ")")
		end
	end
	for _, range in ipairs(all(update, UPDATE.catalog)) do
		local catalog = read_message(range)
		add("catalog", string.format("of %s (%d)", router_at(last(catalog, CATALOG.origin), 0),
			#all(catalog, CATALOG.claims)))
	end
end

local function describe_contents(packet, add)
	if not packet[PACKET.session] then
		add("discovery")
	elseif packet[PACKET.check] then
		describe_check(read_message(last(packet, PACKET.check)), add)
	elseif packet[PACKET.train] then
		describe_train(read_message(last(packet, PACKET.train)), add)
	elseif not packet[PACKET.number] then
		add("handshake")
	end
	for _, kind in ipairs({ "hello", "costs", "tips", "seek", "transit", "beacon" }) do
		if packet[PACKET[kind]] then
			add(kind)
		end
	end
	for _, range in ipairs(all(packet, PACKET.updates)) do
		describe_update(read_message(range), add)
	end
	for _, range in ipairs(all(packet, PACKET.ant)) do
		describe_ant(read_message(range), add)
	end
end

local function flag_names(flags)
	local names = {}
	for index = 1, 32 do
		local name = PACKET_FLAGS[index]
		if name and math.floor(flags / 2 ^ (index - 1)) % 2 == 1 then
			table.insert(names, name)
		end
	end
	return names
end

-- Adds the fields that filters want to the tree, and returns the text for the Info column.
local function summarise(body, tree)
	local packet, contents = read_message(body), {}
	local sender = last(packet, PACKET.sender)
	local flags = flag_names(last(packet, PACKET.flags) or 0)

	tree:add(fields.sender, sender, Address.ip(router_at(sender, 0)))
	describe_contents(packet, function(kind, detail)
		tree:add(fields.content, kind):set_generated()
		table.insert(contents, detail and kind .. " " .. detail or kind)
	end)
	for _, name in ipairs(flags) do
		tree:add(fields.packet_flag, name):set_generated()
	end
	return string.format("%s #%d %s%s", router_at(sender, 0), last(packet, PACKET.number) or 0,
		#contents > 0 and table.concat(contents, ", ") or "keepalive",
		#flags > 0 and " [" .. table.concat(flags, ", ") .. "]" or "")
end

-- Returns the text for the Info column, or nil and what is wrong.
local function dissect(buffer, pinfo, tree)
	if buffer:len() < buffer:reported_len() then
		return "Cut short by the capture"
	elseif buffer:len() < PREFIX_LENGTH then
		return nil, "too short"
	end
	tree:add(fields.version, buffer(0, 1))
	if buffer(0, 1):uint() ~= VERSION then
		return nil, "unknown protocol version"
	end
	local flags = tree:add(fields.flags, buffer(1, 1))
	flags:add(fields.signed, buffer(1, 1))
	flags:add(fields.routine, buffer(1, 1))
	flags:add(fields.padded, buffer(1, 1))

	local body_at, length = PREFIX_LENGTH, buffer:len()
	if buffer(1, 1):uint() % (2 * PADDED) >= PADDED then
		body_at = PREFIX_LENGTH + 2
		if length < body_at or length < buffer(PREFIX_LENGTH, 2):uint() then
			return nil, "shorter than it says"
		end
		tree:add(fields.length, buffer(PREFIX_LENGTH, 2))
		length = buffer(PREFIX_LENGTH, 2):uint()
	end

	local signed = buffer(1, 1):uint() % 2 == SIGNED
	local trailer_at = length - (signed and KEY_ID_LENGTH + MAC_LENGTH or 0)
	if trailer_at <= body_at then
		return nil, signed and "too short for its MAC" or "too short"
	end
	local body = buffer(body_at, trailer_at - body_at)
	local readable, summary = pcall(summarise, body, tree)
	if signed then
		tree:add(fields.key_id, buffer(trailer_at, KEY_ID_LENGTH))
		tree:add(fields.mac, buffer(trailer_at + KEY_ID_LENGTH, MAC_LENGTH))
	end
	pinfo.private["pb_msg_type"] = "message,ant.wire.Packet"
	if not pcall(Dissector.call, protobuf, body:tvb(), pinfo, tree) or not readable then
		return nil, "cannot be decoded"
	end
	return signed and summary .. " key " .. buffer(trailer_at, KEY_ID_LENGTH):uint() or summary
end

function protocol.dissector(buffer, pinfo, root)
	local tree = root:add(protocol, buffer())
	local summary, fault = dissect(buffer, pinfo, tree)
	if fault then
		tree:add_proto_expert_info(malformed, "Malformed packet: " .. fault)
	end
	pinfo.cols.protocol:set("ANTD")
	pinfo.cols.info:set(summary or "Malformed packet: " .. fault)
	return buffer:len()
end

DissectorTable.get("udp.port"):add(UDP_PORT, protocol)
