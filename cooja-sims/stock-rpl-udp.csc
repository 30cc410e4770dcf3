<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>Contiki-NG's rpl-udp example over any unicast scheme</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/udp-server.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' udp-server.cooja</commands>
      <mote>
        <interface_config>org.contikios.cooja.interfaces.Position<x>0</x><y>0</y></interface_config>
        <interface_config>org.contikios.cooja.contikimote.interfaces.ContikiMoteID<id>1</id></interface_config>
      </mote>
    </motetype>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/udp-client.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' udp-client.cooja</commands>
    </motetype>
  </simulation>
  <plugin>
    org.contikios.cooja.plugins.ScriptRunner
    <plugin_config>
      <script><![CDATA[
TIMEOUT(7200000);
for (const name of ["motes", "field"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

const CLIENTS = EVERYONE.slice(1);
const ROUNDS = 20;

// For each client, the numbers of the requests that it sent, and of the responses that it got.
const sent = {};
const answered = {};
listeners.push((mote, line) => {
  const request = /Sending request (\d+)/.exec(line);
  const response = /Received response 'hello (\d+)'/.exec(line);
  if (request) {
    sent[mote].push(request[1]);
  } else if (response) {
    if (sent[mote].indexOf(response[1]) < 0 || answered[mote].indexOf(response[1]) >= 0) {
      fail(`mote ${mote} got response ${response[1]} unasked, or twice`);
    }
    answered[mote].push(response[1]);
  }
});
for (const mote of CLIENTS) {
  sent[mote] = [];
  answered[mote] = [];
  powerOn(mote, FIELD[mote].position, 1);
}

const unanswered = () => CLIENTS.filter((mote) => answered[mote].length === 0);
if (!waitUntil(900, () => unanswered().length === 0)) {
  fail(`motes ${unanswered()} got no response`);
}
note("every client has had a response");
sleep(120);

// A client asks every 9 to 11 seconds.
const first = CLIENTS.map((mote) => sent[mote].length);
sleep(ROUNDS * 11 + 60);
CLIENTS.forEach((mote, index) => {
  const due = sent[mote].slice(first[index], first[index] + ROUNDS);
  const got = due.filter((number) => answered[mote].indexOf(number) >= 0);
  if (got.length < ROUNDS) {
    fail(`mote ${mote} got ${got.length} of ${ROUNDS} responses`);
  }
});
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
