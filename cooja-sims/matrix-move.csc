<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>Mobile Matrix: a leaf moves and returns, and then a router</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/matrix.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' matrix.cooja</commands>
      <mote>
        <interface_config>org.contikios.cooja.interfaces.Position<x>0</x><y>0</y></interface_config>
        <interface_config>org.contikios.cooja.contikimote.interfaces.ContikiMoteID<id>1</id></interface_config>
      </mote>
    </motetype>
  </simulation>
  <plugin>
    org.contikios.cooja.plugins.ScriptRunner
    <plugin_config>
      <script><![CDATA[
TIMEOUT(7200000);
for (const name of ["motes", "ledger", "bench", "field", "matrix"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

firmware.features = false;
EVERYONE.forEach(boot);
awaitAddresses(EVERYONE);
expectAllPairs("at home", EVERYONE);
const given = JSON.stringify(addresses);
const entries = () => String(EVERYONE.map((mote) => matrixField(mote, "entries")));
const atHome = entries();

/** @param {number} from @param {number} to @param {number} hops */
function expectPath(from, to, hops) {
  expectDataSent(EVERYONE, hops, () =>
    expectDelivery(`${from} to ${to} in ${hops} hops`, [send(from, `send ${addresses[to]}`, [to])])
  );
}
expectPath(6, 7, 2);

// Mote 6 has not noticed yet, so this packet is searched for.
moveTo(6, [-40, 40]);
expectDelivery("just moved", [send(1, `send ${addresses[6]}`, [6])]);
expectState(6, "node moved");
expectPath(1, 6, 2);
expectPath(9, 6, 2);

// Routes outlast their lifetimes while it stays.
sleep(900);
expectPath(7, 6, 6);

moveTo(6, FIELD[6].position);
sleep(DETECTION);
expectState(6, "home");
expectPath(1, 6, 4);

// Mote 4 loses its parent, whichever that is, and takes the other with its subtree.
for (const router of [2, 3]) {
  moveTo(router, [-120, 0]);
  sleep(DETECTION);
  expectState(router, "node moved");
  expectState(5, "home");
  expectAllPairs(`mote ${router} is away`, [1, router, 4, 7]);
  moveTo(router, FIELD[router].position);
  sleep(DETECTION);
}
sleep(400);
EVERYONE.forEach((mote) => expectState(mote, "home"));
if (entries() !== atHome || JSON.stringify(addresses) !== given) {
  fail(`tables hold ${entries()} entries for ${atHome}, or an address has changed`);
}
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
