<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>CBFR with the paper's settings: a node comes, and dies</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/cbfr-64.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' cbfr-64.cooja</commands>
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
for (const name of ["motes", "ledger", "bench"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

// scenarios/tree10.csv. Mote 10 is three hops from the root.
const PLACES = [[65, -15], [65, 20], [35, 20], [35, -20], [55, 55], [55, -55], [100, -35], [105, 10]];
const NEWCOMER = "fd00::20a:a:a:a";
command(1, "root");
PLACES.forEach((place, index) => powerOn(index + 2, place));
awaitJoin([2, 3, 4, 5, 6, 7, 8, 9]);
sleep(900);

powerOn(10, [90, 65]);
const born = now();
let probe;
do {
  if (now() - born > 22) {
    fail("the root does not know mote 10");
  }
  probe = send(1, `send ${NEWCOMER}`, [10]);
  sleep(1);
} while (missing(probe).length > 0);
note(`mote 10 was reached after ${Math.round(now() - born)} s`);

// Its updates slow down, and its counters rise to beta.
sleep(1500);
expectAllPairs("settled", [1, 8, 10]);

// Beta * rho for each hop, in seconds of 1,024 ms.
const BOUND = 3 * 15 * 40 * 1.024;
powerOff(10);
const died = now();
let before;
do {
  if (now() - died > BOUND + 20) {
    fail("the root still knows mote 10");
  }
  before = dataSent(1);
  send(1, `send ${NEWCOMER}`, []);
  sleep(10);
} while (dataSent(1) > before);
note(`mote 10 was forgotten after ${Math.round(now() - died - 10)} s`);
expectAllPairs("the others", [1, 6, 8, 9]);
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
