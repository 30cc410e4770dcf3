<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>Link security: motes with another key, or none, get nothing in</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/secure.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' secure.cooja</commands>
      <mote>
        <interface_config>org.contikios.cooja.interfaces.Position<x>0</x><y>0</y></interface_config>
        <interface_config>org.contikios.cooja.contikimote.interfaces.ContikiMoteID<id>1</id></interface_config>
      </mote>
    </motetype>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/secure-other-key.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' secure-other-key.cooja</commands>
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
for (const name of ["motes", "ledger", "bench", "field"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

// A stranger of each other mote type, within reach of motes 1 to 4.
const STRANGERS = { 20: 1, 21: 2 };
const MESH = [1, 2, 3, 4, 5];

let schemes = "";
listeners.push((mote, line) => {
  if (mote === 2 && /^bench firmware/.test(line)) {
    schemes = line;
  }
});
const linkLocal = (mote) => `fe80::20${mote}:${mote}:${mote}:${mote}`;

function expectTraffic(what) {
  for (const bytes of [16, 200]) {
    setPayload(1, bytes);
    setPayload(5, bytes);
    if (/=(smrfet|caesar)/.test(schemes)) {
      expectDelivery(`${what}: a range, ${bytes} bytes`, [send(1, WARM, [4])]);
    }
    expectDelivery(`${what}: down, ${bytes} bytes`, [send(1, `send ${addresses[5]}`, [5])]);
    expectDelivery(`${what}: up, ${bytes} bytes`, [send(5, `send ${addresses[1]}`, [1])]);
  }
  payloadBytes = 16;
}

// The ledger fails the simulation if any of these packets is delivered.
function intrude(stranger) {
  for (const to of ["ff02::1", linkLocal(1), linkLocal(2), linkLocal(4)]) {
    send(stranger, `send ${to}`, []);
    sleep(10);
  }
}

powerOn(2, FIELD[2].position);
firmware.features = /=(smrfet|caesar)/.test(schemes);
bootAndJoin(MESH);
sleep(300);
expectTraffic("with the key");
expectDelivery("to a neighbour", [send(3, `send ${linkLocal(2)}`, [2])]);

for (const stranger of Object.keys(STRANGERS).map(Number)) {
  powerOn(stranger, [35, 0], STRANGERS[stranger]);
  sleep(300);
  if (addresses[stranger]) {
    fail(`mote ${stranger} has joined`);
  }
  intrude(stranger);

  // As a root it would be a better parent for mote 4 than any in the mesh.
  command(stranger, "root");
  sleep(300);
  intrude(stranger);
  for (const mote of MESH) {
    if (command(mote, "stats").indexOf(` parent=${stranger}`) >= 0) {
      fail(`mote ${mote} has taken mote ${stranger} as its parent`);
    }
  }
  expectTraffic(`beside mote ${stranger}`);
  powerOff(stranger);
}
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
