<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>Contiki-NG's border router and CoAP server over any unicast scheme</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/border-router.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' border-router.cooja</commands>
      <mote>
        <interface_config>org.contikios.cooja.interfaces.Position<x>0</x><y>0</y></interface_config>
        <interface_config>org.contikios.cooja.contikimote.interfaces.ContikiMoteID<id>1</id></interface_config>
      </mote>
    </motetype>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/coap-example-server.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' coap-example-server.cooja</commands>
    </motetype>
  </simulation>
  <plugin>
    org.contikios.cooja.plugins.ScriptRunner
    <plugin_config>
      <script><![CDATA[
TIMEOUT(7200000);
for (const name of ["motes", "field", "packets", "outside"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

const SERVERS = EVERYONE.slice(1);
const COAP_PORT = 5683;
const CONTENT = 69;
let serial = 0;

// A confirmable GET with no token. `options` go after the path.
function get(what, host, to, path, options) {
  const header = [0x40, 1].concat(word(++serial));
  const request = path.reduce(
    (all, part, index) => all.concat((index === 0 ? 0xb0 : 0) | part.length, ascii(part)),
    header
  );
  sendIn(host, to, UDP, datagram(COAP_PORT, request.concat(options || [])));
  const answer = expectOut(what, host, UDP);
  const message = answer.body.slice(8);
  if (message[1] !== CONTENT || wordAt(message, 2) !== serial) {
    fail(`${what}: the answer is ${message}`);
  }
  return { from: answer.from, text: textOf(message.slice(message.lastIndexOf(255) + 1)) };
}

function echoRequest(bytes) {
  const body = [128, 0, 0, 0, 0, 1].concat(word(++serial));
  while (body.length < 8 + bytes) {
    body.push(body.length & 255);
  }
  return body;
}

function ping(what, host, to, bytes) {
  const request = echoRequest(bytes);
  sendIn(host, to, ICMP, request);
  const reply = expectOut(what, host, ICMP);
  if (reply.body[0] !== 129 || !same(reply.from, to) || !same(reply.body.slice(4), request.slice(4))) {
    fail(`${what}: the reply is ${JSON.stringify(reply)}`);
  }
}

function expectError(what, type, code) {
  const error = expectOut(what, FAR_HOST, ICMP).body;
  if (error[0] !== type || error[1] !== code) {
    fail(`${what}: the answer is ICMPv6 type ${error[0]}, code ${error[1]}`);
  }
}

connect();
SERVERS.forEach((mote) => powerOn(mote, FIELD[mote].position, 1));
sleep(600);

// A server answers from the address that it prefers: with Matrix, the one that it was given.
const addresses = {};
for (const mote of SERVERS) {
  const own = ip(`fd00::20${mote}:${mote}:${mote}:${mote}`);
  addresses[mote] = get(`finding mote ${mote}`, FAR_HOST, own, ["test", "hello"]).from;
  sleep(5);
}
expectSilence("finding the servers");

for (const host of [FAR_HOST, NEAR_HOST]) {
  for (const mote of SERVERS) {
    const what = `from ${host} to mote ${mote}`;
    const answer = get(what, host, addresses[mote], ["test", "hello"]);
    if (answer.text !== "Hello World!" || !same(answer.from, addresses[mote])) {
      fail(`${what}: the answer is ${JSON.stringify(answer)}`);
    }
    ping(what, host, addresses[mote], 8);
  }
  ping("the border router", host, ip("fd00::201:1:1:1"), 8);
  ping("fragments", host, addresses[7], 400);
  expectSilence(`CoAP and echo from ${host}`);
}

// Option 23 asks for one block of 64 bytes.
let links = "";
for (let block = 0; links.length === block * 64; block++) {
  const option = [0xc1, (block << 4) | 2];
  links += get(`block ${block}`, NEAR_HOST, addresses[6], [".well-known", "core"], option).text;
}
if (links.length <= 128 || !/^<\/\.well-known\/core>.*<\/test\/hello>/.test(links)) {
  fail(`the list of resources is ${links}`);
}
expectSilence("a transfer in blocks");

sendIn(FAR_HOST, addresses[7], UDP, datagram(9, [0]));
expectError("a closed port", 1, 4);
sendIn(FAR_HOST, addresses[7], ICMP, echoRequest(8), 1);
expectError("a spent hop limit", 3, 0);
sendIn(FAR_HOST, ip("fd00::2aa:aa:aa:aa"), ICMP, echoRequest(8));
expectSilence("errors, and an absent address");

// A SYN for the router's web server.
const syn = word(50000).concat(word(80), [0, 0, 0, 1, 0, 0, 0, 0, 0x50, 0x02, 4, 0, 0, 0, 0, 0]);
sendIn(NEAR_HOST, ip("fd00::201:1:1:1"), TCP, syn);
if (expectOut("the web server", NEAR_HOST, TCP).body[13] !== 0x12) {
  fail("the web server did not accept a connection");
}
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
