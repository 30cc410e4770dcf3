<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>Hosts and motes with like addresses, on two sides of a border router</title>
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
      <source>[CONFIG_DIR]/firmware/bench-m3.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' bench-m3.cooja</commands>
    </motetype>
  </simulation>
  <plugin>
    org.contikios.cooja.plugins.ScriptRunner
    <plugin_config>
      <script><![CDATA[
TIMEOUT(7200000);
for (const name of ["motes", "ledger", "bench", "field", "packets", "outside"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

// Hosts and motes alike have identifiers below ::ffff, as in IoT-LAB.
const MOTES = EVERYONE.slice(1);
const SILENT_HOSTS = [NEAR_HOST, "fd00::abcd", "fd00::2aa:aa:aa:aa"];
let pings = 0;

function ping(host, mote) {
  const what = `from ${host} to mote ${mote}`;
  sendIn(host, ip(addresses[mote]), ICMP, [128, 0, 0, 0, 0, 1].concat(word(++pings)));
  const reply = expectOut(what, host, ICMP);
  if (reply.body[0] !== 129 || !same(reply.from, ip(addresses[mote])) || wordAt(reply.body, 6) !== pings) {
    fail(`${what}: the reply is ${JSON.stringify(reply)}`);
  }
}

connect();
MOTES.forEach((mote) => powerOn(mote, FIELD[mote].position, 1));
awaitJoin(MOTES);
sleep(480);
if (!MOTES.every((mote) => addresses[mote] === `fd00::${mote}` || /::ff:fe00:/.test(addresses[mote]))) {
  fail(`these are not M3 addresses: ${JSON.stringify(addresses)}`);
}

for (const host of SILENT_HOSTS) {
  for (const mote of [2, 7, 9]) {
    command(mote, `send ${++messageCount} ${host}`);
    expectOut(`mote ${mote}'s packet for the silent ${host}`, host, UDP);
    // Matrix and ORPL search for an unknown address, until a host has answered for it.
    if (answerQuestions(host) > 0 && mote !== 2) {
      fail(`the router has not learnt that ${host} is outside`);
    }
  }
  expectSilence(`packets for the silent ${host}`);
}

// The router has not heard mote 8 at this address, and Matrix has no route to it.
expectDelivery("to an unheard mote's own address", [send(2, "send fd00::8", [8])]);
arrived.splice(0);

for (const host of [FAR_HOST].concat(SILENT_HOSTS)) {
  MOTES.forEach((mote) => ping(host, mote));
  expectSilence(`echo from ${host}`);
}

// The router has now heard each mote, so it sends no copy of these out.
expectAllPairs("between motes", [3, 7, 9]);
expectSilence("between motes");
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
