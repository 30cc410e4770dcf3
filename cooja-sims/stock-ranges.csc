<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>Ranges and groups from beyond Contiki-NG's border router</title>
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
      <source>[CONFIG_DIR]/firmware/bench.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' bench.cooja</commands>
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

const MOTES = EVERYONE.slice(1);
const BENCH_PORT = 5678;
const MESSAGE = 0;
const REQUEST = 1;

let caesar = false;
listeners.push((mote, line) => {
  caesar = caesar || /[=+]caesar(-groups)?([+ ]|$)/.test(line);
});

// Sends what the bench firmware would: a kind, a number and a filler.
function sendBench(host, to, kind, receivers) {
  const message = ++messageCount;
  const payload = [kind, 0, 0].concat(word(message));
  while (payload.length < payloadBytes) {
    payload.push((message + payload.length) & 255);
  }
  owe(message, receivers);
  sendIn(host, ip(to), UDP, datagram(BENCH_PORT, payload));
  sleep(1);
  return message;
}

connect();
for (const mote of MOTES) {
  powerOn(mote, FIELD[mote].position, 1);
  boot(mote);
}
command(5, "join ff05::abcd");
awaitJoin(MOTES);
sleep(120);

// `sprig address` prints these for kind=2..3,temp=22..27.
const warm = `${caesar ? "ff1c" : "ff1d"}:6d02:37b:161b::`;
for (const host of [FAR_HOST, NEAR_HOST]) {
  // Each follows a frame from another neighbour of the router's, which must not count as its sender.
  for (const mote of [2, 3, 8]) {
    command(mote, `send ${++messageCount} ${host}`);
    expectOut(`mote ${mote}'s own packet`, host, UDP);
    expectDelivery(`a range from ${host}`, [sendBench(host, warm, MESSAGE, WARM_MOTES)]);
  }
  expectDelivery(`a group from ${host}`, [sendBench(host, "ff05::abcd", MESSAGE, [5])]);

  sendBench(host, warm, REQUEST, []);
  const repliers = WARM_MOTES.map(() => String(expectOut("replies", host, UDP).from)).sort();
  if (!same(repliers, WARM_MOTES.map((mote) => String(ip(addresses[mote]))).sort())) {
    fail(`the replies came from ${repliers.join(" and ")}`);
  }
  expectSilence(`replies to ${host}`);
}

if (caesar) {
  sendBench(NEAR_HOST, `${warm}80`, REQUEST, []);
  const replier = expectOut("anycast", NEAR_HOST, UDP).from;
  if (!WARM_MOTES.some((mote) => same(replier, ip(addresses[mote])))) {
    fail(`the anycast reached ${replier}`);
  }
  expectSilence("anycast");
}

payloadBytes = 200;
expectDelivery("fragments", [sendBench(FAR_HOST, warm, MESSAGE, WARM_MOTES)]);
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
