-- Wireshark's view of Sprig: control messages, stamps, addresses and the frames of its MAC.
-- docs/debugging.md says how to load it, and docs/wire-formats.md what the bytes mean.

local sprig = Proto("sprig", "Sprig")
local lpl = Proto("sprig_lpl", "Sprig low-power listening")
sprig.prefs.names = Pref.string("Feature names", "", "Names to try for the keys, joined by commas")

local ICMP_TYPE, VERSION = 200, 1
local CODES = {
  [0] = "Solicitation", "SMRFET summary", "CAEsAR update", "CAEsAR schema", "CAEsAR join",
  "Matrix count", "Matrix grant", "Matrix hasMoved", "Matrix seek", "Matrix offer",
  "Matrix keepRoute", "Matrix rmRoute", "Matrix revoke", "Matrix identify",
  "CBFR filter", "CBFR receipt", "ORPL beacon",
}
local DIRECTIONS = { [0] = "up", "down", "search", "back" }
local KINDS = {
  [0x10] = "unicast", [0x11] = "broadcast", [0x12] = "acknowledged broadcast",
  [0x13] = "anycast", [0x14] = "anycast, for its winner",
}
local FIRST_ANYCAST_KIND = 0x13

local function declare(proto, prefix, list)
  local fields = {}
  for _, entry in ipairs(list) do
    local name, kind, title = entry[1], entry[2], entry[3]
    fields[name] = ProtoField[kind](prefix .. name, title, entry[4], entry[5], entry[6])
  end
  proto.fields = fields
  return fields
end

local f = declare(sprig, "sprig.", {
  { "code", "uint8", "Message", base.DEC, CODES },
  { "version", "uint8", "Wire version" },
  { "direction", "uint8", "Direction", base.DEC, DIRECTIONS },
  { "sequence", "uint16", "Sequence number" },
  { "query", "string", "Query" },
  { "member", "uint16", "Member's fingerprint", base.HEX },
  { "flags", "uint8", "Flags", base.HEX },
  { "lifetime", "uint16", "Lifetime, in units of 1,024 ms" },
  { "schema", "uint16", "Schema", base.HEX },
  { "key", "string", "Feature" },
  { "values", "string", "Values" },
  { "filter", "bytes", "Filter" },
  { "filter_length", "uint8", "Filter's length", base.DEC, nil, 0x3f },
  { "address_length", "uint8", "Address filter's length" },
  { "hashes", "uint8", "Hashes", base.DEC, nil, 0x7f },
  { "minimum", "int16", "Minimum" },
  { "step", "uint16", "Step" },
  { "last_category", "uint16", "Last category" },
  { "first", "uint16", "First address", base.HEX },
  { "last", "uint16", "Last address", base.HEX },
  { "value", "uint16", "Count or cost" },
  { "holder", "bytes", "Holder" },
  { "route_lifetime", "uint8", "Lifetime, in units of 4 s" },
  { "count", "uint8", "Count" },
  { "packet", "uint16", "Packet", base.HEX },
  { "epoch", "uint8", "Epoch" },
  { "rank", "uint16", "Rank, in 64ths of a period" },
  { "root", "uint16", "Hash of the root", base.HEX },
})
local l = declare(lpl, "sprig_lpl.", {
  { "kind", "uint8", "Kind", base.HEX, KINDS },
  { "length", "uint8", "Payload's length" },
  { "down", "uint16", "Down", base.DEC, nil, 0x8000 },
  { "loose", "uint16", "Either filter will do", base.DEC, nil, 0x4000 },
  { "rank", "uint16", "Sender's rank", base.DEC, nil, 0x3fff },
  { "destination", "uint32", "Destination's hash", base.HEX },
  { "packet", "uint16", "Packet", base.HEX },
})
local malformed =
  ProtoExpert.new("sprig.malformed", "The message is cut short", expert.group.MALFORMED, expert.severity.ERROR)
sprig.experts = { malformed }

local icmp_type, flow = Field.new("icmpv6.type"), Field.new("ipv6.flow")
local destination, payload_length = Field.new("ipv6.dst"), Field.new("ipv6.plen")

-- Wireshark comes with Lua 5.1 to 5.4, which share no bit operators.
local function bits(number, lowest, count)
  return math.floor(number / 2 ^ lowest) % math.floor(2 ^ count)
end

local function xor(a, b)
  local result = 0
  for place = 15, 0, -1 do
    result = result * 2 + (bits(a, place, 1) + bits(b, place, 1)) % 2
  end
  return result
end

local function rotate_left(word, count)
  return bits(word, 0, 16 - count) * math.floor(2 ^ count) + bits(word, 16 - count, count)
end

local keys = {}

local function key_of(name)
  if not keys[name] then
    local x, y = 0x5370, 0x7269
    for index = 1, #name + 5 do
      x = xor((rotate_left(x, 9) + y) % 0x10000, name:byte(index) or 0xff)
      y = xor(rotate_left(y, 2), x)
    end
    keys[name] = math.max(x - 1, 0) % 255 + 1
  end
  return keys[name]
end

local function name_of(key)
  for name in sprig.prefs.names:gmatch("%s*([^,]*[^,%s])") do
    if key_of(name) == key then
      return name
    end
  end
  return string.format("#%02x", key)
end

local function span(low, high)
  return low == high and tostring(low) or low .. ".." .. high
end

-- The ranges of a constraint, tuple or context address.
local function query(address)
  local kind, flags = address:range(1, 1):uint(), address:range(15, 1):uint()
  local parts, at = {}, 2
  for index = 0, kind == 0x1e and 6 or 3 do
    local size = kind == 0x1c and 1 + bits(flags, index, 1) or 1
    local length = kind == 0x1e and 2 or 1 + 2 * size
    if at + length > 16 then
      break
    end
    local key = address:range(at, 1):uint()
    local low, high = address:range(at + 1, size), address:range(at + length - size, size)
    if key ~= 0 then
      local values = size == 2 and span(low:int(), high:int()) or span(low:uint(), high:uint())
      parts[#parts + 1] = name_of(key) .. "=" .. values
    elseif kind == 0x1c then
      break
    end
    at = at + length
  end
  return table.concat(parts, ",") .. (kind == 0x1c and flags >= 0x80 and " (anycast)" or "")
end

-- The values that one of SMRFET's bitmaps or tries admits.
local function admitted(data, is_bitmap)
  local spans, position = {}, 0
  local function read()
    local index = math.floor(position / 8)
    position = position + 1
    return index < data:len() and bits(data:get_index(index), (position - 1) % 8, 1) == 1
  end
  local function admit(low, high)
    if #spans > 0 and spans[#spans][2] == low - 1 then
      spans[#spans][2] = high
    else
      spans[#spans + 1] = { low, high }
    end
  end
  local function walk(low, high)
    if low < high and read() then
      local middle = math.floor((low + high) / 2)
      walk(low, middle)
      walk(middle + 1, high)
    elseif not read() then
      admit(low, high)
    end
  end
  if is_bitmap then
    for value = 0, 255 do
      if read() then
        admit(value, value)
      end
    end
  else
    walk(0, 255)
  end
  for index, pair in ipairs(spans) do
    spans[index] = span(pair[1], pair[2])
  end
  return table.concat(spans, " ")
end

-- Reads a message from front to back. Reading past its end raises an error.
local function reader(body)
  local at = 0
  local function left()
    return body:len() - at
  end
  local function take(tree, field, length)
    local range = body:range(at, length or left())
    at = at + range:len()
    if field == f.key then
      return range, tree:add(field, range, name_of(range:uint()))
    end
    return range, tree:add(field, range)
  end
  return take, left
end

local function filters(tree, take, left, of_values)
  while left() > 0 do
    local _, item = take(tree, f.key, 1)
    local header = take(item, f.filter_length, 1):uint()
    local length = bits(header, 0, 6)
    local data = length > 0 and take(item, f.filter, length):bytes() or ByteArray.new()
    if of_values then
      item:add(f.values, admitted(data, bits(header, 6, 1) == 1))
    end
  end
end

local MATRIX = { { f.flags, 1 }, { f.first, 2 }, { f.last, 2 }, { f.value, 2 } }
local NOTICE = { MATRIX[1], MATRIX[2], MATRIX[3], MATRIX[4], { f.holder, 8 }, { f.route_lifetime, 1 } }
local PARAMETER = { { f.filter_length, 1 }, { f.minimum, 2 }, { f.step, 2 }, { f.last_category, 2 } }
-- What follows the version, by code. A field with no length takes the rest.
local LAYOUTS = {
  { { f.flags, 1 }, { f.lifetime, 2 } },
  { { f.schema, 2 }, { f.lifetime, 2 } },
  { { f.schema, 2 }, { f.address_length, 1 }, { f.hashes, 1 } },
  {},
  MATRIX, MATRIX, MATRIX, MATRIX, MATRIX,
  NOTICE, NOTICE, NOTICE, NOTICE,
  { { f.hashes, 1 }, { f.count, 1 }, { f.filter } },
  { { f.packet, 2 } },
  { { f.flags, 1 }, { f.epoch, 1 }, { f.rank, 2 }, { f.filter, 64 } },
}

local function message(tree, code, body)
  local take, left = reader(body)
  local function lay_out(parent, layout)
    for _, part in ipairs(layout) do
      take(parent, part[1], part[2])
    end
  end
  if take(tree, f.version, 1):uint() ~= VERSION then
    return
  end
  lay_out(tree, LAYOUTS[code] or {})
  if code == 1 or code == 2 then
    filters(tree, take, left, code == 1)
  elseif code == 3 then
    while left() >= 8 do
      lay_out(select(2, take(tree, f.key, 1)), PARAMETER)
    end
    lay_out(tree, left() > 0 and { { f.filter } } or {})
  elseif code == 16 and left() > 0 then
    take(tree, f.root, 2)
  end
end

function sprig.dissector(_, pinfo, root)
  local address, label, icmp = destination(), flow(), icmp_type()
  if not (address and label) then
    return
  end
  local prefix = address.range:range(0, 2):uint()
  local control = icmp and icmp.value == ICMP_TYPE
  local stamped = bits(label.value, 18, 2) == VERSION
  if not (control or stamped or prefix >= 0xff1b and prefix <= 0xff1d) then
    return
  end

  local tree, notes = root:add(sprig), {}
  if control then
    local code = icmp.source(icmp.offset + 1, 1)
    tree:add(f.code, code)
    notes[1] = CODES[code:uint()] or "Unknown message"
    local whole = pcall(function()
      message(tree, code:uint(), icmp.source(icmp.offset + 4, payload_length().value - 4))
    end)
    if not whole then
      tree:add_proto_expert_info(malformed)
    end
  end
  if stamped then
    local direction, sequence = bits(label.value, 16, 2), bits(label.value, 0, 16)
    tree:add(f.direction, label.range, direction)
    tree:add(f.sequence, label.range, sequence)
    notes[#notes + 1] = "Packet " .. sequence .. ", " .. DIRECTIONS[direction]
  end
  if prefix == 0xff1b then
    for at = 2, 14, 2 do
      tree:add(f.member, address.range:range(at, 2))
    end
  elseif prefix >= 0xff1c and prefix <= 0xff1e then
    notes[#notes + 1] = query(address.range)
    tree:add(f.query, address.range, notes[#notes])
  end
  pinfo.cols.protocol = "Sprig"
  pinfo.cols.info = table.concat(notes, ", ")
end

register_postdissector(sprig)

-- The MAC's header starts with a byte that 6LoWPAN leaves to other protocols.
lpl:register_heuristic("wpan", function(frame, pinfo, root)
  local kind = frame:len() > 2 and frame(0, 1):uint()
  if not KINDS[kind] then
    return false
  end
  local start, length = kind >= FIRST_ANYCAST_KIND and 10 or 2, frame(1, 1):uint()
  if length == 0 or start + length > frame:len() then
    return false
  end
  local tree = root:add(lpl, frame(0, start))
  tree:add(l.kind, frame(0, 1))
  tree:add(l.length, frame(1, 1))
  if kind >= FIRST_ANYCAST_KIND then
    for _, field in ipairs({ l.down, l.loose, l.rank }) do
      tree:add(field, frame(2, 2))
    end
    tree:add(l.destination, frame(4, 4))
    tree:add(l.packet, frame(8, 2))
  end
  Dissector.get("6lowpan"):call(frame(start, length):tvb(), pinfo, root)
  return true
end)
